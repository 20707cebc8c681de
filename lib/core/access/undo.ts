import { type Fields, isMap } from '../values/kinds.js';
import type { Segment } from '../values/path.js';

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
  const old = undo !== undefined && key in holder ? holder[key] : ABSENT;
  if (Array.isArray(holder)) keepState(holder, undo);
  holder[key] = value;
  undo?.push(() => restore(holder, key, old));
}

/** For user code that may write anything: remembers all of the object's own properties. */
export function keepState(holder: object, undo: UndoLog | undefined): void {
  if (undo === undefined || undo.kept?.has(holder)) return;
  undo.kept?.add(holder);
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
