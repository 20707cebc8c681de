import type { Claim } from '../../declarations/claim.js';
import { reflectedType } from '../../declarations/reflection.js';
import { isModelClass } from '../../declarations/target-kinds.js';
import { Json } from '../../declarations/targets.js';
import { hasRecordedTarget } from '../../fields/recorded/recorded-fields.js';
import { ancestry, type Class } from '../../values/class.js';
import { isPartialType } from '../mapped-types.js';

/** One decorator of class-validator. */
export interface Validation {
  readonly propertyName: string;
  readonly name?: string;
  readonly type: string;
  readonly each?: boolean;
  readonly groups?: readonly string[];
  readonly constraints?: readonly unknown[];
}

interface Globals {
  classValidatorMetadataStorage?: { validationMetadatas: Map<Class, Validation[]> };
}

export type Condition = (object: object, value: unknown) => unknown;

const TYPES_BY_VALIDATOR = new Map<unknown, unknown>([
  ['isString', String],
  ['isInt', Number],
  ['isNumber', Number],
  ['isBoolean', Boolean],
  ['isDate', Date],
]);

const OBJECT_VALIDATORS = new Set<unknown>(['isObject', 'isNotEmptyObject']);
const BLIND_TO_TRUTH = new Set<unknown>(['isBoolean', 'isNotEmpty', 'isArray']);

function allValidations(): Map<Class, Validation[]> | undefined {
  return (globalThis as Globals).classValidatorMetadataStorage?.validationMetadatas;
}

function ownValidations(owner: Class): readonly Validation[] {
  return allValidations()?.get?.(owner) ?? [];
}

/** The validators of a class and its bases, or of one of its fields. */
export function validationsOf(type: Class, name?: string): Validation[] {
  return ancestry(type)
    .flatMap(ownValidations)
    .filter(({ propertyName }) => name === undefined || propertyName === name);
}

/** Older versions of class-validator give `@IsOptional` no name, so it is known by its answers. */
function actsAsIsOptional(condition: Condition, name: string): boolean {
  try {
    const answers = [0, '', null, undefined].map((value) => condition({ [name]: value }, 0));
    return String(answers) === 'true,true,false,false';
  } catch {
    return false;
  }
}

/** `PartialType(Dto, { skipNullProperties: false })` writes a `@ValidateIf` of its own. */
function isFromPartialType(condition: Condition): boolean {
  for (const [owner, validations] of allValidations() ?? []) {
    if (validations.some(({ constraints }) => constraints?.[0] === condition))
      return isPartialType(owner);
  }
  return false;
}

/** Whether the field's validators may be skipped though it has a value. */
export function isUsersCondition({ type, name, constraints, propertyName }: Validation): boolean {
  if (type !== 'conditionalValidation' || name === 'isOptional') return false;
  const condition = constraints?.[0] as Condition;
  if (condition.length !== 2) return true;
  return !actsAsIsOptional(condition, propertyName) && !isFromPartialType(condition);
}

export function isValidateNested({ type }: Validation): boolean {
  return type === 'nestedValidation';
}

/** `Json` takes any keys, so it must not stand in for a class that the field is meant to hold. */
function isFreeForm(owner: Class, name: string): boolean {
  const reflected = reflectedType(owner, name);
  return (
    !isModelClass(reflected) &&
    reflected !== Map &&
    !validationsOf(owner, name).some(isValidateNested)
  );
}

/** `owner` is `subject` or one of its bases. */
export function* validatorFields(owner: Class, subject: Class): Iterable<Claim> {
  const own = ownValidations(owner);
  if (own.length === 0) return;
  const conditional = new Set(
    validationsOf(owner)
      .filter(isUsersCondition)
      .map(({ propertyName }) => propertyName),
  );
  for (const validation of own) {
    const { propertyName, name, each } = validation;
    const wantsObject = OBJECT_VALIDATORS.has(name);
    const type =
      wantsObject && isFreeForm(owner, propertyName) ? Json : TYPES_BY_VALIDATOR.get(name);
    // A skipped validator lets other types through. `Json` changes none of them.
    const isKnown = type === Json || (type !== undefined && !conditional.has(propertyName));
    const target = each ? [type] : type;
    const givesWay = (isDto: (type: Class) => boolean): boolean =>
      type === Json && hasRecordedTarget(subject, propertyName, isDto);
    yield {
      name: propertyName,
      validated: true,
      judgesTruth: validation.type === 'customValidation' && !BLIND_TO_TRUTH.has(name),
      holdsObject: wantsObject || isValidateNested(validation),
      type: isKnown ? (isDto) => (givesWay(isDto) ? undefined : target) : undefined,
    };
  }
}
