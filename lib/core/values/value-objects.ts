import { type Fields, isBinary, isDate, isObject } from './kinds.js';

// Recognised by their methods: class names are minified, and JSON input cannot fake a method.

const BSON_NUMBERS = new Set<unknown>(['Decimal128', 'Long', 'Int32', 'Double']);

function bsonType(value: Fields): unknown {
  return typeof value.toExtendedJSON === 'function' ? value._bsontype : undefined;
}

function textOf(value: object): string {
  return (value as { toString(): string }).toString();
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
  if (typeof value.toHexString === 'function') {
    return (value as { toHexString(): string }).toHexString();
  }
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
  return isDate(value) || valueObjectText(value) !== undefined || bytesOf(value) !== undefined;
}

/** Equal for two keys that name the same thing, such as 7 and '7', or two copies of an ObjectId. */
export function keyOf(value: unknown): unknown {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return keyOf(String(value));
  if (typeof value === 'string') return String(Number(value)) === value ? Number(value) : value;
  if (!isObject(value)) return value;
  if (isDate(value)) return value.toJSON();
  return keyOf(valueObjectText(value) ?? bytesOf(value)?.toString('hex')) ?? value;
}
