import { isModelClass } from '../../declarations/target-kinds.js';
import { ancestry, type Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import type { ForeignKey } from './entity.js';

export interface Member {
  target: unknown;
  propertyName: string;
  relationType?: string;
  isArray?: boolean;
  type?: unknown;
  isLazy?: boolean;
  mode?: string;
  /** Of a generated column. */
  strategy?: string;
  options?: {
    name?: string;
    primary?: boolean;
    select?: boolean;
    type?: unknown;
    array?: boolean;
    utc?: boolean;
    transformer?: unknown;
    cascade?: boolean | string[];
  };
  /** Of a join column or a table. */
  name?: string;
  referencedColumnName?: string;
  /** Of a `@RelationId`: a name, or a function that reads it. */
  relation?: string | ((names: unknown) => unknown);
}

export type Storage = Record<
  'columns' | 'relations' | 'embeddeds' | 'joinColumns' | 'generations' | 'relationIds' | 'tables',
  Member[]
>;

export function typeormStorage(): Storage | undefined {
  return (globalThis as { typeormMetadataArgsStorage?: Storage }).typeormMetadataArgsStorage;
}

/** A relation may name its entity in a string, by class or by table. Two data sources can share a name. */
function entityNamed(name: string): unknown {
  const tables = typeormStorage()?.tables ?? [];
  const found = tables.filter(
    (table) => table.name === name || (table.target as { name?: string }).name === name,
  );
  return found.length === 1 ? found[0].target : undefined;
}

const NAMES = new Proxy({}, { get: (_, name) => name });

function relationNamedBy({ relation }: Member): unknown {
  return typeof relation === 'function' ? relation(NAMES) : relation;
}

export function relatedTarget({ type, relationType, isArray }: Member): unknown {
  const given: unknown = typeof type === 'function' && !isModelClass(type) ? type() : type;
  const related = typeof given === 'string' ? entityNamed(given) : given;
  if (!isModelClass(related)) return undefined;
  return isArray || relationType?.endsWith('-to-many') ? [related] : related;
}

const indexes = new WeakMap<Member[], { size: number; byClass: Map<unknown, Member[]> }>();

/** TypeORM keeps the members of all entities in one growing list, too long to search for each class. */
export function membersOf(all: Member[], owners: readonly Class[]): Member[] {
  const index = remember(indexes, all, () => ({ size: 0, byClass: new Map() }));
  for (; index.size < all.length; index.size++) {
    remember(index.byClass, all[index.size].target, () => []).push(all[index.size]);
  }
  return owners.flatMap((owner) => index.byClass.get(owner) ?? []);
}

export function primaryKeyIn(storage: Storage, type: Class): string[] {
  const columnsOf = (owner: Class): Member[] => membersOf(storage.columns, ancestry(owner));
  // An embedded object with a primary column is a part of the entity's key.
  const holdsKey = (embedded: Member): boolean => {
    const inner = relatedTarget(embedded);
    return isModelClass(inner) && columnsOf(inner).some(({ options }) => options?.primary);
  };
  const primary = [
    ...columnsOf(type).filter(({ options, mode }) => options?.primary || mode === 'objectId'),
    ...membersOf(storage.embeddeds, ancestry(type)).filter(holdsKey),
  ];
  return [...new Set(primary.map(({ propertyName }) => propertyName))];
}

/** A naming strategy may spell a column in another case, and is not known before a connection is. */
const letters = (name: string): string => name.replaceAll('_', '').toLowerCase();

export function foreignKeysIn(storage: Storage, type: Class): ForeignKey[] {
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
    const declared = primaryKeyIn(storage, related);
    const relatedKey = declared.length > 0 ? declared : ['id'];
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
