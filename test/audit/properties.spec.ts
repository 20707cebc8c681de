import { request } from 'node:http';
import { Readable } from 'node:stream';
import {
  BadRequestException,
  type CallHandler,
  ClassSerializerInterceptor,
  Header,
  HttpCode,
  type INestApplication,
  Sse,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { MapField, recordOf } from 'nestjs-mapto';
import { auditOf } from 'nestjs-mapto/report';
import { from, map, of } from 'rxjs';
import { globalSerializer, Wrapping } from '../nest/one-route.js';
import { PLATFORMS } from '../support/apps.js';
import { controllerWith, make, type RouteSpec, serve } from './support.js';

class TagDto {
  @ApiProperty() label: string;
  @ApiProperty()
  @Transform(({ value }) => (typeof value === 'string' ? value.toUpperCase() : value))
  code: string;
}
class ItemDto {
  @ApiProperty() id: number;
  @ApiProperty() @Expose({ name: 'full_name' }) name: string;
  @ApiProperty() at: Date;
  @Exclude() pin: string;
  @ApiProperty() @Expose({ groups: ['staff'] }) email: string;
  @ApiProperty({ type: [TagDto] }) @Type(() => TagDto) tags: TagDto[];
  @MapField(() => recordOf(TagDto)) byKey: Record<string, TagDto>;
  @MapField(() => Number) price: number;
  @ApiProperty({ type: String }) note: string;
}
class Entity {
  @Exclude() email: string;
  get id(): number {
    return 7;
  }
}
class NoFieldsDto {}
class UnloadedDto {
  @MapField(() => undefined as never) inner: unknown;
}

const rarely = <T>(odd: fc.Arbitrary<T>, usual: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: odd, weight: 1 });
const absent = fc.constant(undefined);
const word = fc.constantFrom('a', 'B', 'é"<', '');
const tag = fc.record({
  label: word,
  code: rarely(word, absent),
  weight: rarely(fc.nat(), absent),
});
const fields = fc.record({
  id: fc.nat(),
  name: rarely(word, absent),
  at: rarely(
    fc.constant(null),
    fc.nat().map((time) => new Date(time)),
  ),
  pin: rarely(word, absent),
  email: rarely(word, absent),
  tags: fc.array(tag, { maxLength: 2 }),
  byKey: fc.dictionary(fc.constantFrom('k1', 'k2'), tag, { noNullPrototype: true }),
  price: rarely<unknown>(fc.constantFrom('1.50', 'free', NaN), fc.nat()),
  note: rarely<unknown>(fc.constant({ deep: 1 }), word),
  secret: rarely(word, absent),
});
type Fields = typeof fields extends fc.Arbitrary<infer Value> ? Value : never;

const FORMS = {
  plain: (given: Fields): object => given,
  instance: (given: Fields): object =>
    make(ItemDto, { ...given, tags: given.tags.map((one) => make(TagDto, one)) }),
  entity: ({ id: _id, ...given }: Fields): object => make(Entity, given),
  ownJson: (given: Fields): object =>
    Object.assign(Object.create({ toJSON: () => ({ id: given.id, extra: 1 }) }), given),
};
const sample = fc.record({
  form: fc.constantFrom(...(Object.keys(FORMS) as (keyof typeof FORMS)[])),
  rows: fc.array(fields, { minLength: 1, maxLength: 2 }),
});
type Sample = typeof sample extends fc.Arbitrary<infer Value> ? Value : never;

/** Each request gets objects of its own. */
const itemsOf = ({ form, rows }: Sample) =>
  rows.map((row) => FORMS[form]({ ...row, tags: row.tags.map((one) => ({ ...one })) }));

const DATA: Record<string, (items: object[]) => unknown> = {
  one: ([item]) => item,
  list: (items) => items,
  promise: async ([item]) => item,
  observable: (items) => from(items),
};
const STREAMS: typeof DATA = {
  generator: async function* (items) {
    yield* items;
  },
  objects: (items) => Readable.from(items),
  events: (items) => from(items).pipe(map((data) => ({ data, id: '1' }))),
};
const OTHERS: typeof DATA = {
  bytes: () => Readable.from(['a', 'b'], { objectMode: false }),
  file: () => new StreamableFile(Buffer.from('file')),
  text: () => 'text',
  nothing: () => undefined,
  none: () => of(),
  refusal: () => Promise.reject(new BadRequestException('no')),
  crash: () => Promise.reject(new Error('crash')),
  cycle: ([item]) => Object.assign(item, { self: item }),
};

const spreading = {
  intercept: (_: unknown, next: CallHandler) =>
    next.handle().pipe(map((data) => ({ success: true, result: { data } }))),
};
const AROUND: Record<string, () => MethodDecorator[]> = {
  bare: () => [],
  serializer: () => [UseInterceptors(ClassSerializerInterceptor)],
  envelope: () => [UseInterceptors(Wrapping)],
  both: () => [UseInterceptors(spreading, ClassSerializerInterceptor)],
  headers: () => [HttpCode(202), Header('x-own', '1')],
};

interface Case {
  readonly kind: string;
  readonly around: string;
  readonly target: unknown;
  readonly sample: Sample;
}

/** A route for each case, so that findings are of that case alone. */
function controllerFor(cases: readonly Case[]) {
  const kinds = { ...DATA, ...STREAMS, ...OTHERS };
  const routes = cases.map(({ kind, around, target, sample: own }, index): [string, RouteSpec] => [
    `r${index}`,
    {
      decorators: [
        ApiOkResponse({ type: target as never }) as MethodDecorator,
        ...(kind === 'events' ? [Sse(`r${index}`)] : AROUND[around]()),
      ],
      handler: () => kinds[kind](itemsOf(own)),
    },
  ]);
  return controllerWith(Object.fromEntries(routes));
}

function casesOf(kinds: object, targets: unknown[], numRuns: number, seed: number): Case[] {
  const [kind, around] = [kinds, AROUND].map((all) => fc.constantFrom(...Object.keys(all)));
  return fc.sample(fc.record({ kind, around, target: fc.constantFrom(...targets), sample }), {
    seed,
    numRuns,
  });
}

function exchange(url: string, method = 'GET') {
  return new Promise<{ status?: number; headers: object; text: string }>((resolve, reject) => {
    const asking = request(url, { method }, (response) => {
      const { date: _date, ...headers } = response.headers;
      const chunks: Buffer[] = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', () => undefined);
      response.on('close', () =>
        resolve({ status: response.statusCode, headers, text: Buffer.concat(chunks).toString() }),
      );
    });
    // A stream that fails before its first bytes have left ends the connection.
    asking
      .on('error', (error: NodeJS.ErrnoException) =>
        error.code === 'ECONNRESET' ? resolve({ headers: {}, text: '' }) : reject(error),
      )
      .end();
  });
}

/** The outside oracle: each difference between two JSON values, as the audit should name it. */
function differences(now: any, then: any, path: string[] = []): string[] {
  const isBoth = (test: (value: unknown) => boolean) => test(now) && test(then);
  if (isBoth(Array.isArray) && now.length === then.length)
    return now.flatMap((item: unknown, index: number) => differences(item, then[index], path));
  if (!isBoth((value) => typeof value === 'object' && value !== null && !Array.isArray(value)))
    return now === then ? [] : [`changed ${path.join('.')}`];
  return Object.keys({ ...now, ...then }).flatMap((key) => {
    const inner = [...path, path.at(-1) === 'byKey' ? '*' : key];
    if (key in now && key in then) return differences(now[key], then[key], inner);
    return `${key in now ? 'dropped' : 'added'} ${inner.join('.')}`;
  });
}

function dataIn(text: string, { kind, around }: Case): unknown[] {
  if (kind === 'events')
    return [...text.matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
  const bodies = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  if (kind in STREAMS) return bodies;
  return bodies.map((body) =>
    around === 'both' ? body.result.data : around === 'envelope' ? body.data : body,
  );
}

const APPS: [string, ((app: INestApplication) => unknown) | undefined][] = [
  ['no global interceptor', undefined],
  ['a global serializer', globalSerializer({ groups: ['staff'] })],
];

describe.each(PLATFORMS)('on %s', (platform) => {
  const seed = PLATFORMS.indexOf(platform);

  it.each(APPS)(
    'an audited app with %s answers as the app without the module does',
    async (_, prepare) => {
      const targets = [ItemDto, ItemDto, [ItemDto], NoFieldsDto, UnloadedDto];
      const cases = casesOf(
        { ...DATA, ...STREAMS, ...OTHERS },
        targets,
        110,
        seed + (prepare ? 10 : 20),
      ).filter(
        // class-transformer calls each method of a stream that was serialized once, `throw` too.
        ({ kind, around }) => !(kind in STREAMS && around === 'both' && prepare),
      );
      const without = await serve(controllerFor(cases), undefined, platform, prepare);
      const audited = await serve(
        controllerFor(cases),
        { inferTargets: 'audit', strict: 'all' },
        platform,
        prepare,
      );
      const statuses = new Set<unknown>();
      for (const [index, given] of cases.entries()) {
        const method = index % 10 === 0 && given.kind !== 'events' ? 'HEAD' : 'GET';
        const [expected, got] = await Promise.all(
          [without, audited].map(({ url }) => exchange(`${url}/r${index}`, method)),
        );
        expect({ given, ...got }).toEqual({ given, ...expected });
        statuses.add(got.status);
      }
      expect([...statuses]).toEqual(expect.arrayContaining([200, 202, 400, 500]));
      const kinds = auditOf(audited.app).flatMap(({ findings }) =>
        findings.map(({ kind }) => kind),
      );
      expect(new Set(kinds)).toEqual(new Set(['dropped', 'added', 'changed', 'error']));
    },
  );

  it.each(APPS)(
    'the audit of an app with %s names what enforcing changes, and no more',
    async (_, prepare) => {
      const cases = casesOf(
        { ...DATA, ...STREAMS },
        [ItemDto],
        110,
        seed + (prepare ? 30 : 40),
      ).filter(
        // A stream that is wrapped twice, or serialized inside an envelope, is not sent as one.
        ({ kind, around }) =>
          !(kind in STREAMS && (around === 'both' || (around === 'envelope' && prepare))),
      );
      const audited = await serve(
        controllerFor(cases),
        { inferTargets: 'audit' },
        platform,
        prepare,
      );
      const enforced = await serve(controllerFor(cases), { inferTargets: true }, platform, prepare);
      const answers: Awaited<ReturnType<typeof exchange>>[] = [];
      const ends = { same: 0, different: 0, failed: 0 };
      for (const index of cases.keys()) answers.push(await exchange(`${audited.url}/r${index}`));
      const audits = auditOf(audited.app);
      for (const [index, given] of cases.entries()) {
        const failures = enforced.logs.length;
        const [now, then] = [answers[index], await exchange(`${enforced.url}/r${index}`)];
        const fails = enforced.logs.slice(failures).some((line) => line.includes('Mapping failed'));
        const { findings } = audits[index];
        const reported = findings.map(({ kind, path }) => `${kind} ${path}`);
        const hasError = findings.some(({ kind }) => kind === 'error');
        const made = fails
          ? reported
          : differences(dataIn(now.text, given), dataIn(then.text, given));
        ends[fails ? 'failed' : made.length > 0 ? 'different' : 'same']++;
        expect({ given, hasError, reported: new Set(reported) }).toEqual({
          given,
          hasError: fails,
          reported: new Set(made),
        });
      }
      for (const count of Object.values(ends)) expect(count).toBeGreaterThan(5);
    },
  );
});
