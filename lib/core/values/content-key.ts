import { isList, isMap, isObject, isSet } from './kinds.js';
import { isAtom, keyOf } from './value-objects.js';

const MOST_PARTS = 2_000;

/**
 * Equal for values with equal content, and seldom for others. Each level shares its allowance of
 * parts among its children, which ends a cycle and keeps a dense graph cheap.
 */
export function contentKey(value: unknown, allowance: number = MOST_PARTS): string {
  if (!isObject(value))
    return typeof value === 'function' ? '' : `${typeof value} ${String(value)}`;
  if (isAtom(value)) return `atom ${String(keyOf(value))}`;
  const isOrdered = isList(value) && !isSet(value);
  const entries = isOrdered
    ? [...[...value].entries()]
    : isSet(value) || isMap(value)
      ? [...value.entries()]
      : Object.entries(value);
  const present = (entries as [unknown, unknown][]).filter(([, part]) => part !== undefined);
  if (allowance < 1) return `${present.length} parts`;
  const share = allowance / Math.max(4, present.length);
  return `{${present
    .map(([key, part]) => `${contentKey(key, share)}:${contentKey(part, share)}`)
    .sort()
    .join()}}`;
}
