import { DateOnly, MapField, MapFrom, type Mapper } from 'nestjs-mapto';

/** All that a database holds, read back with no mapper and no entity. */
export interface Shop {
  /** By id, from 1. */
  kiosks: Kiosk[];
  /** Their names by id, from 1. */
  clerks: string[];
}

export interface Kiosk {
  title: string;
  /** A calendar day. */
  opens: string | null;
  /** Bytes, in hex. */
  photo: string | null;
  zones: string[] | null;
  limits: { day?: number; week?: number } | null;
  /** Its own rows. Their ids count on from one kiosk to the next. No query selects `token` unasked. */
  readers: { label: string; token: string | null }[];
  /** Ids of clerks. */
  owner: number | null;
  crew: number[];
}

export const seed = (): Shop => ({
  kiosks: [
    {
      title: 'North',
      opens: '2030-01-01',
      photo: '010203',
      zones: ['a', 'b'],
      limits: { day: 1, week: 5 },
      readers: [
        { label: 'door', token: 't1' },
        { label: 'till', token: 't2' },
      ],
      owner: 1,
      crew: [1, 2],
    },
    {
      title: 'South',
      opens: '2030-02-02',
      photo: '04',
      zones: ['z'],
      limits: { day: 9, week: 9 },
      readers: [{ label: 'hatch', token: 't3' }],
      owner: 2,
      crew: [2],
    },
  ],
  clerks: ['Ada', 'Bo', 'Cy'],
});

/**
 * `whole`: everything. `usual`: all but `zones`, `limits` and the readers' `token`.
 * `bare`: only the key and `title`. `filtered`: as `whole`, with no clerk but Bo.
 */
export type Loading = 'whole' | 'usual' | 'bare' | 'filtered';

export type Dto = new () => object;

/** The first kiosk, loaded. */
export interface Session {
  update(mapper: Mapper, body: object, from: Dto): void;
  save(): Promise<unknown>;
  /** What the ORM has marked as changed, where it keeps such marks. */
  changes?(): unknown[];
}

/** One ORM on one database. */
export interface Store {
  /** The class that a profile names for a kiosk. */
  entity: Function;
  /** For each way to load that the ORM has, the edits that must be refused with `not_loaded`. */
  refuses: Partial<Record<Loading, string[]>>;
  /** The edits that the ORM's save does not store, and that must be warned of. */
  unsaved: string[];
  /** An id as a client sends it. */
  key: (id: number) => unknown;
  write(shop: Shop): Promise<void>;
  read(): Promise<Shop>;
  open(loading: Loading): Promise<Session>;
  /** Maps an instance of a DTO to a new row, and saves that. */
  create(mapper: Mapper, dto: object): Promise<unknown>;
  /** Loads the first kiosk whole, for a response. */
  load(): Promise<object>;
}

class LimitsEdit {
  @MapField() day?: number;
}

class ReaderEdit {
  @MapField() id?: string | number;
  @MapField() label?: string;
}

class ClerkEdit {
  @MapField() id?: string | number;
  @MapField() name?: string;
}

export class KioskEdit {
  @MapField() id?: string | number;
  @MapField() title?: string;
  @MapField(() => DateOnly) opens?: string | null;
  @MapField() photo?: string;
  @MapField(() => [String], { collection: 'append' }) zones?: string[];
  @MapField(() => LimitsEdit) limits?: LimitsEdit | null;
  @MapField(() => [ReaderEdit], { collection: { key: 'id' } }) readers?: ReaderEdit[];
  @MapField(() => ClerkEdit) owner?: ClerkEdit | null;
  @MapField(() => [ClerkEdit], { collection: 'union' }) crew?: ClerkEdit[];
}

/** The same columns, declared in the other ways that there are. */
export class FlatEdit {
  @MapField() opens?: Date;
  @MapField(() => [String]) zones?: string[];
  @MapFrom('limits.week') weekly?: number;
  @MapFrom('owner.id') ownerId?: string | number;
  @MapField(() => [ReaderEdit], { collection: { key: 'id', removeOrphans: true } })
  readers?: ReaderEdit[];
}

export interface Edit {
  from: Dto;
  body: (key: Store['key']) => object;
  /** The same change, written by hand. */
  byHand: (kiosk: Kiosk, shop: Shop) => unknown;
}

const edit = (from: Dto, body: Edit['body'], byHand: Edit['byHand']): Edit => ({
  from,
  body,
  byHand,
});
const GATE = { label: 'gate', token: null };

export const EDITS: Record<string, Edit> = {
  'a column': edit(
    KioskEdit,
    () => ({ title: 'East' }),
    (kiosk) => (kiosk.title = 'East'),
  ),
  'its own key': edit(
    KioskEdit,
    (key) => ({ id: key(1) }),
    () => {},
  ),
  "another row's key": edit(
    KioskEdit,
    (key) => ({ id: key(2), title: 'East' }),
    (kiosk) => (kiosk.title = 'East'),
  ),
  'a day': edit(
    KioskEdit,
    () => ({ opens: '2031-06-01' }),
    (kiosk) => (kiosk.opens = '2031-06-01'),
  ),
  'a day as a Date': edit(
    FlatEdit,
    () => ({ opens: '2031-12-31' }),
    (kiosk) => (kiosk.opens = '2031-12-31'),
  ),
  'no day': edit(
    KioskEdit,
    () => ({ opens: null }),
    (kiosk) => (kiosk.opens = null),
  ),
  bytes: edit(
    KioskEdit,
    () => ({ photo: '/wAQ' }),
    (kiosk) => (kiosk.photo = 'ff0010'),
  ),
  'an appended zone': edit(
    KioskEdit,
    () => ({ zones: ['c'] }),
    (kiosk) => kiosk.zones?.push('c'),
  ),
  'replaced zones': edit(
    FlatEdit,
    () => ({ zones: ['c'] }),
    (kiosk) => (kiosk.zones = ['c']),
  ),
  'a nested limit': edit(
    KioskEdit,
    () => ({ limits: { day: 2 } }),
    (kiosk) => (kiosk.limits = { day: 2, week: 5 }),
  ),
  'a dotted limit': edit(
    FlatEdit,
    () => ({ weekly: 6 }),
    (kiosk) => (kiosk.limits = { day: 1, week: 6 }),
  ),
  'no limits': edit(
    KioskEdit,
    () => ({ limits: null }),
    (kiosk) => (kiosk.limits = null),
  ),
  'a new reader': edit(
    KioskEdit,
    () => ({ readers: [{ label: 'gate' }] }),
    (kiosk) => kiosk.readers.push(GATE),
  ),
  'an edited reader': edit(
    KioskEdit,
    (key) => ({ readers: [{ id: key(2), label: 'desk' }] }),
    (kiosk) => (kiosk.readers[1].label = 'desk'),
  ),
  'a new and an edited reader': edit(
    KioskEdit,
    (key) => ({ readers: [{ label: 'gate' }, { id: key(2), label: 'desk' }] }),
    (kiosk) => kiosk.readers.splice(1, 1, { label: 'desk', token: 't2' }, GATE),
  ),
  'a removed reader': edit(
    FlatEdit,
    (key) => ({ readers: [{ id: key(2) }] }),
    (kiosk) => kiosk.readers.shift(),
  ),
  'another owner': edit(
    KioskEdit,
    (key) => ({ owner: { id: key(3) } }),
    (kiosk) => (kiosk.owner = 3),
  ),
  'another owner by id': edit(
    FlatEdit,
    (key) => ({ ownerId: key(3) }),
    (kiosk) => (kiosk.owner = 3),
  ),
  "the owner's name": edit(
    KioskEdit,
    () => ({ owner: { name: 'Ida' } }),
    (_, shop) => (shop.clerks[0] = 'Ida'),
  ),
  'more crew': edit(
    KioskEdit,
    (key) => ({ crew: [{ id: key(1) }, { id: key(3) }] }),
    (kiosk) => kiosk.crew.push(3),
  ),
};

export const LIMIT_EDITS = ['a nested limit', 'a dotted limit'];
export const READER_EDITS = [
  'a new reader',
  'an edited reader',
  'a new and an edited reader',
  'a removed reader',
];
