import { ProblemError } from '../../issues/problem.js';
import { type Class, classOf, isPlainObject } from '../../values/class.js';
import { type Fields, isMap, isNil, isObject } from '../../values/kinds.js';
import { keyOf } from '../../values/value-objects.js';
import {
  type Entity,
  type Loaded,
  NO_MEMBERS,
  PART_NOT_LOADED,
  type Rows,
  type ToColumn,
  type WatchedList,
} from './entity.js';
import { isDocument, isNestedView, type Schema, type SchemaPath } from './mongoose-documents.js';
import { isSchemaClass, schemaClassOf } from './nestjs-mongoose.js';

interface Document extends Fields {
  $__schema: Schema;
  $__: {
    selected?: Fields;
    /** The views on its nested paths. */
    getters?: Fields;
    populated?: Fields;
    savedState?: Fields;
    activePaths: { paths: Fields; states: Fields };
  };
  _doc: Fields;
  $isNew: boolean;
  /** Of a view. */
  $__parent: Document;
  get(path: string, type: undefined, options: { getters: false }): unknown;
  set(path: string, value: unknown): void;
  isSelected(path: string): boolean;
  directModifiedPaths(): string[];
  markModified(path: string): void;
  ownerDocument(): Document;
  /** The ids that a populated path had. */
  populated(path: string): unknown;
}

interface DocumentList extends Array<unknown> {
  /** The array behind the proxy. */
  __array?: unknown[];
  $atomics(): Fields;
  $parent(): Document | undefined;
  $path(): string;
  pull(...items: unknown[]): void;
}

/** A member of a document or of a view, as the document that has it and its path there. */
function locate(row: Fields, name: string): [Document, string] {
  let document = row as Document;
  if (!isNestedView(row)) return [document, name];
  while (document.$__isNested === true) document = document.$__parent;
  const views = Object.entries(document.$__.getters ?? {});
  return [document, `${views.find(([, view]) => view === row)?.[0]}.${name}`];
}

function itemType(type: SchemaPath | undefined): SchemaPath | undefined {
  return type?.embeddedSchemaType ?? type?.caster;
}

function holds(type: SchemaPath | undefined, instance: string): boolean {
  return type !== undefined && (type.instance === instance || holds(itemType(type), instance));
}

function isReference(type: SchemaPath | undefined): boolean {
  return (
    holds(type, 'ObjectId') || (type?.options?.ref ?? itemType(type)?.options?.ref) !== undefined
  );
}

/** Mongoose shows `_id` as `id`, and reads only `_id` back. It would clear a reference, or make up a new id. */
function accept(schema: Schema, path: string, value: unknown, toColumn: ToColumn): unknown {
  const type = schema.paths[path];
  // Bytes behind the application's own accessor never went out as this library's base64.
  if (holds(type, 'Buffer'))
    return (type?.options?.get ?? type?.options?.set) ? value : toColumn('bytes', value);
  const inner = type?.schema;
  const isDictionary = type?.instance === 'Map';
  if (!inner && !isDictionary && !isReference(type) && !schema.nested?.[path]) return value;
  if (Array.isArray(value)) return value.map((item) => accept(schema, path, item, toColumn));
  if (
    !isObject(value) ||
    !(isPlainObject(value as unknown) || (inner && isSchemaClass(classOf(value))))
  )
    return value;
  const given = Object.entries(value).filter(([, part]) => part !== undefined);
  const fields: Fields = Object.fromEntries(
    given.map(([key, part]) => [
      key,
      isDictionary
        ? accept(schema, `${path}.$*`, part, toColumn)
        : accept(inner ?? schema, inner ? key : `${path}.${key}`, part, toColumn),
    ]),
  );
  const { id, ...others } = fields;
  const isVirtual = inner ? inner.paths._id && !inner.paths.id : isReference(type);
  return isVirtual && !isDictionary && !isNil(id) ? { _id: id, ...others } : fields;
}

function isOneMatch(document: Document, path: string): boolean {
  const selection = document.$__.selected?.[path];
  return isObject(selection) && '$elemMatch' in selection;
}

function loaded(document: Document, path: string): Loaded {
  const value = document.get(path, undefined, { getters: false });
  const { paths, nested } = document.$__schema;
  const type = paths[path];
  const isId = path === '_id' || (path === 'id' && type === undefined);
  if (isId)
    return paths._id && !document.$isNew && document._doc._id === undefined ? 'none' : 'all';
  if (type === undefined && !nested?.[path]) return 'all';
  // Of the references that a `populate` has filtered out, the ids are still known.
  const ids = document.populated(path);
  if (Array.isArray(ids) && Array.isArray(value) && value.length < ids.length) return 'fields';
  // A reference that is not populated, or whose document the query has filtered out.
  if (
    isReference(type) &&
    !Array.isArray(value) &&
    !isNil(ids ?? value) &&
    !(isObject(value) && isDocument(value))
  )
    return 'none';
  const selected = document.$__.selected ?? {};
  // Mongoose saves an edit of the item that `$elemMatch` found, wherever in the list that is.
  if (isOneMatch(document, path)) return 'fields';
  // `$slice` and the positional `$` give some items too, and an edit would go to the wrong one.
  if (isObject(selected[path]) || Object.hasOwn(selected, `${path}.$`)) return 'items';
  if (!document.isSelected(path))
    return type === undefined ? 'fields' : value === undefined ? 'none' : 'all';
  if (!Object.keys(selected).some((other) => other.startsWith(`${path}.`))) return 'all';
  return holds(type, 'Mixed') ? 'none' : 'fields';
}

/** A subdocument tells its parents of each change, so the state is that of the whole document. */
function stateOf(row: Fields, kept: ReadonlySet<object> | undefined): Set<object> {
  const found = new Set<object>();
  const addData = (value: unknown): void => {
    if (!isObject(value) || found.has(value)) return;
    if (isDocument(value)) return addDocument(value as Document);
    if (Array.isArray(value)) {
      const list = value as unknown as Partial<DocumentList>;
      addData(list.$atomics?.());
      const items = list.__array ?? (value as unknown[]);
      if (found.has(items)) return;
      found.add(items);
      items.forEach(addData);
    } else if (isMap(value) || isPlainObject(value)) {
      found.add(value);
      (isMap(value) ? [...value.values()] : Object.values(value)).forEach(addData);
    }
  };
  const addDocument = (document: Document): void => {
    const { activePaths, populated, savedState } = document.$__;
    found.add(document).add(document.$__).add(activePaths);
    for (const part of [populated, savedState, (document.$__ as Fields).validationError])
      if (isObject(part)) found.add(part);
    [activePaths.paths, activePaths.states, document._doc, document.$errors].forEach(addData);
  };
  const owner = locate(row, '')[0].ownerDocument();
  if (!kept?.has(owner)) addDocument(owner);
  return found;
}

const ROWS: Rows = {
  isSavedByKey: (row: Document) => !row.$isNew,
  loaded: (row, name) => loaded(...locate(row, name)),
  saved(row, name) {
    const [document, path] = locate(row, name);
    return isReference(document.$__schema.paths[path]) && name !== '_id' ? 'link' : undefined;
  },
  accept(row, name, value, toColumn) {
    const [document, path] = locate(row, name);
    return accept(document.$__schema, path, value, toColumn);
  },
  stateOf,
  opaqueData(row, name) {
    const [document, path] = locate(row, name);
    const { paths } = document.$__schema;
    // The values of a Map have the path `name.$*`.
    if (!holds(paths[path], 'Mixed') && !holds(paths[`${path}.$*`], 'Mixed')) return [];
    const value = document.get(path, undefined, { getters: false });
    return [{ value, markChanged: () => document.markModified(path) }];
  },
};

/** For a model, a subdocument's class, and the one class that all views on nested paths share. */
export function mongooseEntity(type: Class): Entity | undefined {
  const prototype = type.prototype as Partial<Document> | undefined;
  if (prototype?.$isMongooseDocumentPrototype !== true) return undefined;
  const schema = prototype.$__schema;
  let declaring: [Class | undefined] | undefined;
  return {
    members: NO_MEMBERS,
    primaryKey: schema?.paths._id ? ['_id'] : [],
    rows: ROWS,
    holdsBareId: (name) => isReference(schema?.paths[name]),
    declaringClass: () => (declaring ??= [schema && schemaClassOf(schema)])[0],
  };
}

const idOf = (item: unknown): unknown =>
  keyOf(isObject(item) && !('toHexString' in item) ? item._id : item);

/** Few enough to pass as arguments. */
const MOST_AT_ONCE = 5_000;

function change(
  list: DocumentList,
  owner: Document,
  items: readonly unknown[],
  isUnique: boolean,
): void {
  const path = list.$path();
  const isWhole = loaded(owner, path) === 'all';
  const old = [...list];
  const wanted = new Set(items);
  const removed = old.filter((item) => !wanted.has(item));
  const kept = old.filter((item) => wanted.has(item));
  const canPull = removed.every(
    (item) => isObject(item) && isDocument(item) && item._id !== undefined,
  );
  if (!canPull || kept.some((item, index) => item !== items[index])) {
    if (!isWhole) throw new ProblemError(PART_NOT_LOADED);
    return owner.set(path, items);
  }
  const hidden = new Set(
    isUnique && !isWhole ? [owner.populated(path) ?? []].flat().map(idOf) : [],
  );
  const added = items.slice(kept.length).filter((item) => !hidden.has(idOf(item)));
  if (removed.length + added.length === 0) return;
  // An item that looks new may be among those that were left out.
  if (isUnique && isOneMatch(owner, path)) throw new ProblemError(PART_NOT_LOADED);
  const isEdited = owner.directModifiedPaths().some((other) => other.startsWith(`${path}.`));
  for (let at = 0; at < removed.length; at += MOST_AT_ONCE)
    list.pull(...removed.slice(at, at + MOST_AT_ONCE));
  for (let at = 0; at < added.length; at += MOST_AT_ONCE)
    list.push(...added.slice(at, at + MOST_AT_ONCE));
  // MongoDB takes one kind of change to a list at a time. For more, Mongoose writes all of it.
  if (!isWhole && (isEdited || list.$atomics().$set !== undefined))
    throw new ProblemError(PART_NOT_LOADED);
}

export function mongooseList(value: Fields): WatchedList | undefined {
  const list = value as unknown as DocumentList;
  const owner = value.isMongooseArray === true ? list.$parent() : undefined;
  if (owner === undefined || owner.$__schema.paths[list.$path()] === undefined) return undefined;
  return {
    owner,
    itemKey: [],
    isPermanent: false,
    accept: (items, toColumn) =>
      accept(owner.$__schema, list.$path(), items, toColumn) as unknown[],
    change: (items, isUnique) => change(list, owner, items, isUnique),
  };
}
