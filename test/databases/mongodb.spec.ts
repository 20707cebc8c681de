import { Type } from 'class-transformer';
import mongoose, { Schema, Types } from 'mongoose';
import { diff, enumOf, Json, MapField, MapFrom } from 'nestjs-mapto/core';
import { issuesOf, mapperWith } from '../support/mapping.js';

// This file needs no server. A lean row is what the driver's own BSON parser gives.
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

describe('an update of a document', () => {
  const OTHER = HEX.replace('6', '7');
  const User = mongoose.model('User', new Schema({ name: String }));
  const Note = mongoose.model(
    'Note',
    new Schema({
      author: { type: Schema.Types.ObjectId, ref: 'User' },
      readers: [{ type: Schema.Types.ObjectId, ref: 'User' }],
      items: [new Schema({ text: String, secret: String })],
      review: { by: { type: Schema.Types.ObjectId, ref: 'User' }, notes: Schema.Types.Mixed },
      pinned: new Schema({ text: String, data: Schema.Types.Mixed }, { _id: false }),
      meta: Schema.Types.Mixed,
    }),
  );
  class IdDto {
    @MapField() _id: string;
  }
  class ItemDto extends IdDto {
    @MapField() text?: string;
  }
  class NoteDto {
    @MapField(() => IdDto) author?: IdDto;
    @MapField(() => [ItemDto], { collection: { key: '_id', unknown: 'refuse' } }) items?: ItemDto[];
  }
  class FlatDto {
    @MapFrom('author._id') authorId?: string;
    @MapFrom('readers._id') @MapField(() => [String]) readerIds?: string[];
  }
  class GuessedDto {
    @MapField() authorId?: string;
  }
  class VirtualDto {
    @MapFrom('author.id') authorId?: string;
    @MapFrom('readers.id') @MapField(() => [String]) readerIds?: string[];
  }
  const id = new Types.ObjectId(HEX);
  const load = () =>
    Note.hydrate({ author: id, readers: [id], items: [{ _id: id, text: 'a', secret: 's' }] });
  const changesOf = (document: mongoose.Document) =>
    JSON.parse(JSON.stringify(document.$getChanges())).$set;

  describe.each([false, true])('whose references are populated: %p', (isPopulated) => {
    it.each<[Function, object]>([
      [NoteDto, { author: { _id: OTHER } }],
      [FlatDto, { authorId: OTHER }],
      [VirtualDto, { authorId: OTHER }],
      [GuessedDto, { authorId: OTHER }],
    ])('moves one through %p, and leaves the old document alone', (from, body) => {
      const [note, author] = [load(), User.hydrate({ _id: id, name: 'Ada' })];
      if (isPopulated) note.set('author', author);
      mapper.mapInto(body, note, { from: from as never });
      expect(note.toObject({ depopulate: true }).author?.toHexString()).toBe(OTHER);
      expect(author.modifiedPaths()).toEqual([]);
    });
  });

  describe.each([FlatDto, VirtualDto])('through %p', (from) => {
    it('reads and writes a list of references by their ids', () => {
      const note = load();
      expect(mapper.toPlain(note, from)).toEqual({ authorId: HEX, readerIds: [HEX] });
      mapper.mapInto({ authorId: HEX, readerIds: [OTHER, HEX] }, note, { from });
      expect(changesOf(note)).toEqual({ readers: [OTHER, HEX] });
      expect(note.author?.toHexString()).toBe(HEX);
    });

    it('sets a reference that was missing, and clears one', () => {
      const set = mapper.mapInto({ authorId: OTHER }, Note.hydrate({}), { from });
      const cleared = mapper.mapInto({ authorId: null }, load(), { from });
      expect([changesOf(set).author, changesOf(cleared)]).toEqual([OTHER, { author: null }]);
    });
  });

  describe.each([false, true])('by `id`, where its references are populated: %p', (isPopulated) => {
    class ByIdDto {
      @MapField() id: string;
    }
    class ReviewDto {
      @MapField() by?: ByIdDto;
    }
    class ByIdsDto {
      @MapField() author?: ByIdDto;
      @MapField() review?: ReviewDto;
      @MapField(() => [ByIdDto], { collection: 'union' }) readers?: ByIdDto[];
      @MapField(() => [ByIdDto]) items?: ByIdDto[];
    }
    class TextsDto {
      @MapField(() => [String], { collection: 'union' }) readers?: string[];
    }
    function storedAfter(body: object, from: new () => object) {
      const [note, user] = [load(), User.hydrate({ _id: id })];
      note.set('review.by', id);
      if (isPopulated) note.set({ author: user, readers: [user] });
      mapper.mapInto(body, note, { from });
      return JSON.parse(JSON.stringify(note.toObject({ depopulate: true })));
    }

    it('stores each `id` as the `_id`', () => {
      const other = { id: OTHER };
      const body = { author: other, review: { by: other }, items: [other] };
      expect(storedAfter(body, ByIdsDto)).toMatchObject({
        author: OTHER,
        review: { by: OTHER },
        items: [{ _id: OTHER }],
      });
    });

    it('adds a reference only once', () => {
      expect(storedAfter({ readers: [{ id: HEX }, { id: OTHER }] }, ByIdsDto).readers).toEqual([
        HEX,
        OTHER,
      ]);
      expect(storedAfter({ readers: [HEX, OTHER] }, TextsDto).readers).toEqual([HEX, OTHER]);
    });
  });

  describe('inside a Mixed path or a subdocument', () => {
    class DataDto {
      @MapField() a?: number;
    }
    class PinnedDto {
      @MapField() data?: DataDto;
    }
    class InsideDto {
      @MapField() meta?: DataDto;
      @MapField() pinned?: PinnedDto;
    }
    class PathsDto extends InsideDto {
      @MapFrom('review.notes.a') reviewed?: number;
      @MapFrom('pinned.data.b') pin?: number;
      @MapFrom('pinned.text') text?: string;
    }
    const data = () => ({ a: 1, b: 1 });

    it.each<[object, new () => object, unknown]>([
      [{ meta: { a: 2 } }, InsideDto, { meta: { a: 2, b: 1 } }],
      [{ pinned: { data: { a: 2 } } }, InsideDto, { 'pinned.data': { a: 2, b: 1 } }],
      [{ reviewed: 2 }, PathsDto, { 'review.notes': { a: 2, b: 1 } }],
      [{ pin: 2 }, PathsDto, { 'pinned.data': { a: 1, b: 2 } }],
      [{ pinned: { data: { a: 2 } }, pin: 2 }, PathsDto, { 'pinned.data': { a: 2, b: 2 } }],
      [{ meta: { a: 1 } }, InsideDto, undefined],
    ])('saves what %j changes', (body, from, changes) => {
      const row = { meta: data(), pinned: { data: data() }, review: { notes: data() } };
      const note = Note.hydrate({ ...row, readers: [], items: [] });
      expect(changesOf(mapper.mapInto(body, note, { from }))).toEqual(changes);
    });

    it('fills a subdocument that was missing', () => {
      const note = mapper.mapInto({ text: 'new' }, load(), { from: PathsDto });
      expect(changesOf(note)).toEqual({ pinned: { text: 'new' } });
    });
  });

  it('reads the ids of a lean row whose references are populated', () => {
    const row = stored({ author: { _id: id }, readers: [{ _id: id }] });
    const sent = { authorId: HEX, readerIds: [HEX] };
    expect(mapper.toPlain([row, row], [VirtualDto])).toEqual([sent, sent]);
  });

  it('does not add to a list that the query left out', () => {
    const note = Note.hydrate({ _id: id }, { author: 1 });
    const update = () => mapper.mapInto({ items: [{ text: 'b' }] }, note, { from: NoteDto });
    expect([issuesOf(update), note.modifiedPaths()]).toEqual([['items not_loaded'], []]);
  });

  it('matches subdocuments by `_id`, and refuses an unknown one', () => {
    const note = load();
    const update = (_id: string) =>
      mapper.mapInto({ items: [{ _id, text: 'b' }] }, note, { from: NoteDto });
    expect(issuesOf(() => update(OTHER))).toEqual(['items[0] invalid_value']);
    expect(update(HEX).toObject().items).toEqual([{ _id: id, text: 'b', secret: 's' }]);
  });
});
