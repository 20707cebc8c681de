import { isDeepStrictEqual } from 'node:util';
import { rowsOf } from '../interop/orm/entities.js';
import { tracksWrites } from '../interop/orm/orm-wrappers.js';
import { type Fields, isMap, isSet } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import type { Segment } from '../values/path.js';
import { findProperty } from '../values/properties.js';

/** Collects the ways to take writes back. */
export type UndoLog = (() => void)[] & {
  /** The objects whose whole state is kept already. The logs of one update share it. */
  kept?: Set<object>;
};

export const UNTOUCHED: unique symbol = Symbol('untouched');
export const ABSENT: unique symbol = Symbol('absent');

export function restore(holder: Fields, key: Segment, old: unknown): void {
  if (old === ABSENT) delete holder[key];
  else if (old !== UNTOUCHED) holder[key] = old;
}

export function assign(
  holder: Fields,
  key: Segment,
  value: unknown,
  undo: UndoLog | undefined,
): void {
  if (isMap(holder)) {
    const old = holder.has(key) ? holder.get(key) : ABSENT;
    holder.set(key, value);
    undo?.push(() => (old === ABSENT ? holder.delete(key) : holder.set(key, old)));
    return;
  }
  if (undo === undefined || tracksWrites(holder) || Array.isArray(holder)) {
    keepState(holder, undo);
    holder[key] = value;
    return;
  }
  const old = key in holder ? holder[key] : ABSENT;
  const hasSetter = findProperty(holder, key)?.set !== undefined;
  if (hasSetter) undo.push(undoOfSetter(holder, key, old, undo));
  holder[key] = value;
  if (!hasSetter) undo.push(() => restore(holder, key, old));
}

/** For each update, how to put back an object's properties as they were before its first setter ran. */
const beforeSetters = new WeakMap<object, Map<object, () => void>>();

/** A setter would do its work again on the old value. It is the last resort, for private state. */
function undoOfSetter(holder: Fields, key: Segment, old: unknown, undo: UndoLog): () => void {
  const known = remember(beforeSetters, undo.kept ?? undo, () => new Map<object, () => void>());
  const putBack = remember(known, holder, () => undoOfProperties(holder));
  return () => {
    putBack();
    if (isDeepStrictEqual(holder[key], old)) return;
    holder[key] = old;
    putBack();
  };
}

function undoOfProperties(holder: object): () => void {
  const keys = Reflect.ownKeys(holder);
  const saved = keys.map(
    (key) => Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor,
  );
  return () => {
    const old = new Set(keys);
    for (const key of Reflect.ownKeys(holder))
      if (!old.has(key)) Reflect.deleteProperty(holder, key);
    for (const [index, key] of keys.entries()) Object.defineProperty(holder, key, saved[index]);
  };
}

/** The built-in methods of a Map are called, since those of an ORM's subclass would note a change. */
function undoOfEntries(holder: Map<unknown, unknown> | Set<unknown>): () => void {
  const entries = [...holder.entries()];
  return () => {
    if (isMap(holder)) Map.prototype.clear.call(holder);
    else holder.clear();
    for (const [key, value] of entries) {
      if (isMap(holder)) Map.prototype.set.call(holder, key, value);
      else holder.add(key);
    }
  };
}

/** Remembers the object's own properties, and what its ORM knows of it, to put back with no setter. */
export function keepState(holder: object, undo: UndoLog | undefined): void {
  if (undo === undefined) return;
  const state = tracksWrites(holder)
    ? rowsOf(holder)?.stateOf?.(holder as Fields, undo.kept)
    : undefined;
  for (const part of state ?? [holder]) {
    // The rows of one document, or the two sides of a relation, share parts.
    if (undo.kept?.has(part)) continue;
    undo.kept?.add(part);
    undo.push(isMap(part) || isSet(part) ? undoOfEntries(part) : undoOfProperties(part));
  }
}
