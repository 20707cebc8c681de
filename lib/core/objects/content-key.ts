import { readKey } from '../access/read-key.js';
import { isUnloaded, unwrapReference } from '../interop/orm/orm-wrappers.js';
import { isList, isMap, isObject, isSet } from '../values/kinds.js';
import { isWholeValue, keyOf, unboxNumber } from '../values/value-objects.js';
import { keysToCompare } from './walk.js';

const MOST_PARTS = 2_000;

function entriesOf(value: object): (readonly [unknown, unknown])[] {
  if (isSet(value) || isMap(value)) return [...value.entries()];
  if (isList(value)) return isUnloaded(value) ? [] : [...[...value].entries()];
  return keysToCompare(value).map((key) => [key, readKey(value, key)]);
}

/**
 * Equal for values in which `diff` finds no difference, and seldom for others. Each level shares
 * its allowance of parts among the objects in it, which ends a cycle and keeps a dense graph cheap.
 */
export function contentKey(given: unknown, allowance: number = MOST_PARTS): string {
  const value = unboxNumber(unwrapReference(given));
  if (!isObject(value))
    return typeof value === 'function' ? '' : `${typeof value} ${String(value)}`;
  if (value instanceof RegExp) return String(value);
  if (isWholeValue(value)) return `atom ${String(keyOf(value))}`;
  if (allowance < 1) return 'object';
  const present = entriesOf(value).filter(([, part]) => part !== undefined);
  const share = allowance / Math.max(2, present.flat().filter(isObject).length);
  return `{${present
    .map(([key, part]) => `${contentKey(key, share)}:${contentKey(part, share)}`)
    .sort()
    .join()}}`;
}
