import type { ScalarType } from '../declarations/target-kinds.js';
import { expected, type Problem } from '../issues/problem.js';
import { type Fields, isDate, isObject } from '../values/kinds.js';
import { timeValueOf } from '../values/time-values.js';
import { bytesOf, decimalText, unboxNumber, valueObjectText } from '../values/value-objects.js';
import { toDateOnly } from './calendar-days.js';
import { dateToNumber, dateToText, timeValueText, toDate, toIsoText } from './dates.js';
import { toHexText, toObjectId } from './object-ids.js';
import type { Settings } from './settings.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^([+-]?\d+)(?:\.0*)?$/;
const LONGEST_NUMBER_TEXT = 1_000;

const CONVERT_IT = 'Correct the value, or give the field a `convert` function.';
export const NOT_A_NUMBER: Problem = expected('a finite decimal number', CONVERT_IT);
const NOT_AN_INTEGER = expected('an integer', CONVERT_IT);
const NOT_A_BOOLEAN = expected('true or false (also yes/no, y/n, on/off or 1/0)', CONVERT_IT);
const TOO_LONG = expected(
  `a number of at most ${LONGEST_NUMBER_TEXT} characters`,
  'Declare the field as String.',
);
export const INEXACT: Problem = expected(
  'an integer within ±(2^53 - 1), as a larger one would be rounded',
  'Keep it as a string or a bigint, and declare the field as BigInt or String.',
);
const NOT_TEXT = expected(
  'a string, a number, a boolean, a date, bytes or a value object',
  'Name the nested value with @MapFrom, or add a converter for its class.',
);

const BOOLEANS = new Map<string, boolean>([
  ...['true', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
]);

function digitsOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'bigint') return String(value);
  return isObject(value) ? decimalText(value) : undefined;
}

function isAnyDate(value: unknown): value is object {
  return isDate(value) || (isObject(value) && (timeValueOf(value)?.kind ?? 'text') !== 'text');
}

export function toNumber(given: unknown, settings: Settings): number | Problem {
  const value = unboxNumber(given);
  if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_NUMBER;
  if (typeof value === 'boolean') return Number(value);
  if (isAnyDate(value)) return dateToNumber(value, settings);
  const digits = digitsOf(value) ?? '';
  if (digits.length > LONGEST_NUMBER_TEXT) return TOO_LONG;
  if (!DECIMAL.test(digits)) return NOT_A_NUMBER;
  const number = Number(digits);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : INEXACT;
}

export function toBigInt(given: unknown): bigint | Problem {
  const value = unboxNumber(given);
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') {
    if (!Number.isInteger(value)) return NOT_AN_INTEGER;
    return Number.isSafeInteger(value) ? BigInt(value) : INEXACT;
  }
  const digits = digitsOf(value) ?? '';
  if (digits.length > LONGEST_NUMBER_TEXT) return TOO_LONG;
  const whole = INTEGER.exec(digits)?.[1];
  return whole === undefined ? NOT_AN_INTEGER : BigInt(whole);
}

export function toBoolean(value: unknown): boolean | Problem {
  if (typeof value === 'boolean') return value;
  // MySQL's BIT(1) arrives as one byte.
  const bytes = bytesOf(value);
  if (bytes?.length === 1 && bytes[0] <= 1) return bytes[0] === 1;
  const word = typeof value === 'number' ? String(value) : digitsOf(value);
  return BOOLEANS.get(word?.toLowerCase() ?? '') ?? NOT_A_BOOLEAN;
}

export function toText(given: unknown, settings: Settings): string | Problem {
  const value = unboxNumber(given);
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : NOT_A_NUMBER;
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (isDate(value)) return dateToText(value, settings);
  return (isObject(value) ? wholeValueText(value, settings) : undefined) ?? NOT_TEXT;
}

/** Undefined for an object that has fields to map. */
export function wholeValueText(value: Fields, settings: Settings): string | Problem | undefined {
  return (
    valueObjectText(value) ?? bytesOf(value)?.toString('base64') ?? timeValueText(value, settings)
  );
}

/** Gives the converted value or a `Problem`. Never called with null, undefined or blank text. */
export type Conversion = (value: unknown, settings: Settings, target?: unknown) => unknown;

export const CONVERSIONS: Readonly<Record<ScalarType, Conversion>> = {
  string: toText,
  number: toNumber,
  boolean: toBoolean,
  bigint: toBigInt,
  date: toDate,
  'date-only': toDateOnly,
  'object-id': toObjectId,
};

export const PLAIN_CONVERSIONS: Readonly<Record<ScalarType, Conversion>> = {
  ...CONVERSIONS,
  date: toIsoText,
  'object-id': toHexText,
  bigint: (value) => {
    const result = toBigInt(value);
    return typeof result === 'bigint' ? String(result) : result;
  },
};
