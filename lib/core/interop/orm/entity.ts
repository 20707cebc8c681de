import { expected, type Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import type { Fields } from '../../values/kinds.js';

// All that the mapper asks of an ORM. Each ORM has one file that gives an `Entity` for its classes.

/** Columns that hold the key of a relation which the entity also holds as an object. */
export interface ForeignKey {
  /** Where the related object is kept. */
  readonly relation: string;
  readonly related: Class;
  readonly columns: readonly { readonly own: string; readonly referenced: string }[];
  /** Whether the columns hold the whole primary key of the related row. */
  readonly namesRow: boolean;
  /** False for a property that only shows the key, which a save does not read. */
  readonly isStored: boolean;
}

/** How a column takes what JSON carries as text. A day is text, or a Date at that zone's midnight. */
export type ColumnForm = 'bytes' | 'day text' | 'host day' | 'utc day';

export type ToColumn = (form: ColumnForm | undefined, value: unknown) => unknown;

/** Each column and relation by name. A relation has a thunk for its class, or for a list of it. */
export type Members = ReadonlyMap<string, (() => unknown) | undefined>;

/** What an ORM knows about one class. */
export interface Entity {
  /** Empty where the class shows its members by itself, as fields or accessors. */
  readonly members: Members;
  readonly primaryKey: readonly string[];
  readonly rows?: Rows;
  foreignKeys?(): readonly ForeignKey[];
  /**
   * Whether a relation holds rows that belong to their parent and whose keys the application chooses.
   * Under a new parent those are new too, though they come with a key.
   */
  holdsOwnRows?(name: string): boolean;
  /** Whether a reference is stored as the other row's id itself, or as a list of such ids. */
  holdsBareId?(name: string): boolean;
  columnForm?(name: string): ColumnForm | undefined;
  /** The class that the application wrote, where the ORM made this one from it. */
  declaringClass?(): Class | undefined;
  /** The members whose update must be watched, beside the primary key. */
  watchedMembers?(): readonly string[];
}

/**
 * How much of a member's stored value a row holds.
 * `fields`: some of its fields or items' fields are left out, and the ORM can save the others alone.
 * `items`: some items of the list are left out.
 * `unknown`: nothing, but the row may be new, and then there is nothing to lose.
 */
export type Loaded = 'all' | 'fields' | 'items' | 'none' | 'unknown';

/** What a row's save stores of a relation: the related rows too, only which rows they are, or neither. */
export type Saved = 'rows' | 'link' | 'nothing';

/** Data that the ORM saves only if it is told of a change, since no setter sees an edit inside it. */
export interface OpaqueData {
  readonly value: unknown;
  markChanged(): void;
}

/** How to update the objects of an ORM that saves what it has loaded. */
export interface Rows {
  /** Whether a save finds this row by the key that it holds at that time. */
  isSavedByKey(row: Fields): boolean;
  /** `root` is the object that the update was given. */
  loaded(row: Fields, name: string, root: unknown): Loaded;
  /** Undefined for a member that is no relation. */
  saved(row: Fields, name: string): Saved | undefined;
  /** Whether a save leaves the stored value as it is when the member is null. */
  ignoresNull?(name: string): boolean;
  /** The value in the form that the ORM takes, with the rows that it names. */
  accept?(row: Fields, name: string, value: unknown, toColumn: ToColumn): unknown;
  /**
   * Every object that writing to the row may change, but for any that are `kept` already.
   * Putting their properties back undoes the write.
   */
  stateOf?(row: Fields, kept: ReadonlySet<object> | undefined): Iterable<object>;
  opaqueData?(row: Fields, name: string): OpaqueData[];
}

/** A list that an ORM watches, and that is therefore changed in place. */
export interface WatchedList {
  readonly owner: Fields;
  /** The primary key of its items, where the list takes an object with only that for a reference. */
  readonly itemKey: readonly string[];
  /** Whether even a replacement must go through `change`. */
  readonly isPermanent: boolean;
  /** The items in the form that `change` takes. */
  accept(items: readonly unknown[], toColumn: ToColumn): unknown[];
  /** Makes the list hold `items`, with the least change. `isUnique`: no row may be in it twice. */
  change(items: readonly unknown[], isUnique: boolean): void;
}

export const NO_MEMBERS: Members = new Map();

export const PART_NOT_LOADED: Problem = expected(
  'the stored value to be loaded whole, as a save would put the update in its place',
  'Select or load it in the query. On a new entity that has its key, set it to [] or null first.',
  'not_loaded',
);
