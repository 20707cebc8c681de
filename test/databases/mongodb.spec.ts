import { Type } from 'class-transformer';
import mongoose, { Schema, Types } from 'mongoose';
import { diff, enumOf, Json, MapField, MapFrom } from 'nestjs-mapto/core';
import { issuesOf, mapperWith } from '../support/mapping.js';

// No MongoDB server runs here. A lean row is what the driver's own BSON parser gives.
const { BSON } = mongoose.mongo;
const stored = (row: object) => BSON.deserialize(BSON.serialize(row));

const HEX = '65a1b2c3d4e5f60718293a4b';
const UUID = '09190f70-3d30-11e5-8814-0f4df9a59c41';
const mapper = mapperWith();

const Post = mongoose.model(
  'Post',
  new Schema({
    author: { type: Schema.Types.ObjectId, ref: 'User' },
    device: { type: Schema.Types.UUID, ref: 'Device' },
    score: Schema.Types.Double,
    level: Schema.Types.Double,
    scores: [Schema.Types.Double],
    count: Schema.Types.Int32,
    price: Schema.Types.Decimal128,
    photo: Buffer,
    place: { city: String },
    payment: new Schema({ method: String }),
    lines: [new Schema({ sku: String })],
  }),
);
const lean = () =>
  stored({
    _id: new Types.ObjectId(HEX),
    author: new Types.ObjectId(HEX),
    device: new BSON.UUID(UUID),
    score: new BSON.Double(1.5),
    level: new BSON.Double(2),
    scores: [new BSON.Double(1e21)],
    count: new BSON.Int32(3),
    price: Types.Decimal128.fromString('19.90'),
    photo: Buffer.from([1, 2, 3]),
    place: { city: 'Oslo' },
    payment: { method: 'card' },
    lines: [{ sku: 'pen' }],
  });

/** Reads one path into a field with no known type. */
function read(row: object, path: string): unknown {
  class ValueDto {
    @MapFrom(path) value: unknown;
  }
  return mapper.toPlain(row, ValueDto).value;
}

describe.each([
  ['hydrated', () => Post.hydrate(lean())],
  ['lean', lean],
])('a %s document', (_, load) => {
  it('has numbers for Double and Int32, whatever the target', () => {
    class NumbersDto {
      @MapField() score: unknown;
      @MapFrom('score') text: string;
      @MapField(() => enumOf({ Low: 1, High: 2 })) level: number;
      @MapFrom('level') big: bigint;
      @MapField(() => [Number]) scores: number[];
      @MapFrom('scores') @MapField(() => Json) free: unknown;
      @MapField() count: unknown;
    }
    const wanted = { score: 1.5, text: '1.5', level: 2, scores: [1e21], free: [1e21], count: 3 };
    expect(mapper.toPlain(load(), NumbersDto)).toEqual({ ...wanted, big: '2' });
    expect(mapper.map(load(), NumbersDto)).toEqual({ ...wanted, big: 2n });
  });

  it('gives an unpopulated reference for its own id', () => {
    class FlatDto {
      @MapField() authorId: string;
    }
    const found = ['author.id', 'author._id', 'device.id'].map((path) => read(load(), path));
    expect(found).toEqual([HEX, HEX, UUID]);
    expect(mapper.toPlain(load(), FlatDto)).toEqual({ authorId: HEX });
  });

  it.each(['author.buffer', 'author._bsontype', 'price.bytes', 'score.value', 'photo.buffer'])(
    'has nothing inside a value object at %s',
    (path) => expect(read(load(), path)).toBeUndefined(),
  );

  it('does not flatten a name into a value object', () => {
    class GuessDto {
      @MapField() photoBuffer: string;
      @MapField() priceBytes: string;
      @MapField() scoreValue: number;
    }
    expect(mapper.toPlain(load(), GuessDto)).toEqual({});
  });

  it.each(['', 'place.', 'payment.', 'lines[0].'])('has no machinery at %p', (prefix) => {
    const keys = ['isNew', '$isNew', 'db', 'collection', 'schema', 'errors', '_doc', '__index'];
    expect(keys.filter((key) => read(load(), prefix + key) !== undefined)).toEqual([]);
  });

  it('fills no field from machinery of the same name', () => {
    class FlagsDto {
      @MapField() isNew: boolean;
      @MapField() db: string;
      @MapField() dbName: string;
      @MapField() collectionName: string;
    }
    expect(mapper.toPlain(load(), FlagsDto)).toEqual({});
  });
});

it('reads a schema path that has the name of machinery', () => {
  const options = { suppressReservedKeysWarning: true };
  const Shirt = mongoose.model('Shirt', new Schema({ collection: String }, options));
  expect(read(Shirt.hydrate({ collection: 'summer' }), 'collection')).toBe('summer');
});

it('finds no difference between a Double and its number', () => {
  expect(diff({ score: new BSON.Double(1.5) }, { score: 1.5 })).toEqual([]);
});

describe('ObjectId as a target', () => {
  class OwnedDto {
    @MapField() owner: Types.ObjectId;
    @Type(() => Types.ObjectId) editor: Types.ObjectId;
    @MapField(() => [Types.ObjectId]) readers: Types.ObjectId[];
  }
  const id = new Types.ObjectId(HEX);
  const source = { owner: HEX.toUpperCase(), editor: id, readers: [HEX, id] };

  it('takes 24 hex digits or an ObjectId, and is hex in plain output', () => {
    const dto = mapper.map(source, OwnedDto);
    expect({ ...dto }).toStrictEqual({ owner: id, editor: id, readers: [id, id] });
    const plain = { owner: HEX, editor: HEX, readers: [HEX, HEX] };
    expect([source, dto].map((one) => mapper.toPlain(one, OwnedDto))).toEqual([plain, plain]);
  });

  it.each(['twelve chars', `${HEX}0`, HEX.replace('6', 'g'), 7, { id: HEX }, new BSON.UUID(UUID)])(
    'refuses %p',
    (owner) => {
      expect(issuesOf(() => mapper.map({ owner }, OwnedDto))).toEqual(['owner invalid_value']);
      expect(issuesOf(() => mapper.toPlain({ owner }, OwnedDto))).toEqual(['owner invalid_value']);
    },
  );

  it("lets an application's own converter go first", () => {
    const converting = mapperWith((maps) =>
      maps.converter(String, Types.ObjectId, (text) => Types.ObjectId.createFromBase64(text)),
    );
    const owner = Buffer.from(HEX, 'hex').toString('base64');
    expect(converting.map({ owner }, OwnedDto).owner).toStrictEqual(id);
  });
});
