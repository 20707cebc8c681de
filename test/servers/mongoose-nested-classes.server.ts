import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import mongoose, { Types } from 'mongoose';
import { MapField, MapFrom, MapIgnore } from 'nestjs-mapto';
import { mapperWith } from '../support/mapping.js';
import { addressOf } from './addresses.js';

const hash = (pin: string): string => `hash(${pin})`;

@Schema()
class Seat {
  @Prop() declare label: string;
  @Prop({ set: hash }) pin: string;
  @Prop() scan: Buffer;
  @Prop({ default: 5 }) @MapIgnore() price: number;
}

/** It has no decorator of ours, but what it holds has. */
@Schema()
class Coach {
  @Prop() name: string;
  @Prop([Seat]) seats: Seat[];
}

const CoachSchema = SchemaFactory.createForClass(Coach).add({ extra: String } as never);

@Schema()
class Train {
  @Prop({ type: [CoachSchema] }) coaches: Coach[];
  @Prop({ type: SchemaFactory.createForClass(Seat) }) cab: Seat;
  @Prop() spare: Seat;
}

const connection = mongoose.createConnection(`${addressOf('MONGODB')}/nested-classes`);
const Trains = connection.model('Train', SchemaFactory.createForClass(Train));
beforeAll(() => connection.asPromise());
afterAll(() => connection.close());

class SeatEdit {
  @MapField() id?: string;
  @MapField() label?: string;
  @MapField() pin?: string;
  @MapField() scan?: string;
  @MapField() price?: number;
}
class CoachEdit {
  @MapField() id?: string;
  @MapField() extra?: string;
  @MapField(() => [SeatEdit], { collection: { key: 'id' } }) seats?: SeatEdit[];
}
class TrainEdit {
  @MapField(() => [CoachEdit], { collection: { key: 'id' } }) coaches?: CoachEdit[];
  @MapField() cab?: SeatEdit;
  @MapField() spare?: SeatEdit;
}
class FlatEdit {
  @MapFrom('cab.label') label?: string;
  @MapFrom('cab.price') price?: number;
}

const hex = (id: number): string => String(id).padStart(24, '0');
const id = (number: number) => new Types.ObjectId(hex(number));
const mapper = mapperWith();
const stored = async () => JSON.parse(JSON.stringify(await Trains.collection.findOne()));
const sent = { label: 'b', pin: '1', scan: 'AQID', price: 0 };
const newSeat = { _id: expect.any(String), label: 'b', pin: 'hash(1)', scan: 'AQID', price: 5 };

beforeEach(() => Trains.collection.deleteMany());

async function patch(from: new () => object, body: object) {
  await Trains.collection.insertOne({
    coaches: [{ _id: id(1), name: 'first', seats: [{ _id: id(2), label: 'a', price: 9 }] }],
    cab: { _id: id(3), label: 'a', price: 9 },
  });
  await mapper.mapInto(body, await Trains.findOne().orFail(), { from }).save();
  return stored();
}

describe('what a nested @Schema class ignores', () => {
  it('stays in a stored subdocument', async () => {
    const coaches = [{ id: hex(1), seats: [{ id: hex(2), ...sent }] }];
    const train = await patch(TrainEdit, { coaches, cab: sent });
    expect([train.coaches, train.cab]).toEqual([
      [{ _id: hex(1), name: 'first', seats: [{ ...newSeat, _id: hex(2), price: 9 }] }],
      { ...newSeat, _id: hex(3), price: 9 },
    ]);
  });

  it('stays behind an alias', async () => {
    const { cab } = await patch(FlatEdit, sent);
    expect(cab).toEqual({ _id: hex(3), label: 'b', price: 9 });
  });

  it('is not written to a new subdocument', async () => {
    const coaches = [
      { id: hex(1), seats: [{ id: hex(4), ...sent }] },
      { id: hex(5), extra: 'x', seats: [sent] },
    ];
    const train = await patch(TrainEdit, { coaches, spare: sent });
    expect([train.coaches[0].seats[1], train.coaches[1], train.spare]).toEqual([
      { ...newSeat, _id: hex(4) },
      { _id: hex(5), extra: 'x', seats: [newSeat] },
      newSeat,
    ]);
  });

  it.each<[string, new () => object]>([
    ['class', Train],
    ['model', Trains],
  ])('is not written to a new document that is mapped to its %s', async (_, target) => {
    const body = { coaches: [{ seats: [sent] }], cab: sent, spare: sent };
    await Trains.create(mapper.map(body, target, { from: TrainEdit }));
    const { coaches, cab, spare } = await stored();
    expect([coaches[0].seats, cab, spare]).toEqual([[newSeat], newSeat, newSeat]);
  });
});
