import { isNullMarker } from '../interop/orm/prisma-nulls.js';
import { isDate, isObject } from '../values/kinds.js';
import { isWholeValue, unboxNumber } from '../values/value-objects.js';
import { toIsoText } from './dates.js';
import { NOT_A_NUMBER, wholeValueText } from './scalars.js';
import { DEFAULT_SETTINGS } from './settings.js';

// Each gives undefined for a value that has parts, or that is no data at all.

export function keepAtom(value: unknown): unknown {
  if (isObject(value))
    return isWholeValue(value) || isNullMarker(value) ? unboxNumber(value) : undefined;
  return typeof value === 'symbol' ? undefined : value;
}

export function plainAtom(given: unknown): unknown {
  const value = unboxNumber(given);
  if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_NUMBER;
  if (typeof value === 'bigint') return String(value);
  if (!isObject(value)) return keepAtom(value);
  if (isNullMarker(value)) return null;
  return (isDate(value) ? toIsoText : wholeValueText)(value, DEFAULT_SETTINGS);
}
