import { type Fields, isBinary, isDate, isObject } from './kinds.js';
import { isWrappedDate, timeValueOf } from './time-values.js';

// Recognised by their methods: class names are minified, and JSON input cannot fake a method.

const BSON_NUMBERS = new Set<unknown>(['Decimal128', 'Long', 'Int32', 'Double']);

function bsonType(value: Fields): unknown {
  return typeof value.toExtendedJSON === 'function' ? value._bsontype : undefined;
}

function textOf(value: object): string {
  return (value as { toString(): string }).toString();
}

/** Mongoose documents box a Double, where a lean row has the number. Other values stay. */
export function unboxNumber(value: unknown): unknown {
  if (!isObject(value)) return value;
  const type = bsonType(value);
  return type === 'Double' || type === 'Int32' ? value.value : value;
}

/** An ObjectId or a UUID, which is what a reference holds until it is populated. */
export function isIdentifier(value: Fields): value is Fields & { toHexString(): string } {
  return typeof value.toHexString === 'function';
}

export interface ObjectIdClass {
  createFromHexString(hex: string): object;
}

/** Each copy of the `bson` package has a class of its own. */
export function isObjectIdClass(type: unknown): type is ObjectIdClass & Function {
  return (
    typeof type === 'function' &&
    'createFromHexString' in type &&
    typeof (type.prototype as Fields | undefined)?.getTimestamp === 'function'
  );
}

/** The exact digits of a decimal.js, big.js, bignumber.js, Prisma or BSON number. */
export function decimalText(value: Fields): string | undefined {
  if (typeof value.toFixed === 'function' && typeof value.plus === 'function') {
    return (value as { toFixed(): string }).toFixed();
  }
  return BSON_NUMBERS.has(bsonType(value)) ? textOf(value) : undefined;
}

/** The text of a Decimal, an ObjectId, a UUID or a URL. */
export function valueObjectText(value: Fields): string | undefined {
  if (isIdentifier(value)) return value.toHexString();
  if (value instanceof URL) return value.href;
  return decimalText(value);
}

export function bytesOf(value: unknown): Buffer | undefined {
  if (isBinary(value)) {
    return ArrayBuffer.isView(value)
      ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
      : Buffer.from(value);
  }
  if (!isObject(value) || bsonType(value) !== 'Binary') return undefined;
  return bytesOf(value.buffer)?.subarray(0, value.position as number);
}

/** An object that stands for one value and has no fields to map. */
export function isAtom(value: Fields): boolean {
  return (
    isDate(value) ||
    valueObjectText(value) !== undefined ||
    bytesOf(value) !== undefined ||
    isWrappedDate(value)
  );
}

/**
 * An object that is sent, copied and compared as a whole. Beside atoms, these are the time values
 * that also have public parts for a DTO to read, such as a Luxon date's `year`.
 */
export function isWholeValue(value: Fields): boolean {
  return isAtom(value) || timeValueOf(value) !== undefined;
}

/** Equal for two dates or time values that mean the same. Undefined for any other object. */
export function timeKey(value: Fields): string | undefined {
  if (isDate(value)) return String(value.toJSON());
  const found = timeValueOf(value);
  return found && String(found.kind === 'instant' ? new Date(found.time).toJSON() : found.text);
}

/** Equal for two keys that name the same thing, such as 7 and '7', or two copies of an ObjectId. */
export function keyOf(value: unknown): unknown {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return keyOf(String(value));
  if (typeof value === 'string') {
    // Most keys that are not numbers start with a letter, and parsing those is slow.
    const mayBeNumber = value.charCodeAt(0) <= 57;
    return mayBeNumber && String(Number(value)) === value ? Number(value) : value;
  }
  if (!isObject(value)) return value;
  if (isDate(value)) return value.toJSON();
  return (
    keyOf(valueObjectText(value) ?? bytesOf(value)?.toString('hex') ?? timeKey(value)) ?? value
  );
}
