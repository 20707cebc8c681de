import { ancestry, type Class } from '../../values/class.js';
import { isModelClass } from '../target-kinds.js';

interface Member {
  target: unknown;
  propertyName: string;
  relationType?: string;
  isArray?: boolean;
  type?: unknown;
}

interface Globals {
  typeormMetadataArgsStorage?: Record<'columns' | 'relations' | 'embeddeds', Member[]>;
}

function relatedTarget({ type, relationType, isArray }: Member): unknown {
  const related: unknown = typeof type === 'function' && !isModelClass(type) ? type() : type;
  if (!isModelClass(related)) return undefined;
  return isArray || relationType?.endsWith('-to-many') ? [related] : related;
}

/** An entity's columns and relations, each with a thunk for the related class where it has one. */
export function entityMembers(type: Class): Map<string, (() => unknown) | undefined> {
  const members = new Map<string, (() => unknown) | undefined>();
  const storage = (globalThis as Globals).typeormMetadataArgsStorage;
  if (storage === undefined) return members;
  const owners = new Set<unknown>(ancestry(type));
  for (const column of storage.columns) {
    if (owners.has(column.target)) members.set(column.propertyName, undefined);
  }
  for (const member of [...storage.relations, ...storage.embeddeds]) {
    if (owners.has(member.target)) members.set(member.propertyName, () => relatedTarget(member));
  }
  return members;
}
