import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import mongoose, { Types } from 'mongoose';
import { LIMIT_EDITS, type Loading, READER_EDITS } from '../orms/conformance/shop.js';
import { describeStore } from '../orms/conformance/suite.js';
import { addressOf } from './addresses.js';

const REFERENCE = () => ({ type: mongoose.Schema.Types.ObjectId, ref: 'Clerk' });

@Schema()
class Reader {
  @Prop() label: string;
  @Prop({ select: false }) token: string;
}

@Schema()
class Kiosk {
  @Prop() title: string;
  @Prop() opens: Date;
  @Prop() photo: Buffer;
  @Prop({ type: [String], select: false }) zones: string[];
  @Prop({ type: Object, select: false }) limits: object;
  @Prop([SchemaFactory.createForClass(Reader)]) readers: Reader[];
  @Prop(REFERENCE()) owner: Types.ObjectId;
  @Prop([REFERENCE()]) crew: Types.ObjectId[];
}

const connection = mongoose.createConnection(`${addressOf('MONGODB')}/conformance`);
const Clerks = connection.model('Clerk', new mongoose.Schema({ name: String }));
const Kiosks = connection.model('Kiosk', SchemaFactory.createForClass(Kiosk));
beforeAll(() => connection.asPromise());
afterAll(() => connection.close());

const key = (id: number): string => String(id).padStart(24, '0');
const idOf = (id: number) => new Types.ObjectId(key(id));
const numberOf = (id: Types.ObjectId): number => Number(id.toHexString());

function load(loading: Loading = 'whole') {
  const query = Kiosks.findById(key(1)).orFail();
  if (loading === 'bare') return query.select('title').exec();
  if (loading !== 'usual') void query.select('+zones +limits +readers.token');
  const match = loading === 'filtered' ? { name: 'Bo' } : undefined;
  return query.populate({ path: 'owner crew', match }).exec();
}

const UNSELECTED = ['an appended zone', ...LIMIT_EDITS];

describe('Mongoose on MongoDB', () =>
  describeStore({
    entity: Kiosk,
    refuses: {
      whole: [],
      usual: [...UNSELECTED, 'a new and an edited reader'],
      bare: [...UNSELECTED, ...READER_EDITS, "the owner's name", 'more crew'],
      filtered: ["the owner's name"],
    },
    unsaved: ["the owner's name"],
    key,
    async write({ kiosks, clerks }) {
      let readerId = 0;
      await Promise.all([Kiosks.collection.deleteMany(), Clerks.collection.deleteMany()]);
      await Clerks.collection.insertMany(clerks.map((name, at) => ({ _id: idOf(at + 1), name })));
      await Kiosks.collection.insertMany(
        kiosks.map((kiosk, at) => ({
          ...kiosk,
          _id: idOf(at + 1),
          __v: 0,
          opens: new Date(kiosk.opens as string),
          photo: Buffer.from(kiosk.photo as string, 'hex'),
          readers: kiosk.readers.map((reader) => ({ _id: idOf(++readerId), ...reader })),
          owner: idOf(kiosk.owner as number),
          crew: kiosk.crew.map(idOf),
        })),
      );
    },
    async read() {
      const [kiosks, clerks] = await Promise.all(
        [Kiosks, Clerks].map(({ collection }) => collection.find().sort('_id').toArray()),
      );
      return {
        kiosks: kiosks.map(({ title, opens, photo, zones, limits, readers, owner, crew }) => ({
          title,
          zones,
          limits,
          opens: opens?.toISOString().replace('T00:00:00.000Z', '') ?? null,
          photo: photo.toString('hex'),
          readers: (readers as { label: string; token?: string }[]).map(
            ({ label, token = null }) => ({
              label,
              token,
            }),
          ),
          owner: owner ? numberOf(owner) : null,
          crew: crew.map(numberOf),
        })),
        clerks: clerks.map(({ name }) => name),
      };
    },
    load,
    async open(loading) {
      const kiosk = await load(loading);
      return {
        update: (mapper, body, from) => mapper.mapInto(body, kiosk, { from }),
        save: () => kiosk.save(),
        changes: () => [
          ...kiosk.modifiedPaths(),
          ...((kiosk.owner as unknown as mongoose.Document)?.modifiedPaths?.() ?? []),
        ],
      };
    },
    create: (mapper, dto) => mapper.map(dto, Kiosks).save(),
  }));
