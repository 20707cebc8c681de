import type { UndoLog } from '../../access/undo.js';
import { isReferencePath, type MongooseSchema } from '../../interop/orm/orm-keys.js';
import { isUnloaded, NOT_LOADED, type OrmCollection } from '../../interop/orm/orm-wrappers.js';
import { ProblemError } from '../../issues/problem.js';
import type { FieldPlan } from '../../plan/plan.js';
import { isPlainObject } from '../../values/class.js';
import { type Fields, isNil, isObject } from '../../values/kinds.js';
import type { Segment } from '../../values/path.js';

// TypeORM takes any object with a key for the row that has it. These two ORMs want more.

interface MikroRelation {
  kind?: string;
  targetMeta?: { class: unknown; primaryKeys: string[] };
}

interface MikroEntity {
  __meta?: { properties?: Record<Segment, MikroRelation | undefined> };
  __helper?: { __em?: { getReference(type: unknown, key: unknown): object } };
}

interface MongooseHolder {
  $__schema?: MongooseSchema;
  /** A nested path is a view on its document, and has the document's schema. */
  $__?: { nestedPath?: string };
}

/** Mongoose shows `_id` as `id`, and reads only `_id` back. It would clear a reference, or make up a new id. */
function withMongooseIds(schema: MongooseSchema, path: string, value: unknown): unknown {
  const type = schema.paths?.[path];
  const inner = type?.schema;
  const isReference = isReferencePath(type);
  if (!inner && !isReference && !schema.nested?.[path]) return value;
  if (Array.isArray(value)) return value.map((item) => withMongooseIds(schema, path, item));
  if (!isPlainObject(value)) return value;
  const fields: Fields = Object.fromEntries(
    Object.entries(value).map(([key, part]) => [
      key,
      inner ? withMongooseIds(inner, key, part) : withMongooseIds(schema, `${path}.${key}`, part),
    ]),
  );
  const { id, ...others } = fields;
  const isVirtual = inner ? inner.paths?._id && !inner.paths.id : isReference;
  return isVirtual && !isNil(id) ? { _id: id, ...others } : fields;
}

/** MikroORM inserts every entity that it did not load, and a collection takes nothing but entities. */
function asMikroReference(owner: MikroEntity, relation: MikroRelation, value: unknown): unknown {
  const { kind, targetMeta } = relation;
  if (targetMeta === undefined || kind === 'embedded' || !isObject(value)) return value;
  const { primaryKeys } = targetMeta;
  const onlyNames =
    (value as MikroEntity).__helper?.__em === undefined &&
    primaryKeys.every((name) => !isNil(value[name])) &&
    Object.keys(value).every((name) => primaryKeys.includes(name) || value[name] === undefined);
  if (!onlyNames) return value;
  const key = Object.fromEntries(primaryKeys.map((name) => [name, value[name]]));
  const manager = owner.__helper?.__em;
  // An entity that is not stored yet has no manager. `flush` then resolves the bare key.
  if (manager === undefined) return kind?.endsWith(':1') ? key : value;
  const parts = Object.values(key);
  return manager.getReference(targetMeta.class, parts.length === 1 ? parts[0] : parts);
}

/** The value to write to a key of an object, with the rows that it names in the form that the object's ORM takes. */
export function withOrmReferences(holder: unknown, key: Segment, value: unknown): unknown {
  if (!isObject(value) || !isObject(holder) || isPlainObject(holder)) return value;
  const { $__schema: schema, $__: state } = holder as MongooseHolder;
  if (schema !== undefined) {
    const path = state?.nestedPath ? `${state.nestedPath}.${key}` : String(key);
    return withMongooseIds(schema, path, value);
  }
  const relation = (holder as MikroEntity).__meta?.properties?.[key];
  return relation ? asMikroReference(holder, relation, value) : value;
}

type MikroCollection = OrmCollection & { owner?: MikroEntity; property?: MikroRelation };

export function itemsFor({ owner, property }: MikroCollection, items: unknown[]): unknown[] {
  return owner && property ? items.map((item) => asMikroReference(owner, property, item)) : items;
}

/** `tags.slug` goes back to a MikroORM collection as references. Any other path through it cannot go back. */
export function writeItemKeys(
  list: MikroCollection,
  { path, collection = 'replace' }: FieldPlan,
  keys: unknown,
  undo: UndoLog | undefined,
): void {
  const [name, ...others] = list.property?.targetMeta?.primaryKeys ?? [];
  if (name !== path.at(-1) || others.length > 0 || !(keys === null || Array.isArray(keys))) return;
  if (isUnloaded(list)) throw new ProblemError(NOT_LOADED);
  const old = [...list.getItems()];
  const sent = itemsFor(
    list,
    (keys ?? []).map((key) => ({ [name]: key })),
  );
  const replaces = isObject(collection) ? collection.removeOrphans : collection === 'replace';
  undo?.push(() => list.set(old));
  list.set(replaces || keys === null ? sent : [...new Set([...old, ...sent])]);
}
