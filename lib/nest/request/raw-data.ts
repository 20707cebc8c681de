import { type Fields, isObject, isPlainObject } from '../../core/door/helpers.js';

const LEVELS_OF_USUAL_DATA = 4;

function isContainer(value: unknown): value is object {
  return (
    isObject(value) &&
    (value.constructor === Object || Array.isArray(value) || isPlainObject(value))
  );
}

function addContainers(holder: object, found: object[]): void {
  if (Array.isArray(holder)) {
    for (const item of holder) if (isContainer(item)) found.push(item);
    return;
  }
  for (const key in holder) {
    const value = (holder as Fields)[key];
    if (typeof value === 'object' && Object.hasOwn(holder, key) && isContainer(value))
      found.push(value);
  }
}

/** Level by level, so that no depth overflows the stack. */
export function isDeeperThan(data: unknown, limit: number): boolean {
  let level: Iterable<object> = isContainer(data) ? [data] : [];
  for (let depth = 1; ; depth++) {
    const next: object[] = [];
    for (const container of level) {
      if (depth > limit) return true;
      addContainers(container, next);
    }
    if (next.length === 0) return false;
    // Data that a middleware has built may hold a cycle, which must not multiply.
    level = depth < LEVELS_OF_USUAL_DATA ? next : new Set(next);
  }
}

/** Whether an object in the data has a key of that name, so that it cannot be made text. */
export function shadowsToString(data: unknown): boolean {
  const pending = isContainer(data) ? [data] : [];
  for (const container of pending) {
    if (Object.hasOwn(container, 'toString')) return true;
    addContainers(container, pending);
  }
  return false;
}

export function holdsObject(value: unknown): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : isObject(value);
}

/**
 * Gives a copy the original's keys that it lacks, but not as enumerable ones: `@Query('ids[]')`
 * beside our decorator still finds its value, while `forbidNonWhitelisted` sees no extra key.
 */
export function hideMissingKeys(
  copy: Fields,
  original: Fields,
  isWanted: (key: string) => boolean,
): Fields {
  for (const key of Object.getOwnPropertyNames(original)) {
    if (Object.hasOwn(copy, key) || key in Object.prototype || !isWanted(key)) continue;
    Object.defineProperty(copy, key, { value: original[key], writable: true, configurable: true });
  }
  return copy;
}
