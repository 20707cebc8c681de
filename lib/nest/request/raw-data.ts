import { type Fields, isPlainObject, writeKey } from '../../core/door/helpers.js';

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || isPlainObject(value);
}

/** Level by level, so that no depth overflows the stack. */
export function isDeeperThan(data: unknown, limit: number): boolean {
  let level = new Set(isContainer(data) ? [data] : []);
  for (let depth = 1; level.size > 0; depth++) {
    if (depth > limit) return true;
    const next = new Set<object>();
    for (const container of level)
      for (const value of Object.values(container)) if (isContainer(value)) next.add(value);
    level = next;
  }
  return false;
}

/** Copies lists and plain objects, and keeps all else, such as an uploaded file. */
export function copyData(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(copyData);
  if (!isPlainObject(data)) return data;
  const copy: Fields = {};
  for (const [key, value] of Object.entries(data)) writeKey(copy, key, copyData(value));
  return copy;
}
