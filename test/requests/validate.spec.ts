import {
  type ArgumentMetadata,
  Body,
  Controller,
  DefaultValuePipe,
  ForbiddenException,
  Inject,
  Injectable,
  Patch,
  Query,
  UnprocessableEntityException,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE, ModuleRef } from '@nestjs/core';
import { PartialType } from '@nestjs/mapped-types';
import { Exclude, Transform, Type } from 'class-transformer';
import {
  Equals,
  IsDateString,
  IsEmail,
  IsInt,
  IsJSON,
  IsNotEmpty,
  IsOptional,
  IsString,
  Min,
  MinDate,
  useContainer,
  Validate,
  ValidateBy,
  ValidateNested,
  ValidatorConstraint,
} from 'class-validator';
import {
  dtoOf,
  Json,
  MapBody,
  MapField,
  MapHeaders,
  MapIgnore,
  MapParam,
  type MappingBuilder,
  MapperService,
  MapQuery,
  oneOf,
  setOf,
} from 'nestjs-mapto';
import { z } from 'zod';
import { EXPRESS, FASTIFY, form, formData, refusal, serve, served } from './servers.js';

class LineDto {
  @IsString() @IsNotEmpty() sku: string;
  @IsInt() @Min(1) @MapField({ as: 'qty' }) quantity: number;
}

class OrderDto {
  @MapField() isGift: boolean;
  @MapField(() => [LineDto]) lines: LineDto[];
  @MapField(() => Json) extra: unknown;
}

class TextDto {
  @IsOptional() @IsDateString() @MinDate(new Date('2020-01-01')) from: Date;
  @IsOptional() @IsEmail() @Transform(({ value }) => value.trim()) email: string;
  @IsOptional() @Type(() => Number) @Transform(({ value }) => value + 1) @IsInt() next: number;
  @IsOptional()
  @IsInt({ each: true })
  @MapField(() => setOf(Number), { sentAs: 'commas' })
  ids: Set<number>;
  @IsOptional() @IsJSON() @MapField(() => [LineDto], { sentAs: 'json' }) lines: LineDto[];
  @IsOptional()
  @IsJSON()
  @MapField(() => LineDto, { parse: (text: string) => JSON.parse(text) })
  parsed: LineDto;
  @MapField(() => Json, { sentAs: 'json' }) extra: unknown;
}

class Account {
  name: string;
  role = 'user';
  id: number;
  note: string;
  secret: string;
  hidden: string;
}

class AccountDto {
  @IsString() name: string;
  @IsString() @MapField({ groups: ['admin'] }) role: string;
  @IsInt() @MapField({ readOnly: true }) id: number;
  @MapField({ when: (dto: AccountDto) => dto.name === 'ada' && dto.id === undefined }) note: string;
  @MapIgnore() secret: string;
  @IsString() @Exclude() hidden: string;
}

const calls: unknown[] = [];

class SignUpDto {
  @IsString()
  @MapField({ parse: async (text: string) => (calls.push(text), `#${text}`) })
  password: string;
  @IsString() again: string;
  #nick: string;
  @IsNotEmpty() @MapField(() => String) get nick() {
    return this.#nick;
  }
  set nick(text: string) {
    this.#nick = text.trim();
  }
  @Equals(true) get isConfirmed() {
    return this.password === this.again;
  }
}

@Injectable()
class Names {
  readonly taken = ['ada'];
}

@ValidatorConstraint({ async: true })
@Injectable()
class IsFree {
  constructor(@Inject(Names) private readonly names: Names) {}
  async validate(name: string) {
    if (name === 'root') throw new ForbiddenException();
    if (name === 'down') throw new Error('The database is down');
    return !this.names.taken.includes(name);
  }
  defaultMessage = () => '$property is taken';
}

class NameDto {
  @Validate(IsFree) name: string;
  @IsOptional()
  @ValidateBy({ name: 'isShort', validator: { validate: (code) => code.trim().length < 3 } })
  code: string;
}

class NodeDto {
  @MapField(() => NodeDto) next: unknown;
}

class CardDto {
  @IsString() number: string;
}
class CashDto {
  @IsInt() change: number;
}

class Owner {
  constructor(readonly id: string) {}
}
class PetDto {
  @IsNotEmpty() @MapField(() => Owner) owner: Owner;
}

class BoxDto extends dtoOf(z.object({ size: z.number().min(1), at: z.date().optional() })) {
  @IsOptional() @IsString() label?: string;
}
class ShelfDto {
  @IsString() name: string;
  @MapField(() => [BoxDto]) boxes: BoxDto[];
}

class TraceDto {
  @IsString() requestId: string;
  @MapField(() => [String]) acceptLanguage: string[];
  @IsOptional() @Min(0) @MapField({ as: 'X-Retries' }) retries: number;
}

const profiles = [
  (maps: MappingBuilder) => void maps.converter(String, Owner, async (id) => new Owner(id)),
];
const payment = oneOf('kind', { card: CardDto, cash: CashDto });
const line = { sku: 'pen', qty: 2 };

describe.each([EXPRESS, FASTIFY])('validate on $name', (server) => {
  const seen: unknown[] = [];
  const spy = {
    transform: (value: unknown, { type }: ArgumentMetadata) => (seen.push([type, value]), value),
  };
  const app = served(
    {
      orders: MapBody(OrderDto),
      lines: MapBody([LineDto]),
      keyed: MapBody('line', LineDto),
      query: MapQuery(TextDto),
      form: MapBody(TextDto),
      account: MapBody(AccountDto),
      accounts: MapBody(AccountDto, Account),
      'sign-up': MapBody(SignUpDto),
      names: MapBody(NameDto),
      nodes: MapBody(NodeDto),
      payments: MapBody(payment),
      pets: MapBody(PetDto),
      shelves: MapBody(ShelfDto),
      trace: MapHeaders(TraceDto),
      'items/:id': [MapParam('id', Number), MapQuery('size', Number, new DefaultValuePipe(20))],
      both: [MapQuery(CardDto), MapQuery(CashDto), Query('raw')],
      strict: MapBody(LineDto, new ValidationPipe({ forbidNonWhitelisted: true })),
    },
    {
      server,
      pipe: { whitelist: true, transform: true, forbidNonWhitelisted: true },
      root: {
        validate: true,
        profiles,
        perRequest: (context) => ({
          groups: context.switchToHttp().getRequest().headers['x-role']?.split(','),
        }),
      },
      providers: [
        Names,
        IsFree,
        { provide: APP_PIPE, useValue: spy },
        {
          provide: 'container',
          inject: [ModuleRef],
          useFactory: (ref: ModuleRef) =>
            useContainer({ get: (type) => ref.get(type) }, { fallbackOnErrors: true }),
        },
      ],
    },
  );

  it('keeps the declared fields, and gives other pipes the finished DTO', async () => {
    const order = await app.send('/orders', {
      isGift: true,
      lines: [{ ...line, cost: 0 }],
      isPaid: true,
    });
    expect(order).toEqual({ isGift: true, lines: [{ sku: 'pen', quantity: 2 }] });
    expect(order.lines[0]).toBeInstanceOf(LineDto);
    expect(seen.at(-1)).toEqual(['body', expect.any(OrderDto)]);
  });

  it("tells all faults at once, under the client's keys", async () => {
    expect(
      await app.send('/orders', {
        isGift: 'true',
        lines: [line, { sku: '', qty: '2', quantity: 2 }, 4],
      }),
    ).toEqual({
      refused: [
        'isGift must be a boolean value',
        'lines.1.sku should not be empty',
        'lines.1.qty must not be less than 1',
        'lines.1.qty must be an integer number',
        'lines.2 must be an object',
      ],
    });
    expect(await app.send('/lines', [line, { qty: 1, sku: '' }, null])).toEqual({
      refused: ['[1].sku should not be empty', '[2] must be an object'],
    });
    expect(await app.send('/lines', line)).toEqual({ refused: ['body must be an array'] });
    expect(await app.send('/orders', [])).toEqual({ refused: ['body must be an object'] });
    expect(await app.send('/keyed', { line: { qty: 1, sku: '' } })).toEqual({
      refused: ['sku should not be empty'],
    });
  });

  it('decodes, transforms and converts text, which validators of strings still see', async () => {
    const text = `from=2026-01-02&email=+a@b.co&next=1&ids=1,2&ids=2&lines=${JSON.stringify([{ ...line, cost: 0 }])}`;
    const dto = {
      from: new Date('2026-01-02'),
      email: 'a@b.co',
      next: 2,
      ids: new Set([1, 2]),
      lines: [{ sku: 'pen', quantity: 2 }],
    };
    expect(await app.send(`/query?${text}`)).toEqual(dto);
    expect(await app.send('/form', form(text))).toEqual(dto);
    expect(await app.send('/form', formData(text))).toEqual(dto);
    expect(
      await app.send('/query?from=2019-01-01&ids=1,x&lines=[{"sku":"a","qty":"1"}]&extra={'),
    ).toEqual(
      refusal(
        /^minimal allowed date for from/,
        /^each value in ids must be an integer/,
        /^lines\.0\.qty/,
        /^lines\.0\.qty/,
        /^extra must be valid JSON text$/,
      ),
    );
  });

  it('validates what `parse` makes of text', async () => {
    expect(await app.send('/query?parsed={"sku":"a","qty":1,"cost":0}')).toEqual({
      parsed: { sku: 'a', quantity: 1 },
    });
    expect(await app.send('/query?parsed={"sku":"","qty":1}')).toEqual({
      refused: ['parsed.sku should not be empty'],
    });
  });

  it('writes no protected field, and lets those of a group go on to the entity', async () => {
    const body = { name: 'ada', role: 'admin', id: 1, note: 'n', secret: 's', hidden: 'h' };
    expect(await app.send('/account', body)).toEqual({ name: 'ada', note: 'n' });
    expect(await app.send('/account', { ...body, name: 'bob' })).toEqual({ name: 'bob' });
    expect(await app.send('/accounts', body)).toEqual({ name: 'ada', role: 'user' });
    expect(
      await app.send('/accounts', { ...body, name: 'bob' }, { 'x-role': 'admin' }),
    ).toMatchObject({ role: 'admin', id: undefined, secret: undefined, hidden: undefined });
    expect(await app.send('/accounts', { name: 'ada', role: 5 }, { 'x-role': 'admin' })).toEqual({
      refused: ['role must be a string'],
    });
  });

  it('asks getters, and runs `parse` once, after all validators', async () => {
    calls.length = 0;
    expect(await app.send('/sign-up', { password: 'a', again: 'b', nick: ' ' })).toEqual({
      refused: ['nick should not be empty', 'isConfirmed must be equal to true'],
    });
    const dto = await app.send('/sign-up', { password: 'c', again: 'c', nick: ' x ' });
    expect([dto.password, dto.nick, calls]).toEqual(['#c', 'x', ['c']]);
  });

  it('awaits injected validators and converters, and blames the client only for bad input', async () => {
    expect(await app.send('/names', { name: 'bob' })).toEqual({ name: 'bob' });
    expect(await app.send('/names', { name: 'ada' })).toEqual({ refused: ['name is taken'] });
    expect(await app.send('/names', { name: 'root' })).toMatchObject({ status: 403 });
    expect(await app.send('/names', { name: 'down' })).toMatchObject({ status: 500 });
    expect(await app.send('/names', { name: 'bob', code: 5 })).toEqual({
      refused: ['code must be a string'],
    });
    expect(await app.send('/form', { email: 5 })).toEqual({ refused: ['email must be an email'] });
    expect(await app.send('/form', '{"email":"\\ud800@b.co"}')).toEqual({
      refused: ['email must be an email'],
    });
    expect(await app.send('/pets', { owner: 'o1' })).toEqual({ owner: new Owner('o1') });
  });

  it('reads a union by its tag', async () => {
    expect(await app.send('/payments', { kind: 'cash', change: 2, number: 'x' })).toStrictEqual(
      Object.assign(new CashDto(), { change: 2 }),
    );
    expect(await app.send('/payments', { kind: 'card' })).toEqual({
      refused: ['number must be a string'],
    });
    expect(await app.send('/payments', {})).toEqual({
      refused: ['kind must be one of the following values: card, cash'],
    });
  });

  it('runs the schemas of nested classes beside the validators', async () => {
    const at = '2026-01-01T00:00:00.000Z';
    expect(
      await app.send('/shelves', { name: 'a', boxes: [{ size: 1, at, label: 'l', cost: 0 }] }),
    ).toEqual({ name: 'a', boxes: [{ size: 1, at: new Date(at), label: 'l' }] });
    expect(await app.send('/shelves', { boxes: [{ size: 0 }, { size: 1, label: 2 }] })).toEqual(
      refusal(/^name must/, /^boxes\[0\]\.size: /, /^boxes\.1\.label must/),
    );
  });

  it('reads headers, single values, and several DTOs of one part', async () => {
    expect(
      await app.send(
        '/trace',
        {},
        { 'Request-Id': 'r', 'Accept-Language': 'de, en', 'X-RETRIES': '2' },
      ),
    ).toEqual({ requestId: 'r', acceptLanguage: ['de', 'en'], retries: 2 });
    expect(await app.send('/trace', {}, { 'x-retries': '-1' })).toEqual({
      refused: ['request-id must be a string', 'x-retries must not be less than 0'],
    });
    expect(await app.send('/items/4')).toEqual([4, 20]);
    expect(await app.send('/items/x')).toEqual({ refused: ['id must be a finite decimal number'] });
    expect(await app.send('/both?number=n&change=1&raw=2')).toEqual([
      { number: 'n' },
      { change: 1 },
      '2',
    ]);
  });

  it("keeps the options of a route's own ValidationPipe", async () => {
    expect(await app.send('/strict', { ...line, cost: 0 })).toEqual({
      refused: ['property cost should not exist'],
    });
  });

  it('bounds depth, size and the number of messages', async () => {
    const nested = (key: string, levels: number) =>
      `${`{"${key}":`.repeat(levels)}{}${'}'.repeat(levels)}`;
    const tooDeep = refusal(/at most 500 levels/);
    expect(await app.send('/nodes', nested('next', 400))).toBeInstanceOf(NodeDto);
    expect(await app.send('/nodes', nested('next', 9_000))).toEqual(tooDeep);
    expect(await app.send('/orders', nested('extra', 9_000))).toEqual(tooDeep);
    expect(
      await app.send('/orders', `{"lines":${'['.repeat(30_000)}${']'.repeat(30_000)}}`),
    ).toEqual(tooDeep);
    expect(await app.send('/form', form(`extra=${nested('a', 600)}`))).toEqual(tooDeep);
    expect(await app.send(`/query?ids=${'1,'.repeat(1_000)}1`)).toEqual(
      refusal(/^ids: .*at most 1000 items/),
    );
    for (const item of [{}, 1])
      expect((await app.send('/lines', Array(20_000).fill(item))).refused).toHaveLength(100);
  });
});

describe('validate', () => {
  it("gives exceptionFactory the validators' messages as issues", async () => {
    const exceptionFactory = (issues: unknown) => new UnprocessableEntityException({ issues });
    const app = await serve(
      { orders: MapBody(OrderDto) },
      { root: { validate: true, exceptionFactory } },
    );
    const outcome = await app.send('/orders', { lines: [{ sku: 'a', qty: 0 }] }).finally(app.close);
    expect(outcome).toEqual({
      status: 422,
      issues: [
        { path: 'lines[0].qty', code: 'invalid_value', message: 'qty must not be less than 1' },
      ],
    });
  });

  it('leaves a plain parameter of the same class to the global pipe', async () => {
    @Controller('twins')
    class Twins {
      @Patch() edit(@MapBody() mapped: CardDto, @Body() plain: CardDto) {
        return [mapped, plain];
      }
    }
    const app = await serve(
      {},
      {
        root: { validate: true },
        pipe: { whitelist: true, forbidNonWhitelisted: true },
        controllers: [Twins],
      },
    );
    const outcome = await app.send('PATCH /twins', { number: 'n', cost: 0 }).finally(app.close);
    expect(outcome).toEqual({ refused: ['property cost should not exist'] });
  });

  it('lets a PATCH change a part of a stored item, but not add a part of one', async () => {
    class Item {
      sku: string;
      quantity: number;
    }
    class Cart {
      @MapField(() => [Item], { collection: { key: 'sku' } }) items: Item[];
    }
    class ItemDto {
      @IsString() sku: string;
      @IsInt() quantity: number;
      @IsOptional() @IsString() note?: string;
    }
    class CartDto {
      @IsNotEmpty() @MapField(() => [ItemDto], { collection: { key: 'sku' } }) items: ItemDto[];
    }
    class EditCartDto extends PartialType(CartDto) {}
    @Controller('cart')
    class Carts {
      constructor(@Inject(MapperService) private readonly mapper: MapperService) {}
      @Patch() edit(@MapBody() changes: EditCartDto) {
        const cart = Object.assign(new Cart(), {
          items: [Object.assign(new Item(), { sku: 'pen', quantity: 1 })],
        });
        return this.mapper.mapInto(changes, cart).items.length;
      }
    }
    const app = await serve({}, { root: { validate: true }, controllers: [Carts] });
    const send = (item: object) => app.send('PATCH /cart', { items: [item] });
    const outcomes = [
      await send({ sku: 'pen', note: 'n' }),
      await send({ sku: 'ink', quantity: 1 }),
      await send({ sku: 'ink', note: 'n' }),
    ];
    await app.close();
    expect(outcomes).toEqual([1, 2, refusal(/^items\[0\]: Expected a whole item/)]);
  });
});

describe('beside ValidationPipe', () => {
  class FilterDto {
    @IsOptional()
    @IsInt({ each: true })
    @MapField(() => [Number], { sentAs: 'commas' })
    ids: number[];
    @IsOptional()
    @ValidateNested()
    @Type(() => LineDto)
    @MapField({ sentAs: 'json' })
    line: LineDto;
  }
  const app = served(
    {
      query: MapQuery(FilterDto),
      body: MapBody(FilterDto),
      payments: MapBody(payment),
      trace: MapHeaders(TraceDto),
    },
    { pipe: { whitelist: true, forbidNonWhitelisted: true } },
  );

  it('decodes text before the pipe validates it', async () => {
    const dto = { ids: [1, 2], line: { sku: 'pen', quantity: 2 } };
    expect(await app.send(`/query?ids=1,2&line=${JSON.stringify(line)}`)).toEqual(dto);
    expect(await app.send('/body', { ids: '1,2', line: JSON.stringify(line) })).toEqual(dto);
    expect(await app.send('/query?line={"sku":"","qty":1}')).toEqual({
      refused: ['line.sku should not be empty'],
    });
    expect(await app.send('/query?ids=1,x&line={')).toEqual(
      refusal(/^ids\[1\]: /, /^line: Expected valid JSON text/),
    );
  });

  it('validates a union as the class that its tag names, and headers', async () => {
    expect(await app.send('/payments', { kind: 'cash', change: 2 })).toBeInstanceOf(CashDto);
    expect(await app.send('/payments', { kind: 'card' })).toEqual({
      refused: ['number must be a string'],
    });
    expect(await app.send('/payments', { kind: 'gold' })).toEqual(refusal(/known tag/));
    expect(await app.send('/trace', {})).toEqual({ refused: ['request-id must be a string'] });
    expect(app.logs).toEqual([]);
  });

  class SizeDto {
    @IsInt() width: number;
  }
  class FrameDto {
    @ValidateNested() @Type(() => SizeDto) size: SizeDto;
    @MapField() isFragile: boolean;
    @IsJSON() @MapField(() => SizeDto, { parse: (text: string) => JSON.parse(text) }) text: SizeDto;
  }
  class EditFrameDto extends PartialType(FrameDto) {}
  class NoteDto {
    @IsOptional() @IsString() note?: string;
  }

  async function codesFor(dto: any, root: object): Promise<string[]> {
    const { logs, close } = await serve(
      { frames: MapBody(dto) },
      { pipe: { whitelist: true }, root },
    );
    await close();
    return logs.map((entry) => entry.replace(/^warn (\S+): .* \[(\w+)\]$/, '$2 $1')).toSorted();
  }

  it('warns of what only `validate` can do', async () => {
    expect(await codesFor(FrameDto, {})).toEqual([
      'dropped_by_whitelist FrameDto.isFragile',
      'unvalidated_text FrameDto.text',
    ]);
    expect(await codesFor(EditFrameDto, {})).toContain('nested_partial EditFrameDto.size');
    expect(await codesFor(EditFrameDto, { validate: true })).toEqual([]);
  });

  it("warns where the root's mapNull swallows the null of a PATCH", async () => {
    expect(await codesFor(NoteDto, { mapNull: false })).toEqual(['swallowed_null NoteDto.note']);
    expect(await codesFor(NoteDto, { omitNull: true })).toEqual([]);
  });
});
