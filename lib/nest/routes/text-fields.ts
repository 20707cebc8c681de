import {
  type ClassField,
  foreignSays,
  isUsersCondition,
  reflectedTypeOf,
  type Validation,
  validationsOf,
} from '../../core/door/declarations.js';
import { instantiate, isDate, isSet, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';

/** What the declarations say about a field whose value arrives as text. */
export interface TextField {
  /** A function of the user's was written for the value as it was sent, and gets it so. */
  readonly readBy: 'transform' | 'parse' | undefined;
  /** Its validators take only strings, so it is converted after them. */
  readonly isValidatedAsText: boolean;
  /** Its validators show that text is what it holds. */
  readonly holdsText: boolean;
  /** `Number`, `Boolean` or `Date`, if its validators take only that. */
  readonly validatedType: unknown;
  readonly isValidatedAsList: boolean;
  /** It is a list, though its target may not say so. */
  readonly isList: boolean;
  /** For a field with no known type: the class of its initial value, or of that list's first item. */
  readonly initialType: unknown;
}

const LIST_VALIDATORS = /^(?:isArray|array[A-Z])/;
const LISTS_OF_VALUES = new Set<unknown>(['isIn', 'isEnum', 'equals']);

/** Those of class-validator that refuse a number, a boolean, a date or an ObjectId, but take its text. */
const TEXT_VALIDATORS = new Set<unknown>([
  'isString',
  'matches',
  'contains',
  'notContains',
  'isLength',
  'minLength',
  'maxLength',
  'isDateString',
  'isIso8601',
  'isRFC3339',
  'isBooleanString',
  'isMongoId',
  'isHexadecimal',
  'isNumberString',
  'isDecimal',
  'isCurrency',
  'isPort',
  'isAlphanumeric',
  'isOctal',
]);
const NON_TEXT_VALIDATORS =
  /^(?:is(?:Int|Number|Boolean|Date|Object|Instance|Array|Positive|Negative|DivisibleBy|Latitude|Longitude|Empty|NotEmpty\w*|Defined|Optional|NotIn|In|Enum))$/;

const TYPES_BY_VALIDATOR = new Map<unknown, unknown>([
  ['isInt', Number],
  ['isNumber', Number],
  ['isPositive', Number],
  ['isNegative', Number],
  ['isDivisibleBy', Number],
  ['min', Number],
  ['max', Number],
  ['isBoolean', Boolean],
  ['isDate', Date],
  ['minDate', Date],
  ['maxDate', Date],
]);

const INITIAL_TYPES: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

const textFields = new WeakMap<FieldPlan, TextField>();

function takesStringsOnly({ name = '', constraints }: Validation): boolean {
  if (!LISTS_OF_VALUES.has(name)) return TEXT_VALIDATORS.has(name);
  const allowed = constraints?.[0];
  const values = name === 'equals' ? [allowed] : Object.values(allowed ?? {});
  return values.every((value) => typeof value === 'string' || value === null);
}

/** Such as `@IsEmail` or `@IsUUID`. */
function checksFormat({ name = '' }: Validation): boolean {
  return /^is[A-Z]/.test(name) && !NON_TEXT_VALIDATORS.test(name);
}

function initialValueOf(plan: ObjectPlan, field: FieldPlan): unknown {
  if (!field.hasInitialValue || plan.construct !== undefined) return undefined;
  const value = instantiate(plan.destination)[field.name];
  return isSet(value) ? [...value] : value;
}

function describe(plan: ObjectPlan, field: FieldPlan, declared: ClassField): TextField {
  const validations = validationsOf(plan.destination, field.name);
  const initial = initialValueOf(plan, field);
  const sample: unknown = Array.isArray(initial) ? initial[0] : initial;
  const isValidatedAsList = validations.some(
    ({ each, name = '' }) => each === true || LIST_VALIDATORS.test(name),
  );
  const isList = Array.isArray(initial) || reflectedTypeOf(declared) === Array;
  const isParsed = hasStep(field, 'parse') && objectNodesIn(field.value).length === 0;
  return {
    readBy: foreignSays(declared, 'transformsInput') ? 'transform' : isParsed ? 'parse' : undefined,
    isValidatedAsText: validations.some(takesStringsOnly),
    holdsText: validations.some((one) => takesStringsOnly(one) || checksFormat(one)),
    validatedType: validations.some(isUsersCondition)
      ? undefined
      : validations.map(({ name }) => TYPES_BY_VALIDATOR.get(name)).find(Boolean),
    isValidatedAsList,
    isList,
    initialType: isDate(sample) ? Date : INITIAL_TYPES[typeof sample],
  };
}

export function textFieldOf(reader: PlanReader, plan: ObjectPlan, field: FieldPlan): TextField {
  return remember(textFields, field, () =>
    describe(plan, field, reader.modelOf(plan.destination).field(field.name)),
  );
}
