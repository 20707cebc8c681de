import mongoose, { Schema, Types } from 'mongoose';
import { Json, MapField, MapFrom, recordOf } from 'nestjs-mapto/core';
import { issuesOf, mapperWith } from '../support/mapping.js';

const { BSON } = mongoose.mongo;
const ID = '65a1b2c3d4e5f60718293a4b';
const OTHER_ID = '65a1b2c3d4e5f60718293a4c';

const Order = mongoose.model(
  'Order',
  new Schema({
    ref_code: String,
    total: Schema.Types.Decimal128,
    receipt: Buffer,
    placedAt: Date,
    secret: String,
    customer: Schema.Types.ObjectId,
    watchers: [Schema.Types.ObjectId],
    tags: [String],
    address: { city: String, doorCode: String },
    payment: new Schema({ method: String, token: String }, { _id: false }),
    lines: [new Schema({ sku: String, price: Number, cost: Number })],
    stock: { type: Map, of: new Schema({ count: Number, shelf: String }) },
    labels: { type: Map, of: String },
    meta: Schema.Types.Mixed,
  }),
);

/** A row as the driver gives it, and so as `lean()` does: it has been through BSON. */
function leanOrder(changes: object = {}) {
  return BSON.deserialize(
    BSON.serialize({
      _id: new Types.ObjectId(ID),
      ref_code: 'R1',
      total: Types.Decimal128.fromString('12345678901234567890.10'),
      receipt: Buffer.from([1, 2, 3]),
      placedAt: new Date('2024-01-02'),
      secret: 'private',
      customer: new Types.ObjectId(OTHER_ID),
      watchers: [new Types.ObjectId(OTHER_ID)],
      tags: ['rush'],
      address: { city: 'Oslo', doorCode: '1234' },
      payment: { method: 'card', token: 'tok' },
      lines: [{ _id: new Types.ObjectId(OTHER_ID), sku: 'pen', price: 5, cost: 1 }],
      stock: { north: { count: 3, shelf: 'A' } },
      labels: { en: 'Pens' },
      meta: { gift: true, sizes: [1, 2] },
      ...changes,
    }),
  );
}

class AddressDto {
  @MapField() city: string;
}
class PaymentDto {
  @MapField() method: string;
}
class LineDto {
  @MapFrom('_id') id: string;
  @MapField() price: number;
}
class StockDto {
  @MapField() count: number;
}
class OrderDto {
  @MapFrom('_id') id: string;
  @MapField() refCode: string;
  @MapField() total: string;
  @MapField() receipt: unknown;
  @MapField() placedAt: Date;
  @MapField() customer: unknown;
  @MapField(() => [String]) watchers: string[];
  @MapField() tags: unknown;
  @MapField(() => AddressDto) address: AddressDto;
  @MapField() addressCity: string;
  @MapField(() => PaymentDto) payment: PaymentDto;
  @MapField(() => [LineDto]) lines: LineDto[];
  @MapField(() => recordOf(StockDto)) stock: Record<string, StockDto>;
  @MapFrom('labels.en') label: string;
  @MapField(() => Json) meta: unknown;
}

const mapper = mapperWith();

describe.each([
  ['hydrated', (changes?: object) => Order.hydrate(leanOrder(changes))],
  ['lean', leanOrder],
])('a %s Mongoose document', (_, load) => {
  it('gives the declared fields, with ids as hex text', () => {
    expect(mapper.toPlain(load(), OrderDto)).toStrictEqual({
      id: ID,
      refCode: 'R1',
      total: '12345678901234567890.10',
      receipt: 'AQID',
      placedAt: '2024-01-02T00:00:00.000Z',
      customer: OTHER_ID,
      watchers: [OTHER_ID],
      tags: ['rush'],
      address: { city: 'Oslo' },
      addressCity: 'Oslo',
      payment: { method: 'card' },
      lines: [{ id: OTHER_ID, price: 5 }],
      stock: { north: { count: 3 } },
      label: 'Pens',
      meta: { gift: true, sizes: [1, 2] },
    });
  });

  it('fills a plain `id` field from `_id`', () => {
    class IdDto {
      @MapField() id: string;
    }
    expect(mapper.toPlain(load(), IdDto)).toEqual({ id: ID });
  });

  it('gives a nested path and a Map as Json or as a dictionary', () => {
    class FreeDto {
      @MapField(() => Json) address: unknown;
      @MapField(() => Json) labels: unknown;
      @MapFrom('address') @MapField(() => recordOf(String)) parts: Record<string, string>;
    }
    const address = { city: 'Oslo', doorCode: '1234' };
    expect(mapper.toPlain(load(), FreeDto)).toStrictEqual({
      address,
      labels: { en: 'Pens' },
      parts: address,
    });
  });

  it('gives a subdocument as a dictionary of its data', () => {
    class PartsDto {
      @MapField(() => recordOf(String)) payment: Record<string, string>;
    }
    const payment = { method: 'card', token: 'tok' };
    expect(mapper.toPlain(load({ payment }), PartsDto)).toEqual({ payment });
  });

  it('keeps a null or a missing nested path, and a null subdocument', () => {
    const pick = ['address', 'payment'];
    expect(mapper.toPlain(load(), OrderDto, { pick }).address).toEqual({ city: 'Oslo' });
    expect(mapper.toPlain(load({ address: null, payment: null }), OrderDto, { pick })).toEqual({
      address: null,
      payment: null,
    });
    expect(
      mapper.toPlain(load({ address: undefined, payment: undefined }), OrderDto, { pick }),
    ).toEqual({});
  });

  it('refuses a subdocument with no target, and an id where a DTO is declared', () => {
    class VagueDto {
      @MapField() payment: unknown;
      @MapField() address: unknown;
      @MapField(() => AddressDto) customer: AddressDto;
    }
    expect(issuesOf(() => mapper.toPlain(load(), VagueDto))).toEqual([
      'payment no_target',
      'address no_target',
      'customer invalid_value',
    ]);
  });

  it('gives a Decimal128 as a number only where no integer digit is lost', () => {
    class TotalDto {
      @MapField() total: number;
    }
    expect(mapper.map(load({ total: Types.Decimal128.fromString('19.90') }), TotalDto).total).toBe(
      19.9,
    );
    expect(
      issuesOf(() =>
        mapper.map(load({ total: Types.Decimal128.fromString('9007199254740993') }), TotalDto),
      ),
    ).toEqual(['total invalid_value']);
  });

  it("keeps a profile's rules, though it is not of the profile's class", () => {
    class OrderSchema {
      tags: string[];
    }
    const ruled = mapperWith((maps) =>
      maps
        .from(OrderSchema)
        .to(OrderDto)
        .field('label', ({ tags }) => tags.join()),
    );
    expect(ruled.toPlain(load(), OrderDto, { pick: ['label', 'refCode'] })).toEqual({
      label: 'rush',
      refCode: 'R1',
    });
  });
});

describe('mapInto on a Mongoose document', () => {
  class UpdateDto {
    @MapFrom('ref_code') reference?: string;
    @MapField(() => [String]) tags?: string[];
    @MapField(() => AddressDto) address?: AddressDto;
    @MapField(() => PaymentDto) payment?: PaymentDto;
    @MapField(() => Date) placedAt?: Date | null;
  }

  it('writes through its setters, so that only what was sent is saved', () => {
    const order = Order.hydrate(leanOrder());
    const sent = {
      reference: 'R2',
      tags: ['slow'],
      address: { city: 'Bergen' },
      payment: { method: 'bank', token: 'x' },
      placedAt: null,
      secret: 'x',
    };
    mapper.mapInto(sent, order, { from: UpdateDto });
    expect(JSON.parse(JSON.stringify(order.$getChanges()))).toEqual({
      $set: {
        ref_code: 'R2',
        tags: ['slow'],
        'address.city': 'Bergen',
        'payment.method': 'bank',
        placedAt: null,
      },
      $inc: { __v: 1 },
    });
  });

  it('fills a nested path that was missing', () => {
    const order = Order.hydrate(leanOrder({ address: undefined }));
    mapper.mapInto({ address: { city: 'Bergen' } }, order, { from: UpdateDto });
    expect(order.toObject().address).toEqual({ city: 'Bergen' });
    expect(order.isModified('address')).toBe(true);
  });

  it('marks nothing as modified after an issue', () => {
    const order = Order.hydrate(leanOrder());
    expect(
      issuesOf(() => mapper.mapInto({ reference: 'R2', tags: 'slow' }, order, { from: UpdateDto })),
    ).toEqual(['tags invalid_value']);
    expect(order.modifiedPaths()).toEqual([]);
  });
});
