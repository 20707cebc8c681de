import { isModelClass } from '../../declarations/target-kinds.js';
import { ancestry, type Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';

export interface Member {
  target: unknown;
  propertyName: string;
  relationType?: string;
  isArray?: boolean;
  type?: unknown;
  isLazy?: boolean;
  mode?: string;
  options?: { name?: string; primary?: boolean };
  /** Of a join column or a table. */
  name?: string;
  referencedColumnName?: string;
  /** Of a `@RelationId`: a name, or a function that reads it. */
  relation?: string | ((names: unknown) => unknown);
}

type Storage = Record<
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

export function relationNamedBy({ relation }: Member): unknown {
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

/** An entity's columns and relations, each with a thunk for the related class where it has one. */
export function entityMembers(type: Class): Map<string, (() => unknown) | undefined> {
  const members = new Map<string, (() => unknown) | undefined>();
  const storage = typeormStorage();
  if (storage === undefined) return members;
  const owners = ancestry(type).reverse();
  for (const column of membersOf(storage.columns, owners))
    members.set(column.propertyName, undefined);
  for (const member of [
    ...membersOf(storage.relations, owners),
    ...membersOf(storage.embeddeds, owners),
  ]) {
    members.set(member.propertyName, () => relatedTarget(member));
  }
  return members;
}
