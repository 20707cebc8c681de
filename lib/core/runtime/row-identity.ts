import { assign, type UndoLog } from '../access/undo.js';
import type { ForeignKey } from '../interop/orm/entity.js';
import { type Fields, isNil, isObject } from '../values/kinds.js';
import { createBlank } from './destinations.js';
import { isSameKey } from './orm/same-key.js';
import type { Run } from './run.js';
import { stageAction } from './staging.js';

/** The parts of a composite key that were not sent still say which row is meant. */
export function carryKey(from: Fields, to: Fields, keyFields: readonly string[]): void {
  for (const key of keyFields) if (from[key] !== undefined) to[key] = from[key];
}

interface Link {
  readonly columns: readonly unknown[];
  readonly related: unknown;
}

function linkOf(entity: Fields, { columns, relation }: ForeignKey): Link {
  return { columns: columns.map(({ own }) => entity[own]), related: entity[relation] };
}

/** An ORM saves the relation and ignores the column, so whichever of the two was changed moves the other. */
function reconcile(entity: Fields, key: ForeignKey, before: Link, undo: UndoLog): void {
  const { columns, related } = linkOf(entity, key);
  if (related === undefined && key.isStored) return;
  if (related !== before.related) {
    for (const { own, referenced } of key.columns) {
      const value = isObject(related) ? related[referenced] : null;
      // One column of several may serve other relations too, such as a tenant's id.
      const mayWrite = value !== null || key.columns.length === 1;
      if (value !== undefined && mayWrite && !isSameKey(entity[own], value))
        assign(entity, own, value, undo);
    }
    return;
  }
  if (columns.every((value, index) => value === before.columns[index])) return;
  const pairs = key.columns.map(({ referenced }, index) => [referenced, columns[index]] as const);
  if (isObject(related) && pairs.every(([name, value]) => isSameKey(related[name], value))) return;
  // With the relation unloaded, a save takes the columns as they are. A null would clear them all,
  // and an object with no primary key would be inserted.
  let reference: Fields | null | undefined;
  if (columns.every(isNil)) reference = null;
  else if (key.namesRow && !columns.some(isNil))
    reference = Object.assign(createBlank(key.related), Object.fromEntries(pairs));
  assign(entity, key.relation, reference, undo);
}

/** Call it before writing to the entity, and call its result afterwards. */
export function watchForeignKeys(
  entity: Fields,
  keys: readonly ForeignKey[],
): (undo: UndoLog) => void {
  const before = keys.map((key) => linkOf(entity, key));
  return (undo) => keys.forEach((key, index) => reconcile(entity, key, before[index], undo));
}

/** Call it after the entity's own writes are staged. */
export function stageForeignKeys(run: Run, entity: Fields, keys: readonly ForeignKey[]): void {
  stageAction(run, [], watchForeignKeys(entity, keys));
}
