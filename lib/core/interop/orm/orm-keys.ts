import { isModelClass } from '../../declarations/target-kinds.js';
import { ancestry, type Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { Segment } from '../../values/path.js';
import {
  type Member,
  membersOf,
  relatedTarget,
  relationNamedBy,
  typeormStorage,
} from './typeorm.js';

/** Columns that hold the key of a relation which the entity also holds as an object. */
export interface ForeignKey {
  /** Where the related object is kept. */
  readonly relation: string;
  readonly related: Class;
  readonly columns: readonly { readonly own: string; readonly referenced: string }[];
  /** Whether the columns hold the whole primary key of the related row. */
  readonly namesRow: boolean;
  /** False for a `@RelationId` property, which a save does not read. */
  readonly isStored: boolean;
}

export interface MongooseSchema {
  paths?: Record<string, MongoosePath | undefined>;
  nested?: Record<string, boolean | undefined>;
}

export interface MongoosePath {
  instance?: string;
  options?: { ref?: unknown };
  /** Of a subdocument, or of a list of them. */
  schema?: MongooseSchema;
  /** The type of a list's items: `caster` before Mongoose 9. */
  embeddedSchemaType?: MongoosePath;
  caster?: MongoosePath;
}

interface OrmClass {
  /** Sequelize */
  primaryKeyAttributes?: string[];
  /** Mongoose */
  schema?: MongooseSchema;
  /** MikroORM, once it has discovered the entity */
  prototype: { __meta?: { primaryKeys?: string[] } };
}

const USUAL_KEY = ['id'];

/** An embedded object with a primary column is a part of the entity's key. */
function holdsKey(embedded: Member): boolean {
  const type = relatedTarget(embedded);
  if (!isModelClass(type)) return false;
  const columns = membersOf(typeormStorage()?.columns ?? [], ancestry(type));
  return columns.some(({ options }) => options?.primary);
}

/** The primary key that an ORM declares for a class. Empty where none does. */
export function primaryKeyOf(type: Class): readonly string[] {
  const storage = typeormStorage();
  const columns = storage ? membersOf(storage.columns, ancestry(type)) : NONE;
  const embeddeds = storage ? membersOf(storage.embeddeds, ancestry(type)) : NONE;
  if (columns.length + embeddeds.length > 0) {
    const primary = [
      ...columns.filter(({ options, mode }) => options?.primary || mode === 'objectId'),
      ...embeddeds.filter(holdsKey),
    ];
    return [...new Set(primary.map(({ propertyName }) => propertyName))];
  }
  const { primaryKeyAttributes, schema, prototype } = type as OrmClass;
  if (Array.isArray(primaryKeyAttributes)) return primaryKeyAttributes;
  return schema?.paths?._id ? ['_id'] : (prototype.__meta?.primaryKeys ?? NONE);
}

/** Whether it is a class of Sequelize, Mongoose or MikroORM, which see what is written to their objects. */
export function hasOwnSetters(type: Class): boolean {
  const { primaryKeyAttributes, schema, prototype } = type as OrmClass;
  return (primaryKeyAttributes ?? schema?.paths ?? prototype.__meta) !== undefined;
}

/** Whether a Mongoose model stores another document's id, or a list of such ids, under this name. */
export function isMongooseReference(type: Class, name: Segment): boolean {
  return isReferencePath((type as OrmClass).schema?.paths?.[name]);
}

export function isReferencePath(path: MongoosePath | undefined): boolean {
  return [path, path?.embeddedSchemaType ?? path?.caster].some(
    (part) => part?.instance === 'ObjectId' || part?.options?.ref !== undefined,
  );
}

export function keyFieldsOf(type: Class): readonly string[] {
  const declared = primaryKeyOf(type);
  return declared.length > 0 ? declared : USUAL_KEY;
}

/**
 * Whether a relation holds rows that belong to their parent and whose keys the application chooses.
 * Under a new parent those are new too, though they come with a key.
 */
export function holdsOwnRows(owner: Class, name: string): boolean {
  const storage = typeormStorage();
  if (storage === undefined) return false;
  const relation = membersOf(storage.relations, ancestry(owner)).find(
    ({ propertyName }) => propertyName === name,
  );
  if (!relation?.relationType?.startsWith('one-to-')) return false;
  const [related] = [relatedTarget(relation)].flat();
  if (typeof related !== 'function') return false;
  const key = primaryKeyOf(related);
  return !membersOf(storage.generations, ancestry(related)).some(({ propertyName }) =>
    key.includes(propertyName),
  );
}

/** A naming strategy may spell a column in another case, and is not known before a connection is. */
const letters = (name: string): string => name.replaceAll('_', '').toLowerCase();

export function foreignKeysOf(type: Class): readonly ForeignKey[] {
  const storage = typeormStorage();
  if (storage === undefined) return NONE;
  const owners = ancestry(type);
  const columns = membersOf(storage.columns, owners);
  const propertyOf = (column: string): string | undefined =>
    columns.find(
      ({ options, propertyName }) => letters(options?.name ?? propertyName) === letters(column),
    )?.propertyName;

  const keyOf = (relation: Member): ForeignKey[] => {
    const { propertyName, relationType, isLazy } = relation;
    const related = relatedTarget(relation);
    const joins = membersOf(storage.joinColumns, owners).filter(
      (join) => join.propertyName === propertyName,
    );
    if (typeof related !== 'function' || (relationType === 'one-to-one' && joins.length === 0))
      return [];
    const relatedKey = keyFieldsOf(related);
    const pairs = joins.some((join) => join.referencedColumnName)
      ? joins.map((join) => ({ name: join.name, referenced: join.referencedColumnName as string }))
      : relatedKey.map((referenced, index) => ({ name: joins[index]?.name, referenced }));
    const found = pairs.flatMap(({ name, referenced }) => {
      const own = propertyOf(name ?? propertyName + referenced);
      return own === undefined || own === propertyName ? [] : { own, referenced };
    });
    // Reading a lazy relation runs a query. TypeORM keeps the loaded object under this name.
    const holder = isLazy ? `__${propertyName}__` : propertyName;
    const namesRow = relatedKey.every((key) => found.some(({ referenced }) => referenced === key));
    const link = { relation: holder, related };
    const shown = membersOf(storage.relationIds, owners)
      .filter((id) => relationNamedBy(id) === propertyName && relatedKey.length === 1)
      .filter((id) => !found.some(({ own }) => own === id.propertyName))
      .map((id) => [{ own: id.propertyName, referenced: relatedKey[0] }]);
    return [
      ...(found.length > 0 ? [{ ...link, columns: found, namesRow, isStored: true }] : []),
      ...shown.map((ids) => ({ ...link, columns: ids, namesRow: true, isStored: false })),
    ];
  };
  return membersOf(storage.relations, owners).flatMap(keyOf);
}
