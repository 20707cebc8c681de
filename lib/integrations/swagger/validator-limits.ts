import type { FieldChecks, Validation } from '../../core/door/declarations.js';
import { isObject } from '../../core/door/helpers.js';
import { ANY, narrow, type Schema, withItems } from './schema.js';

type Limits = (...constraints: never[]) => Schema;

function oneOfValues(values: readonly unknown[]): Schema {
  const types = new Set(values.map((value) => typeof value));
  const [type] = types;
  const isScalar = type === 'string' || type === 'number' || type === 'boolean';
  return types.size === 1 && isScalar ? { type, enum: values } : {};
}

function enumValues(members: Record<string, unknown>): unknown[] {
  // TypeScript adds an entry for each number, to look up its name.
  return Object.entries(members).flatMap(([name, value]) =>
    Number.isNaN(Number.parseInt(name)) ? [value] : [],
  );
}

export function matching(pattern: RegExp | string, modifiers?: string): Schema {
  const flags = typeof pattern === 'string' ? (modifiers ?? '') : pattern.flags;
  const source = typeof pattern === 'string' ? pattern : pattern.source;
  try {
    // A pattern has no flags, and validators of JSON Schema read it as Unicode.
    return /[ims]/.test(flags) ? {} : { type: 'string', pattern: new RegExp(source, 'u').source };
  } catch {
    return {};
  }
}

const format = (name: string): Schema => ({ type: 'string', format: name });

/** Only what is true of every value that the validator accepts. */
const LIMITS = new Map<string | undefined, Limits>([
  ['isString', () => ({ type: 'string' })],
  ['isNumber', () => ({ type: 'number' })],
  ['isBoolean', () => ({ type: 'boolean' })],
  ['isObject', () => ({ type: 'object' })],
  ['isInt', () => ({ type: 'integer' })],
  ['isEnum', (members: Record<string, unknown>) => oneOfValues(enumValues(members))],
  ['isIn', (values: unknown[]) => (Array.isArray(values) ? oneOfValues(values) : {})],
  ['equals', (value: unknown) => oneOfValues([value])],
  ['min', (minimum: number) => ({ type: 'number', minimum })],
  ['max', (maximum: number) => ({ type: 'number', maximum })],
  ['isDivisibleBy', (multipleOf: number) => ({ type: 'number', multipleOf })],
  ['isNotEmpty', () => ({ minLength: 1 })],
  ['minLength', (minLength: number) => ({ type: 'string', minLength })],
  ['maxLength', (maxLength: number) => ({ type: 'string', maxLength })],
  [
    'isLength',
    (minLength: number, maxLength?: number) => ({ type: 'string', minLength, maxLength }),
  ],
  ['matches', matching],
  ['isEmail', (options?: object) => (isObject(options) ? { type: 'string' } : format('email'))],
  ['isUuid', () => format('uuid')],
  [
    'isUrl',
    (options?: { require_protocol?: boolean }) =>
      format(options?.require_protocol ? 'uri' : 'uri-reference'),
  ],
  ['isIp', (version?: string | number) => (version ? format(`ipv${version}`) : { type: 'string' })],
  ['isRFC3339', () => format('date-time')],
  // These accept a day, a week or a time with no offset, which no one format covers.
  ['isDateString', () => ({ type: 'string' })],
  ['isIso8601', () => ({ type: 'string' })],
  ['isMongoId', () => ({ type: 'string', minLength: 24, maxLength: 24 })],
  ['arrayNotEmpty', () => ({ type: 'array', minItems: 1 })],
  ['arrayMinSize', (minItems: number) => ({ type: 'array', minItems })],
  ['arrayMaxSize', (maxItems: number) => ({ type: 'array', maxItems })],
  ['arrayUnique', () => ({ type: 'array', uniqueItems: true })],
]);

/** OpenAPI 3.0 and 3.1 spell an exclusive limit differently, and each refuses the other's spelling. */
function signLimits(names: readonly (string | undefined)[]): Schema {
  const step = names.includes('isInt') ? 1 : 0;
  if (names.includes('isPositive')) return { type: 'number', minimum: step };
  return names.includes('isNegative') ? { type: 'number', maximum: 0 - step } : {};
}

function applyAll(schema: Schema, validations: readonly Validation[]): Schema {
  const all = [
    ...validations.map(
      ({ name, constraints = [] }) => LIMITS.get(name)?.(...(constraints as never[])) ?? {},
    ),
    signLimits(validations.map(({ name }) => name)),
  ];
  // Those that name a type come first, as the others need one.
  const [typed, untyped] = [all.filter(({ type }) => type), all.filter(({ type }) => !type)];
  return [...typed, ...untyped].reduce(narrow, schema);
}

function alwaysRun({ validations: all }: FieldChecks): Validation[] {
  const isSkippedAtTimes = all.some(
    (entry) => entry.type === 'conditionalValidation' && entry.name !== 'isOptional',
  );
  return isSkippedAtTimes
    ? []
    : all.filter(({ groups, always, validateIf }) => (always || !groups?.length) && !validateIf);
}

/** Adds what the field's validators demand: integers, enums, formats and limits. */
export function withValidatorLimits(schema: Schema, checks: FieldChecks): Schema {
  const validations = alwaysRun(checks);
  const ofItems = validations.filter(({ each }) => each);
  const own = validations.filter(({ each }) => !each);
  const isList = own.some((entry) => entry.name === 'isArray');
  const whole = applyAll(schema === ANY && isList ? { type: 'array', items: ANY } : schema, own);
  return withItems(whole, (items) => applyAll(items, ofItems));
}
