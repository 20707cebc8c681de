import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { createMapper, Json, MapField, MapTo } from 'nestjs-mapto';
import { ask } from '../nest/one-route.js';
import { errorOf, make } from '../support/mapping.js';
import {
  AS_PLAIN_TO_INSTANCE,
  AS_SERIALIZER,
  filled,
  profile,
  send,
  serialized,
  withWarnings,
} from './support.js';

// Where the option `classTransformer` meets this library's own decorators and rules.

class Boss {
  id: number;
}

function dtoWith(type: unknown, ...decorators: PropertyDecorator[]) {
  class Dto {
    boss: unknown;
  }
  Reflect.defineMetadata('design:type', type, Dto.prototype, 'boss');
  for (const decorate of decorators) decorate(Dto.prototype, 'boss');
  return Dto;
}

const attempt = (source: object, Dto: any, options: object) =>
  withWarnings(() => createMapper().toPlain(source, Dto, options));

describe('an object with no known class', () => {
  const named = Expose({ name: 'the_boss' });
  const row = { boss: { id: 2 } };

  it('is advised to get @Type, at start-up and when it fails', async () => {
    const { status, logs } = await ask([MapTo(dtoWith(Boss, named), AS_SERIALIZER)], () => row);
    const advice = expect.stringMatching(/@Type\(\(\) => SomeDto\).*@Type\(\(\) => Object\)/);
    expect([status, logs]).toEqual([500, [advice, advice]]);
  });

  it.each([Boss, Object])('keeps its key once it has @Type of %p', (type) => {
    const Dto = dtoWith(
      Boss,
      named,
      Type(() => type),
    );
    expect(send(row, Dto, AS_SERIALIZER)).toEqual(serialized(make(Dto, row)));
  });
});

describe("a field with one of this library's decorators", () => {
  it('is warned of when its JSON key is lost, until the @Expose has a direction', () => {
    const withExpose = (options: object) =>
      dtoWith(
        Boss,
        Expose({ name: 'the_boss', ...options }),
        MapField(() => Boss),
      );
    const row = { boss: { id: 2 }, the_boss: { id: 3 } };
    expect(attempt(row, withExpose({}), AS_SERIALIZER)[1]).toEqual(['Dto.boss ambiguous_name']);
    expect(send(row, withExpose({ toPlainOnly: true }), AS_SERIALIZER)).toEqual({
      the_boss: { id: 2 },
    });
    expect(send(row, withExpose({ toClassOnly: true }), AS_SERIALIZER)).toEqual({
      boss: { id: 3 },
    });
  });

  it('is warned of when its toClassOnly transform is lost, and each fix runs it', async () => {
    const redact = (options?: object) => Transform(({ value }) => ({ id: value.id }), options);
    const inputOnly = redact({ toClassOnly: true });
    const row = { boss: { id: 2, hash: 'SECRET' } };
    const route = MapTo(
      dtoWith(
        Object,
        MapField(() => Json),
        inputOnly,
      ),
      AS_PLAIN_TO_INSTANCE,
    );
    expect((await ask([route], () => row)).logs).toEqual([
      expect.stringMatching(/Use @Type in place of @MapField, or remove `toClassOnly`/),
    ]);
    for (const Dto of [
      dtoWith(
        Object,
        Type(() => Object),
        inputOnly,
      ),
      dtoWith(
        Object,
        MapField(() => Json),
        redact(),
      ),
    ])
      expect(send(row, Dto, AS_PLAIN_TO_INSTANCE)).toEqual({ boss: { id: 2 } });
  });
});

it.each([AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
  'runs a converter from a class under %j',
  (options) => {
    class Money {
      constructor(readonly cents: number) {}
    }
    class Dto {
      @Expose() total: string;
      @Expose() count: string;
    }
    const root = profile((maps) =>
      maps
        .from()
        .to(Dto)
        .converter(Money, String, ({ cents }: Money) => `$${cents / 100}`),
    );
    const row = { total: new Money(250), count: 3 };
    expect(send(row, Dto, options, root)).toEqual({ total: '$2.5', count: 3 });
    expect(createMapper(root).toJson(row, Dto, options)).toBe('{"total":"$2.5","count":3}');
    expect(errorOf(() => send({ total: new Boss() }, Dto, options, root)).issues).toMatchObject([
      { path: 'total', code: 'no_target' },
    ]);
  },
);

describe('under an allow-list', () => {
  const allowList = { excludeExtraneousValues: true };
  const options = { classTransformer: { replaces: 'plainToInstance', ...allowList } } as const;

  it('takes a row for a DTO whose fields are all made by transforms', async () => {
    class Dto {
      @Expose() @Transform(({ obj }) => `${obj.first} ${obj.last}`) fullName: string;
      @Expose() @Transform(({ obj }) => obj.items.length) itemCount: number;
    }
    const row = { first: 'Ada', last: 'King', items: [1] };
    expect(await ask([MapTo(Dto, options)], () => row)).toMatchObject({
      body: filled(Dto, row, allowList),
      logs: [],
    });
  });

  class Card {
    @Expose() last4: string;
    pin: string;
  }
  class Cash {
    @Expose() amount: number;
  }
  class PaymentDto {
    @Expose() @Type((help) => (help?.object.kind === 'card' ? Card : Cash)) means: unknown;
  }
  const card = { last4: '4242', pin: 'SECRET' };

  it.each([[card], [[card]]])('keeps the class that a @Type function picked for %j', (means) => {
    const row = { kind: 'card', means };
    const wanted = filled(PaymentDto, row, allowList);
    expect(JSON.stringify(wanted)).toContain('4242');
    for (const source of [row, plainToInstance(PaymentDto, row, allowList)])
      expect(send(source, PaymentDto, options)).toEqual(wanted);
  });

  it('sends an entity that was put there afterwards through the class that is picked', () => {
    class Account {
      amount = 1;
      iban = 'SECRET';
    }
    const dto = make(PaymentDto, { means: new Account() });
    expect(send(dto, PaymentDto, options)).toEqual({ means: { amount: 1 } });
  });
});
