import {
  ClassSerializerInterceptor,
  Injectable,
  Scope,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR, Reflector } from '@nestjs/core';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import { Json, MapField, MapIgnore, MapperService, MapTo } from 'nestjs-mapto';
import { make } from '../support/mapping.js';
import { ask, globalSerializer, type Setting, Wrapping } from './one-route.js';

const serializer = UseInterceptors(ClassSerializerInterceptor);
const asSerializer = { classTransformer: { replaces: 'serializer' } } as const;
const bodyOf = async (...args: Parameters<typeof ask>) => {
  const { body, logs } = await ask(...args);
  expect(logs).toEqual([]);
  return body;
};

class PriceDto {
  @Expose() id: number;
  @Expose({ groups: ['staff'] }) cost: number;
  @Expose({ groups: ['owner'] }) margin: number;
  @Expose({ groups: ['old'], until: 2 }) legacy: string;
}
const price = () => ({ id: 1, cost: 2, margin: 3, legacy: 'x', hash: 'SECRET' });

class CardDto {
  @Expose() @Transform(({ value }) => `*${value.slice(-2)}`, { toPlainOnly: true }) number: string;
  @Expose() @Transform(({ value }) => value + 1) uses: number;
}
const card = () => make(CardDto, { number: '123456', uses: 0 });
const sentCard = { number: '*56', uses: 1 };

describe("the serializer's options", () => {
  const staff = { groups: ['staff'] };
  const useFactory = (reflector: Reflector) => new ClassSerializerInterceptor(reflector, staff);

  it.each<[string, MethodDecorator[], Setting]>([
    ["the method's @SerializeOptions", [SerializeOptions(staff)], {}],
    ["the controller's @SerializeOptions", [], { onClass: [SerializeOptions(staff)] }],
    [
      "the method's and not the controller's",
      [SerializeOptions(staff)],
      { onClass: [SerializeOptions({ groups: ['owner'] })] },
    ],
    ['useGlobalInterceptors', [], { prepare: globalSerializer(staff) }],
    [
      'APP_INTERCEPTOR',
      [],
      { providers: [{ provide: APP_INTERCEPTOR, inject: [Reflector], useFactory }] },
    ],
    ['an instance on the route', [UseInterceptors(useFactory(new Reflector()))], {}],
    [
      'the decorator over the defaults',
      [SerializeOptions(staff)],
      { prepare: globalSerializer({ groups: ['owner'] }) },
    ],
  ])('are read from %s', async (_, decorators, setting) => {
    expect(await bodyOf([MapTo(PriceDto), ...decorators], price, setting)).toEqual({
      id: 1,
      cost: 2,
    });
  });

  it('add their groups to those of @MapTo and perRequest, and yield their version', async () => {
    const route = [
      SerializeOptions({ groups: ['staff'], version: 2 }),
      MapTo(PriceDto, { groups: ['old'], version: 1 }),
    ];
    const root = { perRequest: () => ({ groups: ['owner'] }) };
    expect(await bodyOf(route, price, { root })).toEqual({
      id: 1,
      cost: 2,
      margin: 3,
      legacy: 'x',
    });
  });

  it('limit what ?fields= may name', async () => {
    const route = [
      SerializeOptions({ groups: ['staff', 'old'], version: 2 }),
      MapTo(PriceDto, { fieldsParam: 'fields' }),
    ];
    expect(await bodyOf(route, price, { query: '?fields=cost' })).toEqual({ cost: 2 });
    for (const name of ['margin', 'legacy'])
      expect((await ask(route, price, { query: `?fields=${name}` })).status).toBe(400);
  });

  it('are seen when the mapper was used before the serializer was bound', async () => {
    const prepare = (app: any) => {
      app.get(MapperService).toPlain(price(), PriceDto);
      globalSerializer({ ...staff, ignoreDecorators: true })(app);
    };
    expect(await ask([MapTo(PriceDto)], price, { prepare })).toMatchObject({
      body: { id: 1, cost: 2 },
      warnings: ['Routes.find ignored_option'],
    });
  });

  class TreeDto {
    @Expose() @Transform(({ value }) => value) id: number = 0;
    @Expose() @Type(() => TreeDto) parent?: TreeDto;
  }
  const root = { classTransformer: { replaces: 'plainToInstance' } } as const;

  it.each<[string, unknown, boolean]>([
    ['ignoreDecorators', true, true],
    ['targetMaps', [{ target: TreeDto, properties: {} }], true],
    ['type', CardDto, true],
    ['groups', 'staff', true],
    ['enableCircularCheck', true, false],
    ['exposeDefaultValues', true, false],
    ['exposeUnsetFields', false, false],
    ['currency', 'EUR', false],
  ])('name %s at start-up where it would have mattered', async (name, value, always) => {
    const logsFor = async (target: any, options: object) =>
      (await ask([MapTo(target), SerializeOptions(options)], () => ({ id: 1 }), { root })).logs;
    expect(await logsFor(TreeDto, { [name]: value })).toEqual([
      expect.stringMatching(new RegExp(`Routes.find: .*\`${name}\`.*\\[ignored_option\\]`)),
    ]);
    expect(await logsFor(PriceDto, { [name]: value })).toHaveLength(always ? 1 : 0);
  });

  it('send what they did once the advice for targetMaps and exposeDefaultValues is followed', async () => {
    class Before {
      @Expose() level: number = 1;
      @Expose() card: unknown;
    }
    class After {
      @Expose() @MapField({ default: 1 }) level: number = 1;
      @Expose() @Type(() => PriceDto) card: unknown;
    }
    const options = {
      type: Before,
      exposeDefaultValues: true,
      excludeExtraneousValues: true,
      targetMaps: [{ target: Before, properties: { card: PriceDto } }],
    };
    const row = () => ({ card: price() });
    const { body } = await ask([serializer, SerializeOptions(options)], row);
    expect(body).toEqual({ level: 1, card: { id: 1 } });
    const route = [MapTo(After), SerializeOptions({ excludeExtraneousValues: true })];
    expect(await bodyOf(route, row, { root })).toEqual(body);
  });

  it('say that a subclass may choose groups, until perRequest does', async () => {
    @Injectable()
    class ByRole extends ClassSerializerInterceptor {
      protected override getContextOptions() {
        return staff;
      }
    }
    const route = [MapTo(PriceDto), UseInterceptors(ByRole)];
    expect((await ask(route, price)).warnings).toEqual(['ByRole ignored_option']);
    expect(await bodyOf(route, price, { root: { perRequest: () => staff } })).toEqual({
      id: 1,
      cost: 2,
    });
  });
});

describe('a serializer outside', () => {
  it.each([
    {},
    { strategy: 'excludeAll' },
    { type: CardDto },
    { type: CardDto, excludeExtraneousValues: true },
  ])('with %j leaves the output as it is', async (options) => {
    const prepare = globalSerializer(options);
    expect(await bodyOf([MapTo(CardDto)], card, { prepare })).toEqual(sentCard);
    expect(await bodyOf([MapTo(CardDto)], () => [card(), null], { prepare })).toEqual([
      sentCard,
      null,
    ]);
  });

  it('does not empty a DTO that has only our decorators', async () => {
    class IdDto {
      @MapField() id: number;
    }
    const prepare = globalSerializer({ strategy: 'excludeAll', excludeExtraneousValues: true });
    expect(await bodyOf([MapTo(IdDto)], price, { prepare })).toEqual({ id: 1 });
  });

  it('leaves it alone also when each request has its own', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Scoped extends ClassSerializerInterceptor {}
    const providers = [{ provide: APP_INTERCEPTOR, useClass: Scoped }];
    const route = [MapTo(CardDto), SerializeOptions({ strategy: 'excludeAll' })];
    expect(await bodyOf(route, card, { providers })).toEqual(sentCard);
  });

  it('still filters the envelope around the data', async () => {
    class Page {
      @Expose() @Type(() => CardDto) items = [card()];
      @Expose() total = 1;
      cursorKey = 'SECRET';
    }
    const prepare = globalSerializer({ strategy: 'excludeAll' });
    expect(
      await bodyOf([MapTo([CardDto], { at: 'items' })], () => new Page(), { prepare }),
    ).toEqual({
      items: [sentCard],
      total: 1,
    });
  });

  it('still drops prefixed keys, in free-form data too', async () => {
    class DocumentDto {
      @MapField(() => Json) data: unknown;
    }
    const prepare = globalSerializer({ excludePrefixes: ['_'] });
    const route = [MapTo(DocumentDto), UseInterceptors(Wrapping)];
    expect(await bodyOf(route, () => ({ data: { a: 1, _rev: 2 } }), { prepare })).toEqual({
      ok: true,
      data: { data: { a: 1 } },
    });
  });

  it("keeps a subclass's own work", async () => {
    @Injectable()
    class Stamping extends ClassSerializerInterceptor {
      override transformToPlain(value: unknown, options: object) {
        return { ...super.transformToPlain(value, options), stamp: 1 };
      }
    }
    const route = [MapTo(CardDto), UseInterceptors(Stamping), SerializeOptions({ type: CardDto })];
    expect(await bodyOf(route, card)).toEqual({ ...sentCard, stamp: 1 });
  });

  it('runs the transforms of instance output once', async () => {
    expect(await bodyOf([MapTo(CardDto, { output: 'instance' }), serializer], card)).toEqual(
      sentCard,
    );
  });
});

describe('a serializer inside', () => {
  class WalletDto {
    @Expose() @Type(() => CardDto) cards: CardDto[];
  }

  it.each<[string, MethodDecorator[], () => unknown, unknown]>([
    ['a DTO', [MapTo(CardDto)], card, sentCard],
    ['a list', [MapTo(CardDto)], () => [card()], [sentCard]],
    ['DTOs in a row', [MapTo(WalletDto)], () => ({ cards: [card()] }), { cards: [sentCard] }],
    [
      'a row and `type`',
      [MapTo(CardDto), SerializeOptions({ type: CardDto })],
      () => ({ number: '123456', uses: 0 }),
      sentCard,
    ],
    [
      'an envelope',
      [MapTo(CardDto, { at: 'a.b' })],
      () => ({ a: { b: [card()] }, spare: card() }),
      { a: { b: [sentCard] }, spare: sentCard },
    ],
    [
      'a wrapped DTO',
      [UseInterceptors(Wrapping), MapTo(CardDto, { at: 'data' })],
      card,
      { ok: true, data: sentCard },
    ],
  ])('does not make transforms run twice for %s', async (_, decorators, value, wanted) => {
    expect(await bodyOf([serializer, ...decorators], value)).toEqual(wanted);
  });

  it("does not lose an entity's @MapIgnore, at any depth", async () => {
    class Entity {
      id = 1;
      @MapIgnore() cost = 2;
      @MapIgnore() @Expose({ name: 'margin' }) markup = 3;
    }
    class Shelf {
      one = new Entity();
      @Expose({ name: 'many' }) stock = new Set([new Entity()]);
    }
    class ShelfDto {
      @MapField(() => PriceDto) one: PriceDto;
      @MapField(() => [PriceDto]) many: PriceDto[];
    }
    const groups = ['staff', 'owner'];
    const shelf = new Shelf();
    const wanted = { one: { id: 1 }, many: [{ id: 1 }] };
    expect(await bodyOf([serializer, MapTo(ShelfDto, { groups })], () => [shelf])).toEqual([
      wanted,
    ]);
    expect(
      await bodyOf([serializer, MapTo(ShelfDto, { groups, at: 'data' })], () => ({ data: shelf })),
    ).toEqual({ data: wanted });
    expect(shelf).toEqual(new Shelf());
  });

  it('is named as the reason why instances skip a transform', async () => {
    const { logs } = await ask([serializer, MapTo(CardDto, { output: 'instance' })], card);
    expect(logs[0]).toMatch(/written above @MapTo.*\[skipped_transform\]/);
  });

  it("still hides what the entity's own decorators do", async () => {
    class Entity {
      id = 1;
      @Exclude() cost = 2;
    }
    const route = [serializer, MapTo(PriceDto, { groups: ['staff'] })];
    expect(await bodyOf(route, () => new Entity(), { root: asSerializer })).toEqual({ id: 1 });
  });
});

describe("an entity's decorators, which a serializer outside no longer sees", () => {
  @Exclude()
  class Card {
    @Expose() @Transform(() => '****') number = '1234';
    pin = '0000';
  }
  class Account {
    id = 1;
    @Exclude({ toPlainOnly: true }) password = 'secret';
    @Expose({ groups: ['me'] }) email = 'ada@example.com';
    cards = [new Card()];
  }
  const prepare = globalSerializer();

  it('are named for each field that is sent without them', async () => {
    class PlainCardDto {
      number: string;
      pin: string;
    }
    class AccountDto {
      id: number;
      password: string;
      email: string;
      @Type(() => PlainCardDto) cards: PlainCardDto[];
    }
    const { warnings, logs } = await ask([MapTo([AccountDto])], () => [new Account()], { prepare });
    expect(warnings).toEqual(
      ['AccountDto.password', 'AccountDto.email', 'PlainCardDto.number', 'PlainCardDto.pin'].map(
        (path) => `${path} ignored_option`,
      ),
    );
    expect(logs[0]).toMatch(/without the @Exclude .* Account\.password/);
  });

  it('are named for an exposed field too, unless `type` had set them aside before', async () => {
    class AccountDto {
      @Expose() password: string;
    }
    const warningsOf = async (...more: MethodDecorator[]) =>
      (await ask([MapTo(AccountDto), ...more], () => new Account(), { prepare })).warnings;
    expect(await warningsOf()).toEqual(['AccountDto.password ignored_option']);
    expect(await warningsOf(SerializeOptions({ type: AccountDto }))).toEqual([]);
  });

  it('are not named where the DTO has a say of its own', async () => {
    class AccountDto {
      @Exclude() password: string;
      @Expose({ groups: ['me'] }) email: string;
      @MapField(() => [OwnCardDto]) cards: object[];
    }
    class OwnCardDto {
      @Transform(() => '****') number: string;
      @MapField() pin: string;
    }
    expect(await bodyOf([MapTo(AccountDto)], () => new Account(), { prepare })).toEqual({
      cards: [{ number: '****', pin: '0000' }],
    });
  });
});

describe('ambiguous_name', () => {
  class NamedDto {
    @Expose({ name: 'first_name' }) given: string;
  }
  const named = () => make(NamedDto, { given: 'Ida' });

  it.each<[string, MethodDecorator[], Setting]>([
    ['on the route', [serializer], {}],
    ['that is global', [], { prepare: globalSerializer() }],
  ])('is logged under a serializer %s', async (_, decorators, setting) => {
    expect(await ask([MapTo(NamedDto), ...decorators], named, setting)).toMatchObject({
      body: { given: 'Ida' },
      warnings: ['NamedDto.given ambiguous_name'],
    });
  });

  it('is not logged with no serializer', async () => {
    expect(await bodyOf([MapTo(NamedDto)], named)).toEqual({ given: 'Ida' });
  });

  it('ends with either fix', async () => {
    class InputNamedDto {
      @Expose({ name: 'first_name', toClassOnly: true }) given: string;
    }
    const wanted = { first_name: 'Ida' };
    expect(await bodyOf([MapTo(NamedDto), serializer], named, { root: asSerializer })).toEqual(
      wanted,
    );
    expect(await bodyOf([MapTo(NamedDto, asSerializer), serializer], named)).toEqual(wanted);
    expect(await bodyOf([MapTo(InputNamedDto), serializer], () => wanted)).toEqual({
      given: 'Ida',
    });
  });
});

describe('skipped_transform', () => {
  it('is logged for instances that nothing serializes, and ends with plain output', async () => {
    expect((await ask([MapTo(CardDto, { output: 'instance' })], card)).warnings).toEqual([
      'CardDto.number skipped_transform',
      'CardDto.uses skipped_transform',
    ]);
    expect(await bodyOf([MapTo(CardDto, { output: 'plain' })], card)).toEqual(sentCard);
  });

  it('waits for a global serializer that is bound after a first use', async () => {
    const prepare = (app: any) => {
      app.get(MapperService).toPlain(price(), PriceDto);
      globalSerializer()(app);
    };
    const route = [MapTo(CardDto, { output: 'instance' })];
    expect(await bodyOf(route, card, { prepare, root: { strict: true } })).toEqual(sentCard);
  });

  it('is logged for an input transform that `type` ran, and ends with `replaces`', async () => {
    class TrimmedDto {
      @Expose() @Transform(({ value }) => value.trim(), { toClassOnly: true }) text: string;
    }
    const route = [MapTo(TrimmedDto), serializer, SerializeOptions({ type: TrimmedDto })];
    const row = () => ({ text: ' a ' });
    expect((await ask(route, row)).warnings).toEqual(['TrimmedDto.text skipped_transform']);
    const root = { classTransformer: { replaces: 'plainToInstance' } } as const;
    expect(await bodyOf(route, row, { root })).toEqual({ text: 'a' });
  });
});

describe("a DTO's toJSON", () => {
  it('is accepted if it only calls instanceToPlain', async () => {
    class SelfDto extends CardDto {
      toJSON() {
        return instanceToPlain(this);
      }
    }
    const self = () => make(SelfDto, card());
    expect(await bodyOf([MapTo(SelfDto)], self)).toEqual(sentCard);
    expect(await bodyOf([MapTo(SelfDto, { output: 'instance' })], self)).toEqual(sentCard);
  });

  it('is refused if it does more, and runs with instance output', async () => {
    class StaffDto extends PriceDto {
      toJSON() {
        return instanceToPlain(this, { excludePrefixes: ['c'], groups: ['staff', 'owner'] });
      }
    }
    await expect(ask([MapTo(StaffDto)], price)).rejects.toThrow(/toJSON.*output: 'instance'/);
    const route = [MapTo(StaffDto, { output: 'instance', groups: ['staff', 'owner'] })];
    expect(await bodyOf(route, price)).toEqual({ id: 1, margin: 3 });
  });
});
