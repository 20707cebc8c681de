import mongoose, { Schema, Types } from 'mongoose';
import { Json, MapField, MapFrom, recordOf } from 'nestjs-mapto';
import { withWarnings } from '../adoption/support.js';
import { issuesOf, mapperWith } from '../support/mapping.js';
import { addressOf } from './addresses.js';

const HIDDEN = { type: String, select: false };
const hash = (pin: string): string => `hash(${pin})`;

const connection = mongoose.createConnection(`${addressOf('MONGODB')}/parts`);
const Guard = connection.model('Guard', new Schema({ name: String }));
const Vault = connection.model(
  'Vault',
  new Schema({
    pin: { type: String, set: hash },
    lock: { hint: String, seed: HIDDEN, dial: { turns: Number, code: HIDDEN }, scan: Buffer },
    alarm: { tone: String, data: Schema.Types.Mixed },
    door: new Schema({ colour: String, key: HIDDEN }, { _id: false }),
    rooms: [
      new Schema({
        name: String,
        plan: Buffer,
        boxes: [new Schema({ label: String, code: HIDDEN })],
      }),
    ],
    shelves: { type: Map, of: new Schema({ label: String, code: String }, { _id: false }) },
    meta: Schema.Types.Mixed,
    log: [String],
    badge: { type: Buffer, set: (digits: string) => Buffer.from(digits, 'hex') },
    chief: { type: Schema.Types.ObjectId, ref: 'Guard' },
    guards: [{ type: Schema.Types.ObjectId, ref: 'Guard' }],
  }),
);
beforeAll(() => connection.asPromise());
afterAll(() => connection.close());

const hex = (id: number): string => String(id).padStart(24, '0');
const id = (number: number) => new Types.ObjectId(hex(number));
const seed = (): Record<string, any> => ({
  _id: id(1),
  pin: 'hash(1)',
  lock: { seed: 's', dial: { code: 'c' } },
  alarm: { tone: 'low', data: { level: 1, zone: 2 } },
  door: { key: 'k' },
  rooms: [{ _id: id(2), name: 'hall', boxes: [{ _id: id(3), label: 'a', code: 'x' }] }],
  shelves: { top: { label: 'gold', code: 'g' } },
  meta: { a: 1, b: 2 },
  log: ['one', 'two', 'three'],
  guards: [id(7), id(8)],
  chief: id(7),
});

beforeEach(async () => {
  await Promise.all([Vault.collection.deleteMany(), Guard.collection.deleteMany()]);
  await Vault.collection.insertOne(seed());
  await Guard.collection.insertMany(
    [7, 8, 9].map((number) => ({ _id: id(number), name: `g${number}` })),
  );
});

class DialEdit {
  @MapField() turns?: number;
}
class LockEdit {
  @MapField() hint?: string;
  @MapField() scan?: string;
  @MapField() dial?: DialEdit;
}
class DoorEdit {
  @MapField() colour?: string;
}
class ItemEdit {
  @MapField() id?: string;
  @MapField() label?: string;
}
class RoomEdit {
  @MapField() id?: string;
  @MapField() name?: string;
  @MapField() plan?: string;
  @MapField(() => [ItemEdit], { collection: { key: 'id' } }) boxes?: ItemEdit[];
}
class MetaEdit {
  @MapField() a?: number;
}
class VaultEdit {
  @MapField() id?: string;
  @MapField() pin?: string;
  @MapField() badge?: string;
  @MapField() chief?: ItemEdit;
  @MapField() lock?: LockEdit;
  @MapField() door?: DoorEdit;
  @MapField() meta?: MetaEdit;
  @MapField(() => [RoomEdit], { collection: { key: 'id' } }) rooms?: RoomEdit[];
  @MapField(() => recordOf(ItemEdit), { collection: 'append' }) shelves?: Record<string, ItemEdit>;
  @MapField(() => [String], { collection: 'append' }) log?: string[];
  @MapField(() => [ItemEdit], { collection: { key: 'id', removeOrphans: true } })
  guards?: ItemEdit[];
}
class OtherEdit {
  @MapFrom('lock.dial.turns') turns?: number;
  @MapFrom('door.colour') colour?: string;
  @MapFrom('alarm.data.level') level?: number;
  @MapField(() => Json) meta?: object;
  @MapField(() => [String], { collection: 'union' }) log?: string[];
  @MapField(() => [String], { collection: 'union' }) guards?: string[];
}

type Load = () => PromiseLike<mongoose.Document>;
const find = () => Vault.findById(id(1)).orFail();
const select =
  (fields: string | Record<string, any>): Load =>
  () =>
    find().select(fields);
const filtered: Load = () => find().populate({ path: 'guards', match: { name: 'g8' } });
const matched = select({ rooms: { $elemMatch: { name: 'hall' } } });
const json = (value: unknown): unknown => JSON.parse(JSON.stringify(value));
const stored = async () => json(await Vault.collection.findOne({}, { projection: { __v: 0 } }));
const mapper = mapperWith(undefined, { ignoreWarnings: ['changed_key'] });
const box = { id: hex(4), label: 'b' };

it.each<[string, Load, new () => object, object, (vault: Record<string, any>) => unknown]>([
  [
    'a nested path that looks empty',
    find,
    VaultEdit,
    { lock: { hint: 'h' } },
    ({ lock }) => (lock.hint = 'h'),
  ],
  [
    'a path inside that',
    find,
    VaultEdit,
    { lock: { dial: { turns: 2 } } },
    ({ lock }) => (lock.dial.turns = 2),
  ],
  ['the same by an alias', find, OtherEdit, { turns: 2 }, ({ lock }) => (lock.dial.turns = 2)],
  [
    'a nested path that is not selected',
    select('pin'),
    VaultEdit,
    { lock: { hint: 'h' } },
    ({ lock }) => (lock.hint = 'h'),
  ],
  [
    'bytes in a nested path',
    find,
    VaultEdit,
    { lock: { scan: 'AQID' } },
    ({ lock }) => (lock.scan = 'AQID'),
  ],
  [
    'a subdocument that looks empty',
    find,
    VaultEdit,
    { door: { colour: 'red' } },
    ({ door }) => (door.colour = 'red'),
  ],
  ['the same by an alias', find, OtherEdit, { colour: 'red' }, ({ door }) => (door.colour = 'red')],
  [
    'a Mixed path beside another nested path',
    find,
    OtherEdit,
    { level: 5, turns: 2 },
    ({ alarm, lock }) => ([alarm.data.level, lock.dial.turns] = [5, 2]),
  ],
  [
    'Json over a part of a Mixed path',
    select('meta.a'),
    OtherEdit,
    { meta: { c: 3 } },
    (vault) => (vault.meta = { c: 3 }),
  ],
  [
    'an item in a list inside a list',
    find,
    VaultEdit,
    { rooms: [{ id: hex(2), boxes: [box] }] },
    ({ rooms }) => rooms[0].boxes.push({ _id: id(4), label: 'b' }),
  ],
  [
    'bytes in a new item',
    find,
    VaultEdit,
    { rooms: [{ id: hex(5), plan: 'AQID' }] },
    ({ rooms }) => rooms.push({ _id: id(5), plan: 'AQID', boxes: [] }),
  ],
  [
    'an entry of a Map',
    find,
    VaultEdit,
    { shelves: { low: { label: 'tin' } } },
    ({ shelves }) => (shelves.low = { label: 'tin' }),
  ],
  [
    'the item that `$elemMatch` found',
    matched,
    VaultEdit,
    { rooms: [{ id: hex(2), name: 'den' }] },
    ({ rooms }) => (rooms[0].name = 'den'),
  ],
  [
    'text for bytes behind a setter',
    find,
    VaultEdit,
    { badge: '0102' },
    (vault) => (vault.badge = 'AQI='),
  ],
  [
    'an item after a slice',
    select({ log: { $slice: -1 } }),
    VaultEdit,
    { log: ['four'] },
    ({ log }) => log.push('four'),
  ],
  [
    'ids beside filtered ones',
    filtered,
    OtherEdit,
    { guards: [hex(7), hex(9)] },
    ({ guards }) => guards.push(id(9)),
  ],
  [
    'a removal beside filtered ones',
    filtered,
    VaultEdit,
    { guards: [] },
    ({ guards }) => guards.pop(),
  ],
])('saves %s, and nothing else', async (_, load, from, body, byHand) => {
  await mapper.mapInto(body, await load(), { from }).save();
  const wanted = seed();
  byHand(wanted);
  expect(await stored()).toEqual(json(wanted));
});

it.each<[string, Load, new () => object, object]>([
  ['meta', select('meta.b'), VaultEdit, { meta: { a: 5 } }],
  ['door', select('-door'), VaultEdit, { door: { colour: 'red' } }],
  ['door.colour', select('pin'), OtherEdit, { colour: 'red' }],
  ['alarm.data.level', select('alarm.tone'), OtherEdit, { level: 5 }],
  ['shelves', select('shelves.top.label'), VaultEdit, { shelves: { low: { label: 'tin' } } }],
  ['log', select({ log: { $slice: -1 } }), OtherEdit, { log: ['one'] }],
  ['rooms', select('rooms.name'), VaultEdit, { rooms: [{ id: hex(2), name: 'den' }] }],
  ['rooms', find, VaultEdit, { rooms: [{ id: hex(2), boxes: [box] }, { name: 'den' }] }],
  ['rooms', matched, VaultEdit, { rooms: [{ id: hex(5), name: 'den' }] }],
  ['guards', filtered, VaultEdit, { guards: [{ id: hex(9) }] }],
])('refuses to write %s from a part of it', async (path, load, from, body) => {
  const vault = await load();
  expect(issuesOf(() => mapper.mapInto(body, vault, { from }))).toEqual([`${path} not_loaded`]);
  expect(vault.modifiedPaths()).toEqual([]);
  await vault.save();
  expect(await stored()).toEqual(json(seed()));
});

it('guards a document that is updated as another class', async () => {
  class Shape {
    meta: MetaEdit;
  }
  const vault = await select('meta.b')();
  expect(
    issuesOf(() => mapper.mapInto({ meta: { a: 5 } }, vault, { from: VaultEdit, to: Shape })),
  ).toEqual(['meta not_loaded']);
  await mapper.mapInto({ meta: { a: 5 } }, await find(), { from: VaultEdit, to: Shape }).save();
  expect(await stored()).toMatchObject({ meta: { a: 5, b: 2 } });
});

it('warns of fields that are sent beside the id of a reference', async () => {
  const warningsOf = async (chief: object) => {
    const vault = await find();
    return withWarnings(() => mapperWith().mapInto({ chief }, vault, { from: VaultEdit }))[1];
  };
  expect(await warningsOf({ id: hex(8) })).toEqual([]);
  expect(await warningsOf({ id: hex(8), label: 'x' })).toEqual(['model.chief unsaved_change']);
});

it('appends beside another writer', async () => {
  const [first, second] = [await find(), await find()];
  await mapper.mapInto({ log: ['a'] }, first, { from: VaultEdit }).save();
  await mapper.mapInto({ log: ['b'] }, second, { from: VaultEdit }).save();
  expect(await stored()).toMatchObject({ log: ['one', 'two', 'three', 'a', 'b'] });
});

it('gives a key to a new document, and to none that was loaded without its own', async () => {
  expect(mapper.mapInto({ id: hex(6) }, new Vault(), { from: VaultEdit }).id).toBe(hex(6));
  expect(
    mapper.mapInto({ id: hex(6) }, await select('-_id')(), { from: VaultEdit })._id,
  ).toBeUndefined();
});

it('takes back an update and its hook with no setter, and keeps the changes made before it', async () => {
  const vetoing = mapperWith((maps) =>
    maps
      .from(VaultEdit)
      .to(Vault)
      .after((vault) => {
        vault.set('alarm.tone', 'high');
        throw new Error('Vetoed');
      }),
  );
  const vault = await find();
  vault.log.push('mine');
  const body = {
    pin: '2',
    log: ['theirs'],
    meta: { a: 5 },
    lock: { hint: 'h' },
    shelves: { top: { label: 'lead' } },
    rooms: [{ id: hex(2), boxes: [box] }],
  };
  const before = json(vault);
  expect(issuesOf(() => vetoing.mapInto(body, vault, { from: VaultEdit }))).toEqual([
    'write_failed',
  ]);
  expect([json(vault), vault.modifiedPaths()]).toEqual([before, ['log']]);
  await vault.save();
  expect(await stored()).toEqual(json({ ...seed(), log: ['one', 'two', 'three', 'mine'] }));
});
