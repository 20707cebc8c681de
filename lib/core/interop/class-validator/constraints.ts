import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import {
  type Condition,
  conditionOf,
  isValidateNested,
  type Validation,
  validatorStore,
} from './store.js';
import { isOptionalValidator } from './validations.js';

/** What class-validator hands to a validator, and to a function that makes its message. */
export interface ValidationArguments {
  readonly targetName: string;
  readonly property: string;
  readonly object: object;
  readonly value: unknown;
  readonly constraints: readonly unknown[] | undefined;
}

type Message = string | ((given: ValidationArguments) => string);

interface StoredValidation extends Validation {
  readonly message?: Message;
}

interface Judge {
  validate(value: unknown, given: ValidationArguments): unknown;
  defaultMessage?(given: ValidationArguments): string;
}

interface SelectingStore {
  getTargetValidationMetadatas(
    type: Class,
    schema: undefined,
    ...options: unknown[]
  ): StoredValidation[];
}

/** One decorator, with the object of class-validator's that judges for it. */
export interface Constraint {
  /** Its key in a field's errors. Of two with one name, the later one's message stays. */
  readonly name: string;
  readonly each: boolean;
  readonly constraints: readonly unknown[] | undefined;
  readonly validateIf: Condition | undefined;
  /** It runs even where a pipe skips missing values. */
  readonly isAboutPresence: boolean;
  /** It takes only strings, so it is about the text that was sent, and not what became of that. */
  readonly judgesText: boolean;
  /** Asks the container of `useContainer`, which is slow. */
  readonly judge: () => Judge;
  readonly messageFor: (given: ValidationArguments) => string;
}

/** All that class-validator does for one property, in its order. */
export interface PropertyConstraints {
  /** `@IsOptional`. */
  readonly skipsNil: boolean;
  readonly conditions: readonly Condition[];
  readonly constraints: readonly Constraint[];
  /** The message of `@ValidateNested`, if the property has it. */
  readonly nestedMessage: ((given: ValidationArguments) => string) | undefined;
}

/** Of class-validator's options, those that choose which decorators count. */
export interface ValidatorSelection {
  readonly always?: unknown;
  readonly strictGroups?: unknown;
  readonly groups?: unknown;
}

const OF_TEXT = new Set(
  `contains notContains matches minLength maxLength isLength isString isAlpha isAlphanumeric isAscii isBIC isBase32
  isBase58 isBase64 isBooleanString isBtcAddress isByteLength isCreditCard isCurrency isDataURI isDateString isDecimal
  isEAN isEmail isEthereumAddress isFqdn IsFirebasePushId isFullWidth isHSL isHalfWidth isHash isHexColor isHexadecimal
  isIBAN isIp isIsbn isIsin isISO31661Alpha2 isISO31661Alpha3 isISO31661Numeric isISO4217CurrencyCode isISO6391 isIso8601
  isISRC isISSN isIdentityCard isJson isJwt isLatLong isLocale isLowercase isMacAddress isMagnetURI isMilitaryTime
  isMimeType isMobilePhone isMongoId isMultibyte isNumberString isOctal isPassportNumber isPhoneNumber isPort
  isPostalCode isRFC3339 isRgbColor isSemVer isStrongPassword isSurrogatePair isTaxId isTimeZone isUuid isUppercase
  isUrl isVariableWidth`.split(/\s+/),
);

function judgesText(name: string, [allowed]: readonly unknown[]): boolean {
  if (name !== 'isIn' && name !== 'isEnum' && name !== 'equals') return OF_TEXT.has(name);
  const values = name === 'equals' ? [allowed] : Object.values(allowed ?? {});
  return values.every((value) => typeof value === 'string' || value === null);
}

function textOfConstraint(constraint: unknown): string {
  if (Array.isArray(constraint)) return constraint.join(', ');
  return String(typeof constraint === 'symbol' ? constraint.description : constraint);
}

/** Fills in `$constraint1`, `$value`, `$property` and `$target`, in class-validator's order. */
function filledIn(message: Message, given: ValidationArguments): string {
  const { constraints, value, property, targetName } = given;
  let text = (typeof message === 'function' ? message(given) : message) || '';
  for (const [index, constraint] of (Array.isArray(constraints) ? constraints : NONE).entries())
    if (text.includes('$constraint'))
      text = text.replaceAll(`$constraint${index + 1}`, textOfConstraint(constraint));
  if (['string', 'number', 'boolean'].includes(typeof value))
    text = text.replaceAll('$value', () => String(value));
  return text.replaceAll('$property', () => property).replaceAll('$target', () => targetName);
}

function constraintsBehind(validation: StoredValidation): Constraint[] {
  const { type, each, constraints, validateIf, message, constraintCls } = validation;
  return (validatorStore()?.getTargetValidatorConstraints(constraintCls) ?? NONE).map((stored) => {
    const judge = (): Judge => stored.instance;
    return {
      name: stored.name || type,
      each: each === true,
      constraints,
      validateIf,
      isAboutPresence: type === 'isDefined',
      judgesText: judgesText(stored.name, Array.isArray(constraints) ? constraints : NONE),
      judge,
      messageFor: (given) => filledIn(message || (judge().defaultMessage?.(given) ?? ''), given),
    };
  });
}

function constraintsAmong(all: readonly StoredValidation[]): PropertyConstraints {
  const ofType = (wanted: string): StoredValidation[] => all.filter(({ type }) => type === wanted);
  const nested = all.findLast(isValidateNested);
  return {
    skipsNil: all.some(isOptionalValidator),
    conditions: all.flatMap((entry) =>
      isOptionalValidator(entry) ? [] : (conditionOf(entry) ?? []),
    ),
    constraints: [...ofType('isDefined'), ...ofType('customValidation')].flatMap(constraintsBehind),
    nestedMessage: nested && ((given) => filledIn(nested.message ?? '', given)),
  };
}

/** By property, in the order in which class-validator reports them. It makes the selection itself. */
export function constraintsOf(
  type: Class,
  { always = false, strictGroups = false, groups }: ValidatorSelection,
): ReadonlyMap<string, PropertyConstraints> {
  const store = validatorStore() as SelectingStore | undefined;
  const byProperty = new Map<string, StoredValidation[]>();
  for (const entry of store?.getTargetValidationMetadatas(
    type,
    undefined,
    always,
    strictGroups,
    groups,
  ) ?? NONE)
    remember(byProperty, String(entry.propertyName), () => []).push(entry);
  return new Map(Array.from(byProperty, ([name, all]) => [name, constraintsAmong(all)]));
}
