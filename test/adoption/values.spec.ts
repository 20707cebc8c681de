import { ApiProperty, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import mongoose from 'mongoose';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { issuesOf, make } from '../support/mapping.js';
import {
  AS_PLAIN_TO_INSTANCE,
  AS_SERIALIZER,
  asJson,
  filled,
  send,
  serialized,
} from './support.js';

// Values and classes that the generated ones do not have, compared with class-transformer all the same.

class IdDto {
  @Expose() id: number;
}
class Related {
  @Expose() @Type(() => IdDto) one: IdDto;
  @Expose() @Type(() => IdDto) many: IdDto[];
}
class Scalars {
  @Expose() ratio: number;
  @Expose() seenAt: Date;
  @Expose() @Type(() => Date) sentAt: Date;
}
class Named {
  @Expose({ name: 'a.b' }) dotted: number;
  @Expose({ name: 'ids[]' }) ids: number[];
  @Expose({ name: 'second' }) first: number;
  @Expose({ name: 'first' }) second: number;
}
class Computed extends IdDto {
  @Expose({ toPlainOnly: true }) get links() {
    return [{ href: `/${this.id}` }];
  }
  @Expose({ toPlainOnly: true }) summary() {
    return { id: this.id };
  }
  @Expose({ toPlainOnly: true }) double = () => this.id * 2;
}
class Member {
  @ApiProperty() @Expose() id: number;
  @ApiProperty() @Expose({ name: 'n' }) @Transform(({ value }) => `${value}!`) name: string;
  @ApiProperty() @Exclude() hash: string;
  @ApiProperty() @Expose({ groups: ['self'] }) email: string;
}
class Refilling {
  @Expose()
  @Transform(({ obj }) =>
    plainToInstance(
      IdDto,
      obj.links.map(({ tag }: any) => tag),
      { excludeExtraneousValues: true },
    ),
  )
  links: IdDto[];
}

const allowList = { excludeExtraneousValues: true };
const member = { id: 1, name: 'x', n: 'y', hash: 'SECRET', email: 'SECRET' };
const hidden = { id: 1, hash: 'SECRET' };

it.each<[string, new () => object, object]>([
  ['relations that hold only their keys', Related, { one: 'k', many: [1, hidden, null] }],
  ['lists that go deeper than the type', Related, { one: [hidden], many: [[hidden, 2], []] }],
  [
    'NaN, an invalid date and a timestamp',
    Scalars,
    { ratio: NaN, seenAt: new Date(NaN), sentAt: 5 },
  ],
  [
    'names that are no paths',
    Named,
    { dotted: 1, 'a.b': 2, ids: [3], 'ids[]': [4], first: 5, second: 6 },
  ],
  ['PickType', class extends PickType(Member, ['name', 'hash']) {}, member],
  ['OmitType', class extends OmitType(Member, ['id']) {}, member],
  ['PartialType', class extends PartialType(Member) {}, member],
  ['a transform that calls plainToInstance', Refilling, { links: [{ tag: hidden }] }],
])('sends %s as class-transformer does', (_, type, row) => {
  const check = (
    replaces: 'serializer' | 'plainToInstance',
    sources: object[],
    wanted: unknown,
  ) => {
    const mapper = createMapper({ classTransformer: { replaces, ...allowList } });
    for (const source of sources) {
      expect(asJson(mapper.toPlain(source, type))).toEqual(wanted);
      expect(JSON.parse(mapper.toJson([source, source], [type]))).toEqual([wanted, wanted]);
    }
    return mapper;
  };
  check('serializer', [row, make(type, row)], serialized(make(type, row), allowList));
  const wanted = filled(type, row, allowList);
  const mapper = check('plainToInstance', [row, plainToInstance(type, row, allowList)], wanted);
  expect(asJson(mapper.map(row, type))).toEqual(wanted);
});

it.each([AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
  '%j sends an unpopulated ObjectId as its text',
  (mode) => {
    const id = new mongoose.Types.ObjectId();
    expect(send({ one: id, many: [id] }, Related, mode)).toEqual({
      one: id.toHexString(),
      many: [id.toHexString()],
    });
  },
);

it('a field with one of our decorators still refuses a key in place of its object', () => {
  class Ours extends IdDto {
    @MapField(() => IdDto) part: IdDto;
  }
  class Outer {
    @Type(() => Ours) inner: Ours;
  }
  expect(issuesOf(() => send({ inner: { part: 1 } }, Outer, AS_SERIALIZER))).toEqual([
    'inner.part invalid_value',
  ]);
});

it.each([AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
  "%j sends what a class's own code computes",
  (mode) => {
    const dto = make(Computed, { id: 2 });
    const wanted = { id: 2, links: [{ href: '/2' }], summary: { id: 2 }, double: 4 };
    expect(serialized(dto)).toEqual(wanted);
    expect(send([dto, { id: 2 }], [Computed], mode)).toEqual([wanted, wanted]);
  },
);

it('a transform that reads only its value does not change what other code finds in the DTO', () => {
  class Card {
    @Transform(({ value }) => value?.slice(-2)) number: string;
  }
  class Hinted extends Card {
    @Transform(({ value, ...rest }) => `${value}${rest.obj.number}`) hint: string;
  }
  class Wallet {
    @Type(() => Card) card: Card;
    @Expose() get length() {
      return this.card.number.length;
    }
  }
  const row = { number: '1234', hint: '#' };
  expect(send([row, { number: null }, {}], [Card], AS_SERIALIZER)).toEqual([
    { number: '34' },
    {},
    {},
  ]);
  expect(send(row, Hinted, AS_SERIALIZER)).toEqual({ number: '34', hint: '#1234' });
  expect(send({ card: row }, Wallet, AS_SERIALIZER)).toEqual({ card: { number: '34' }, length: 4 });
});

it("toJson leaves text in a date's field as it is", () => {
  const rows = [{ seenAt: '2024-03-01T00:00:00Z' }, { seenAt: new Date(0), ratio: '1' }];
  expect(createMapper(AS_SERIALIZER).toJson(rows, [Scalars])).toBe(
    JSON.stringify([rows[0], { ratio: '1', seenAt: new Date(0) }]),
  );
});

it.each([{}, AS_SERIALIZER])('%j does not let a method leak an entity', (mode) => {
  class Entity {
    hash = 'SECRET';
  }
  class Dto extends IdDto {
    @Expose() owner() {
      return { inside: new Entity() };
    }
  }
  expect(issuesOf(() => send({ id: 1 }, Dto, mode))).toEqual(['owner.inside no_target']);
});
