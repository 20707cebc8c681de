import { type Claim, LastResort } from '../../declarations/claim.js';
import { Json } from '../../declarations/targets.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { conditionOf, isValidateNested, type Validation } from './store.js';
import {
  isOptionalValidator,
  isUsersCondition,
  ownValidations,
  validationsOf,
} from './validations.js';

/** What class-validator's decorators demand of one field. */
export interface FieldChecks {
  /** Those that hold for the class, in the order in which they run. */
  readonly validations: readonly Validation[];
  /** It has more than `@Allow`. */
  readonly isValidated: boolean;
  /** `@IsOptional` or `@ValidateIf`, which `PartialType` also adds. */
  readonly isConditional: boolean;
  /** `@IsOptional`, which also accepts null. */
  readonly isOptional: boolean;
  /** A `@ValidateIf` may skip them though the field has a value. */
  readonly maySkipValue: boolean;
  /** `@ValidateNested`. */
  readonly isNested: boolean;
  /** They expect an object, or a list of objects. */
  readonly holdsObject: boolean;
  readonly holdsList: boolean;
  /** They refuse a number, a boolean, a date or an ObjectId, but take its text. */
  readonly takesOnlyText: boolean;
  /** They show that text is what the field holds. */
  readonly holdsText: boolean;
  /** `Number`, `Boolean` or `Date`, if they take only that. */
  readonly takes: unknown;
  /** One of them may accept one of true and false, and refuse the other. */
  readonly judgesTruth: boolean;
}

const words = (text: string): Set<unknown> => new Set(text.split(' '));

/** `names` are about the type itself, and so give the field its target. `imply` only need that type. */
const TYPES = [
  { type: String, names: words('isString'), imply: words('') },
  {
    type: Number,
    names: words('isInt isNumber'),
    imply: words('isPositive isNegative isDivisibleBy min max'),
  },
  { type: Boolean, names: words('isBoolean'), imply: words('') },
  { type: Date, names: words('isDate'), imply: words('minDate maxDate') },
];
const OF_OBJECTS = words('isObject isNotEmptyObject');
const OF_LISTS = /^(?:isArray|array[A-Z])/;
const OF_LISTED_VALUES = words('isIn isEnum equals');
const OF_TEXT = words(
  'isString matches contains notContains isLength minLength maxLength isDateString isIso8601 isRFC3339 isBooleanString isMongoId isHexadecimal isNumberString isDecimal isCurrency isPort isAlphanumeric isOctal',
);
/** Any other whose name starts with `is` checks a format, as `@IsEmail` does. */
const OF_NO_FORMAT =
  /^is(?:Int|Number|Boolean|Date|Object|Instance|Array|Positive|Negative|DivisibleBy|Latitude|Longitude|Empty|NotEmpty\w*|Defined|Optional|NotIn|In|Enum)$/;
const BLIND_TO_TRUTH = words('isBoolean isNotEmpty isArray');

function takesOnlyText({ name, constraints }: Validation): boolean {
  if (!OF_LISTED_VALUES.has(name)) return OF_TEXT.has(name);
  const allowed = constraints?.[0];
  const values = name === 'equals' ? [allowed] : Object.values(allowed ?? {});
  return values.every((value) => typeof value === 'string' || value === null);
}

function typeTaken({ name }: Validation): unknown {
  return TYPES.find(
    ({ type, names, imply }) => type !== String && (names.has(name) || imply.has(name)),
  )?.type;
}

function checksOf(validations: readonly Validation[]): FieldChecks {
  const maySkipValue = validations.some(isUsersCondition);
  const isNested = validations.some(isValidateNested);
  const isText = validations.some(takesOnlyText);
  return {
    validations,
    isValidated: validations.some(({ type }) => type !== 'whitelistValidation'),
    isConditional: validations.some(conditionOf),
    isOptional: validations.some(isOptionalValidator),
    maySkipValue,
    isNested,
    holdsObject: isNested || validations.some(({ name }) => OF_OBJECTS.has(name)),
    holdsList: validations.some(({ each, name = '' }) => each === true || OF_LISTS.test(name)),
    takesOnlyText: isText,
    holdsText:
      isText ||
      validations.some(({ name = '' }) => /^is[A-Z]/.test(name) && !OF_NO_FORMAT.test(name)),
    takes: maySkipValue ? undefined : validations.map(typeTaken).find(Boolean),
    judgesTruth: validations.some(
      ({ type, name }) => type === 'customValidation' && !BLIND_TO_TRUTH.has(name),
    ),
  };
}

export const UNCHECKED: FieldChecks = checksOf(NONE);

function targetNamedBy(
  { name, each }: Validation,
  { maySkipValue, isNested }: FieldChecks,
): unknown {
  // `Json` takes any keys, so it must not stand in for a class that the field is meant to hold.
  if (OF_OBJECTS.has(name)) return isNested ? undefined : new LastResort(each ? [Json] : Json);
  // A skipped validator lets other types through.
  const type = maySkipValue ? undefined : TYPES.find(({ names }) => names.has(name))?.type;
  return type && each ? [type] : type;
}

export interface ValidatorClaim extends Claim {
  readonly checks: FieldChecks;
}

/** `owner` is `subject` or one of its bases. */
export function validatorClaims(owner: Class, subject: Class): readonly ValidatorClaim[] {
  const own = ownValidations(owner);
  if (own.length === 0) return NONE;
  const all = validationsOf(subject);
  const byName = new Map<string, FieldChecks>();
  return own.map((validation) => {
    const { propertyName: name } = validation;
    const checks = remember(byName, name, () =>
      checksOf(all.filter(({ propertyName }) => propertyName === name)),
    );
    const target = checks.validations.includes(validation)
      ? targetNamedBy(validation, checks)
      : undefined;
    return { name, checks, type: target === undefined ? undefined : () => target };
  });
}
