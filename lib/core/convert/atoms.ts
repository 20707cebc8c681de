import { isDate, isObject } from '../values/kinds.js';
import { bytesOf, isAtom, valueObjectText } from '../values/value-objects.js';
import { toIsoText } from './dates.js';
import { NOT_A_NUMBER } from './scalars.js';
import { DEFAULT_SETTINGS } from './settings.js';

// Each gives undefined for a value that has parts, or that is no data at all.

export function keepAtom(value: unknown): unknown {
  if (isObject(value)) return isAtom(value) ? value : undefined;
  return typeof value === 'symbol' ? undefined : value;
}

export function plainAtom(value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_NUMBER;
  if (typeof value === 'bigint') return String(value);
  if (!isObject(value)) return keepAtom(value);
  if (isDate(value)) return toIsoText(value, DEFAULT_SETTINGS);
  return valueObjectText(value) ?? bytesOf(value)?.toString('base64');
}
