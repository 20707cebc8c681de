import { Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsIn,
  IsInt,
  IsOptional,
  Max,
  ValidateNested,
  validateSync,
} from 'class-validator';
import fc from 'fast-check';
import { Json, MapBody, MapField, MapQuery, recordOf } from 'nestjs-mapto';
import { form, formData, served, SETUPS } from './servers.js';

class PartDto {
  @IsOptional() @IsIn(['a']) role?: string;
  @IsOptional() @IsInt() @Max(5) level?: number;
}
class WholeDto extends PartDto {
  @IsOptional() @IsBoolean() active?: boolean;
  @IsOptional() @IsInt({ each: true }) @Max(5, { each: true }) ids?: number[];
  @IsOptional() @ValidateNested() @Type(() => PartDto) part?: PartDto;
  @IsOptional() @ValidateNested() @Type(() => PartDto) parts?: PartDto[];
  @MapField(() => recordOf(Number)) @Allow() counts?: Record<string, number>;
  @MapField(() => Json) @Allow() extra?: unknown;
  @MapField({ groups: ['staff'] }) @IsOptional() @IsInt() quota?: number;
  @MapField({ readOnly: true }) @IsOptional() @IsInt() id?: number;
  @MapField({ as: 'top' }) @IsOptional() @IsInt() @Max(5) rank?: number;
}

const WRITABLE = new Map<unknown, string[]>([
  [PartDto, ['role', 'level']],
  [WholeDto, ['role', 'level', 'active', 'ids', 'part', 'parts', 'counts', 'extra', 'rank']],
]);
const STRAY = ['isAdmin', 'ROLE', 'part.role', '"role"', 'length', 'toString', 'then'];
const OF_PROTOTYPES = ['__proto__', 'constructor', 'prototype'];

const key = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...WRITABLE.get(WholeDto)!, 'quota', 'id', 'top') },
  { weight: 1, arbitrary: fc.constantFrom(...STRAY) },
  { weight: 1, arbitrary: fc.constantFrom(...OF_PROTOTYPES) },
);
const inner = fc.constantFrom(
  'role',
  'level',
  '',
  '0',
  '1',
  '01',
  '-1',
  ']',
  ...STRAY,
  ...OF_PROTOTYPES,
);
const path = fc.oneof(
  key.map((name) => [name]),
  fc.constantFrom(['ids', ''], ['part', 'role'], ['part', 'level'], ['parts', '0', 'level']),
  fc.tuple(key, fc.array(inner, { maxLength: 3 })).map(([head, rest]) => [head, ...rest]),
);
const value = fc.constantFrom('a', 'b', '1', '1', '9', '', 'false');
const validPair = fc.constantFrom<[string[], string]>(
  [['role'], 'a'],
  [['ids', ''], '1'],
  [['part', 'level'], '1'],
  [['parts', '0', 'role'], 'a'],
);
const pairs = fc.array(fc.oneof(fc.tuple(path, value), validPair), { minLength: 1, maxLength: 3 });
type Pairs = [string[], string][];

function toQuery(sent: Pairs, prefix: string[] = []): string {
  const spelt = sent.map(([steps, text]) => {
    const [head, ...rest] = [...prefix, ...steps];
    return [head + rest.map((step) => `[${step}]`).join(''), text];
  });
  return String(new URLSearchParams(spelt));
}

/** As text, since an object literal cannot hold `__proto__` as a key. */
function toJson(sent: Pairs): string {
  const nest = ([step, ...rest]: string[], text: string): string => {
    if (step === undefined) return /^(?:1|9|false)$/.test(text) ? text : `"${text}"`;
    const within = nest(rest, text);
    return step === '' || step === '0' ? `[${within}]` : `{${JSON.stringify(step)}:${within}}`;
  };
  return `{${sent.map(([steps, text]) => nest(steps, text).slice(1, -1)).join()}}`;
}

/** The paths at which a DTO holds something that a client may not write, or has another class. */
function straysIn(dto: any, type: Function, at = ''): string[] {
  if (dto === undefined || dto === null) return [];
  if (Object.getPrototypeOf(dto) !== type.prototype) return [at];
  const own = Reflect.ownKeys(dto).filter((name) => dto[name] !== undefined);
  return [
    ...own.map(String).filter((name) => !WRITABLE.get(type)!.includes(name)),
    ...[dto.part, ...(dto.parts ?? [])].flatMap((part) => straysIn(part, PartDto, 'part')),
    ...(hasUsualPrototypes(dto.counts) && hasUsualPrototypes(dto.extra) ? [] : ['prototype']),
  ];
}

function hasUsualPrototypes(data: unknown): boolean {
  if (typeof data !== 'object' || data === null) return typeof data !== 'function';
  const usual = Array.isArray(data) ? Array.prototype : Object.prototype;
  return Object.getPrototypeOf(data) === usual && Object.values(data).every(hasUsualPrototypes);
}

const sharedObjects = () =>
  [Object, Array, Function, PartDto, WholeDto].flatMap((type) => [
    Reflect.ownKeys(type),
    Reflect.ownKeys(type.prototype),
  ]);

const SEEDED = SETUPS.map((setup, seed) => ({ ...setup, seed }));

describe.each(SEEDED)('$server.name and $pipeName', ({ server, pipe, seed }) => {
  const app = served(
    {
      body: MapBody(WholeDto),
      query: MapQuery(WholeDto),
      keyed: MapQuery('filter', WholeDto),
      list: MapBody([WholeDto]),
    },
    { server, pipe },
  );
  const WAYS: ((sent: Pairs) => Promise<any>)[] = [
    (sent) => app.send(`/query?${toQuery(sent)}`),
    (sent) => app.send(`/keyed?${toQuery(sent, ['filter'])}`),
    (sent) => app.send('/body', form(toQuery(sent))),
    (sent) => app.send('PATCH /body', formData(toQuery(sent))),
    (sent) => app.send('/body', toJson(sent)),
    (sent) => app.send('/list', `[${toJson(sent)}]`),
    (sent) => app.send('/list', form(toQuery(sent, ['0']))),
  ];

  it('lets nothing undeclared or invalid reach a handler, and changes no prototype', async () => {
    const before = sharedObjects();
    let accepted = 0;
    const property = fc.asyncProperty(fc.constantFrom(...WAYS), pairs, async (send, sent) => {
      const outcome = await send(sent);
      if (outcome.refused !== undefined) return;
      accepted++;
      for (const dto of [outcome].flat()) {
        expect(straysIn(dto, WholeDto)).toEqual([]);
        if (pipe) expect(validateSync(dto)).toEqual([]);
      }
    });
    await fc.assert(property, { seed, numRuns: 40 });
    expect(accepted).toBeGreaterThan(5);
    expect(sharedObjects()).toEqual(before);
    expect(app.logs).toEqual([]);
  });
});
