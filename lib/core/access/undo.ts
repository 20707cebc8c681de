import { isDeepStrictEqual } from 'node:util';
import { rowsOf } from '../interop/orm/entities.js';
import { type Fields, isMap, isObject, isSet } from '../values/kinds.js';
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
    keepState(holder, undo);
    holder.set(key, value);
    return;
  }
  if (undo !== undefined && rowsOf(holder)?.stateOf === undefined) keepValue(holder, key, undo);
  else keepState(holder, undo);
  holder[key] = value;
}

function keepValue(holder: Fields, key: Segment, undo: UndoLog): void {
  const found = findProperty(holder, key);
  const old = key in holder ? holder[key] : ABSENT;
  if (found?.set === undefined) {
    if (Array.isArray(holder)) keepState(holder, undo);
    undo.push(() => restore(holder, key, old));
    return;
  }
  // A setter would do its work again on the old value. It is the last resort, for private state.
  const isBack = (): boolean =>
    Object.is(holder[key], old) || (isObject(old) && isDeepStrictEqual(holder[key], old));
  undo.push(() => isBack() || restore(holder, key, old));
  keepProperties(holder, undo);
}

function keepProperties(holder: object, undo: UndoLog): void {
  const keys = Reflect.ownKeys(holder);
  const saved = keys.map(
    (key) => Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor,
  );
  undo.push(() => {
    const old = new Set(keys);
    for (const key of Reflect.ownKeys(holder))
      if (!old.has(key)) Reflect.deleteProperty(holder, key);
    for (const [index, key] of keys.entries()) Object.defineProperty(holder, key, saved[index]);
  });
}

/** The built-in methods are called, since those of an ORM's subclass would note a change. */
function keepEntries(holder: Map<unknown, unknown> | Set<unknown>, undo: UndoLog): void {
  const entries = [...holder.entries()];
  undo.push(() => {
    if (isMap(holder)) Map.prototype.clear.call(holder);
    else holder.clear();
    for (const [key, value] of entries) {
      if (isMap(holder)) Map.prototype.set.call(holder, key, value);
      else holder.add(key);
    }
  });
}

/** Remembers the object's own properties, and what its ORM knows of it, to put back with no setter. */
export function keepState(holder: object, undo: UndoLog | undefined): void {
  if (undo === undefined || undo.kept?.has(holder)) return;
  for (const part of rowsOf(holder)?.stateOf?.(holder as Fields) ?? [holder]) {
    if (isMap(part) || isSet(part)) keepEntries(part, undo);
    else keepProperties(part, undo);
  }
  undo.kept?.add(holder);
}
