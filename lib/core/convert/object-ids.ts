import { expected, Problem } from '../issues/problem.js';
import { isObject } from '../values/kinds.js';
import { isIdentifier, type ObjectIdClass } from '../values/value-objects.js';
import type { Settings } from './settings.js';

const HEX = /^[\da-f]{24}$/i;
const NOT_AN_OBJECT_ID = expected('an ObjectId, as 24 hex digits', 'Correct the value.');

export function toHexText(value: unknown): string | Problem {
  const text = isObject(value) && isIdentifier(value) ? value.toHexString() : value;
  if (typeof text !== 'string') return NOT_AN_OBJECT_ID;
  const digits = text.trim();
  return HEX.test(digits) ? digits.toLowerCase() : NOT_AN_OBJECT_ID;
}

/** An id from another copy of `bson` is built again, as a driver may refuse all but its own class. */
export function toObjectId(value: unknown, _settings: Settings, target?: unknown): unknown {
  const type = target as ObjectIdClass & Function;
  if (value instanceof type) return value;
  const hex = toHexText(value);
  return hex instanceof Problem ? hex : type.createFromHexString(hex);
}
