import { type Class, instantiate, isPlainObject } from '../../values/class.js';
import { type Fields, isNil, isObject } from '../../values/kinds.js';
import {
  type ColumnForm,
  type Entity,
  NO_MEMBERS,
  type Rows,
  type ToColumn,
  type WatchedList,
} from './entity.js';

interface Property {
  kind?: string;
  targetMeta?: Metadata;
  runtimeType?: string;
  columnTypes?: string[];
  autoincrement?: boolean;
  /** Of an embedded object: whether it is stored as one JSON column. */
  object?: boolean;
  array?: boolean;
}

interface Metadata {
  class: Class;
  primaryKeys?: string[];
  properties: Record<string, Property | undefined>;
}

interface Manager {
  getReference(type: unknown, key: unknown): object;
  getUnitOfWork(): { getOrphanRemoveStack(): Set<object> };
}

interface Row extends Fields {
  __meta: Metadata;
  __helper?: {
    __em?: Manager;
    __managed?: boolean;
    /** Only an entity that was new has it. */
    __identifier?: unknown;
    __loadedProperties: Set<string>;
    /** The values behind the accessors of its relations. */
    __data: Fields;
  };
}

interface Reference extends Fields {
  unwrap(): unknown;
}

interface Collection extends Fields {
  owner: Row;
  property: Property;
  items: Set<unknown>;
  isInitialized(): boolean;
  isPartial?(): boolean;
  set(items: readonly unknown[]): void;
  add(items: readonly unknown[]): void;
  remove(items: readonly unknown[]): void;
}

export function isMikroEntity(value: Fields): boolean {
  return value.__meta !== undefined && !Object.hasOwn(value, '__meta');
}

/** An unloaded one holds an entity that has only its id. */
export function isMikroReference(value: Fields): value is Reference {
  return typeof value.unwrap === 'function' && typeof value.isInitialized === 'function';
}

export function isMikroCollection(value: unknown): value is Collection {
  return (
    isObject(value) &&
    typeof value.getItems === 'function' &&
    typeof value.isInitialized === 'function'
  );
}

function isRelation({ kind }: Property): boolean {
  return kind?.includes(':') === true;
}

function formOf(property: Property | undefined): ColumnForm | undefined {
  const { runtimeType, columnTypes } = property ?? {};
  if (columnTypes?.[0] === 'date') return runtimeType === 'Date' ? 'utc day' : 'day text';
  return runtimeType === 'Buffer' || runtimeType === 'Uint8Array' ? 'bytes' : undefined;
}

/** MikroORM inserts every entity that it did not load, and takes nothing but entities for related rows. */
function accept(
  manager: Manager | undefined,
  property: Property | undefined,
  value: unknown,
  toColumn: ToColumn,
): unknown {
  const target = property?.targetMeta;
  if (target === undefined || !isRelation(property as Property))
    return toColumn(formOf(property), value);
  if (Array.isArray(value)) return value.map((item) => accept(manager, property, item, toColumn));
  if (!isObject(value) || isMikroReference(value) || (value as Row).__helper?.__em !== undefined)
    return value;
  const { primaryKeys = [] } = target;
  const onlyNames =
    primaryKeys.every((name) => !isNil(value[name])) &&
    Object.keys(value).every((name) => primaryKeys.includes(name) || value[name] === undefined);
  const parts = primaryKeys.map((name) => value[name]);
  if (onlyNames && manager)
    return manager.getReference(target.class, parts.length === 1 ? parts[0] : parts);
  // An entity that is not stored yet has no manager. `flush` then resolves the bare key.
  if (onlyNames && property?.kind?.endsWith(':1'))
    return Object.fromEntries(primaryKeys.map((name) => [name, value[name]]));
  if (onlyNames || !isPlainObject(value)) return value;
  const created = instantiate(target.class);
  for (const [name, part] of Object.entries(value)) {
    const [old, accepted] = [
      created[name],
      accept(manager, target.properties[name], part, toColumn),
    ];
    if (isMikroCollection(old) && Array.isArray(accepted)) old.set(accepted);
    else created[name] = accepted;
  }
  return created;
}

function* ownState(row: Row): Iterable<object> {
  yield row;
  if (row.__helper) yield* [row.__helper, row.__helper.__data];
  for (const value of Object.values(row)) if (isMikroCollection(value)) yield* [value, value.items];
}

/** A change of a relation is carried to its other side, and may mark a row for removal. */
function* stateOf(row: Row): Iterable<object> {
  yield* ownState(row);
  for (const value of Object.values(row.__helper?.__data ?? {})) {
    const related = isObject(value) && isMikroReference(value) ? value.unwrap() : value;
    if (isObject(related) && '__helper' in related) yield* ownState(related as Row);
  }
  const manager = row.__helper?.__em;
  if (manager) yield manager.getUnitOfWork().getOrphanRemoveStack();
}

function isStored({ __helper: helper }: Row): boolean {
  return helper?.__managed === true;
}

/** A save skips the columns that a new embedded object lacks, so only what that starts with does harm. */
function isSavedInParts({ kind, object, array, targetMeta }: Property): boolean {
  if (kind !== 'embedded' || object || array || targetMeta === undefined) return false;
  return Object.values(instantiate(targetMeta.class)).every((part) => part === undefined);
}

const ROWS: Rows = {
  // `flush` takes a new key for a renaming, which only a key that the application chooses can be.
  isSavedByKey: (row: Row) =>
    isStored(row) &&
    (row.__meta.primaryKeys ?? []).some((name) => row.__meta.properties[name]?.autoincrement),
  loaded(row: Row, name) {
    const [helper, property, value] = [row.__helper, row.__meta.properties[name], row[name]];
    if (isMikroCollection(value)) return value.isPartial?.() ? 'items' : 'all';
    if (value !== undefined || property === undefined || !isStored(row)) return 'all';
    const isEmpty = helper?.__identifier !== undefined || helper?.__loadedProperties.has(name);
    return isEmpty || isSavedInParts(property) ? 'all' : 'none';
  },
  saved(row: Row, name) {
    const property = row.__meta.properties[name];
    return property && isRelation(property) ? 'rows' : undefined;
  },
  accept: (row: Row, name, value, toColumn) =>
    accept(row.__helper?.__em, row.__meta.properties[name], value, toColumn),
  stateOf,
};

/** A class has its metadata once MikroORM has discovered it. */
export function mikroEntity(type: Class): Entity | undefined {
  const metadata = (type.prototype as Partial<Row> | undefined)?.__meta;
  if (metadata?.properties === undefined) return undefined;
  return {
    members: NO_MEMBERS,
    primaryKey: metadata.primaryKeys ?? [],
    rows: ROWS,
    columnForm: (name) => formOf(metadata.properties[name]),
  };
}

export function mikroList(list: Fields): WatchedList | undefined {
  if (!isMikroCollection(list)) return undefined;
  const { owner, property } = list;
  return {
    owner,
    itemKey: property.targetMeta?.primaryKeys ?? [],
    isPermanent: true,
    accept: (items, toColumn) =>
      accept(owner.__helper?.__em, property, items, toColumn) as unknown[],
    change(items) {
      const wanted = new Set(items);
      const kept = [...list.items].filter((item) => wanted.has(item));
      if (kept.some((item, index) => item !== items[index])) return list.set(items);
      const removed = [...list.items].filter((item) => !wanted.has(item));
      if (removed.length > 0) list.remove(removed);
      if (items.length > kept.length) list.add(items.slice(kept.length));
    },
  };
}
