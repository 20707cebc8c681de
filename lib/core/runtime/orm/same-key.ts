import { primaryKeyOf } from '../../interop/orm/entities.js';
import { classOf } from '../../values/class.js';
import { type Fields, isObject } from '../../values/kinds.js';
import { keyOf } from '../../values/value-objects.js';

export function isSameKey(stored: unknown, given: unknown): boolean {
  if (stored === given || keyOf(stored ?? null) === keyOf(given ?? null)) return true;
  if (!isObject(stored) || !isObject(given)) return false;
  // A key may be an embedded object.
  const parts = primaryKeyOf(classOf(stored));
  const sent = parts.map((part) => given[part]);
  return parts.length > 0 && !namesAnotherRow(stored, parts, sent);
}

/** Whether one of the key's parts was sent, and differs from the object's. */
export function namesAnotherRow(
  existing: Fields,
  keyFields: readonly string[],
  given: readonly unknown[],
): boolean {
  return keyFields.some(
    (key, index) => given[index] !== undefined && !isSameKey(existing[key], given[index]),
  );
}
