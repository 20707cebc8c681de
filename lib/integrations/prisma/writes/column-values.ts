import {
  bytesOf,
  decimalText,
  expected,
  isDate,
  isObject,
  isPlainObject,
  Problem,
} from '../../../core/door/helpers.js';
import {
  CONVERSIONS,
  isNullMarker,
  type PrismaColumn,
  type PrismaNulls,
  type Settings,
  toColumn,
} from '../../../core/door/rows.js';

// Each value is checked against its column's type. So an object, which Prisma would take for an
// operator such as `increment`, gets through only as the data of a Json column.

export const REQUIRED: Problem = expected(
  'a value',
  'The schema requires it. Make it optional there, or give it a default.',
  'required',
);

const FIX = 'Give the field a target or a converter that fits its column.';
const NOT_A_DECIMAL = expected('a decimal number', FIX);
const NOT_BYTES = expected('bytes, or their text in base64', FIX);
const NOT_JSON = expected('other data', 'Prisma gives this value a meaning of its own.');
const NOT_A_UUID = expected('a UUID', FIX);
const NOT_A_LIST = expected('a list', FIX);
const COMPOSITE = new Problem(
  'invalid_target',
  'A composite type is not written. Leave the field out, and add it to the data yourself.',
);

/** Prisma takes these texts for its null markers. */
const NULL_NAMES = new Set<unknown>(['DbNull', 'JsonNull']);
const DAY = 86_400_000;
const UUID = /^[\da-f]{4}(?:-?[\da-f]{4}){7}$/i;
const DAY_TEXT = /^\d{4}-\d\d-\d\d$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,4})?$/i;

type Conversion = (value: unknown, settings: Settings, column: PrismaColumn) => unknown;

function toInteger(bits: number): Conversion {
  const problem = expected(`an integer that fits in ${bits} bits`, FIX);
  return (value, settings) => {
    const integer = CONVERSIONS.bigint(value, settings);
    return typeof integer === 'bigint' && BigInt.asIntN(bits, integer) === integer
      ? integer
      : problem;
  };
}

function asNumber(convert: Conversion): Conversion {
  return (...given) => {
    const integer = convert(...given);
    return integer instanceof Problem ? integer : CONVERSIONS.number(integer, given[1]);
  };
}

function toDecimal(value: unknown): unknown {
  const text = isObject(value) ? decimalText(value) : String(value);
  return text !== undefined && DECIMAL.test(text) ? text : NOT_A_DECIMAL;
}

function toBytes(value: unknown, settings: Settings): unknown {
  const bytes = bytesOf(toColumn('bytes', value, settings));
  return bytes === undefined ? NOT_BYTES : new Uint8Array(bytes);
}

/** Prisma keeps a calendar day as its midnight in UTC, whatever the host's zone. */
function toDay(value: unknown, settings: Settings): unknown {
  if (isDate(value) && value.getTime() % DAY === 0) return value;
  const own = isDayText(value) ? { ...settings, dateFormat: undefined } : settings;
  const day = CONVERSIONS['date-only'](value, own);
  return day instanceof Problem ? day : new Date(`${day as string}T00:00:00Z`);
}

/** A day starts in the zone that `DateOnly` reads it back in. */
function toMoment(value: unknown, settings: Settings): unknown {
  if (!isDayText(value)) return CONVERSIONS.date(value, settings);
  const zone = settings.calendarZone ?? settings.timeZone;
  const timeZone = zone === 'host' ? Intl.DateTimeFormat().resolvedOptions().timeZone : zone;
  return CONVERSIONS.date(value, { ...settings, dateFormat: undefined, timeZone });
}

function isDayText(value: unknown): boolean {
  return typeof value === 'string' && DAY_TEXT.test(value);
}

/** Prisma stores such an object's `values` in its place. */
function holdsRawParameters(value: unknown): boolean {
  if (!Array.isArray(value) && !isPlainObject(value)) return false;
  return '__prismaRawParameters__' in value || Object.values(value).some(holdsRawParameters);
}

const BY_TYPE: Readonly<Record<PrismaColumn['type'], Conversion>> = {
  String: CONVERSIONS.string,
  Uuid: (value) => (typeof value === 'string' && UUID.test(value) ? value : NOT_A_UUID),
  Boolean: CONVERSIONS.boolean,
  Int: asNumber(toInteger(54)),
  Int32: asNumber(toInteger(32)),
  BigInt: toInteger(64),
  Float: CONVERSIONS.number,
  Decimal: toDecimal,
  DateTime: toMoment,
  Day: toDay,
  Bytes: toBytes,
  Json: (value) => (NULL_NAMES.has(value) || holdsRawParameters(value) ? NOT_JSON : value),
  Enum: (value, _, { members = [] }) =>
    members.includes(value as string) ? value : expected(`one of ${members.join(', ')}`, FIX),
  Composite: () => COMPOSITE,
};

function nullFor({ type, isList, isOptional }: PrismaColumn, nulls: PrismaNulls): unknown {
  if (isList) return [];
  // A Json column that takes no NULL can still hold JSON's own null.
  if (type === 'Json') return isOptional ? nulls.DbNull : nulls.JsonNull;
  return isOptional ? null : REQUIRED;
}

/** The value as Prisma takes it, or a `Problem`. For a list, its items may be problems. */
export function columnValue(
  value: unknown,
  column: PrismaColumn,
  nulls: PrismaNulls,
  settings: Settings,
): unknown {
  if (isNullMarker(value) && column.type === 'Json' && !column.isList)
    return value === nulls.DbNull && !column.isOptional ? REQUIRED : value;
  if (value === null || isNullMarker(value)) return nullFor(column, nulls);
  const convert = BY_TYPE[column.type];
  if (!column.isList) return convert(value, settings, column);
  if (!Array.isArray(value)) return NOT_A_LIST;
  return value.map((item) => (item == null ? REQUIRED : convert(item, settings, column)));
}
