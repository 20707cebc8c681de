import type { Condition, Validation } from '../../core/door/declarations.js';
import { type Class, type Fields, isNil, isSet, remember } from '../../core/door/helpers.js';

// Single validators are run from class-validator's own store, so that the package need not be installed.

export interface Validator extends Validation {
  readonly constraintCls?: Function;
  readonly validateIf?: Condition;
}

interface Store {
  getTargetValidationMetadatas(type: Class, schema: undefined, ...options: unknown[]): Validator[];
  getTargetValidatorConstraints(
    type: Function | undefined,
  ): { readonly instance: { validate(value: unknown, details: object): unknown } }[];
}

function store(): Store | undefined {
  return (globalThis as { classValidatorMetadataStorage?: Store }).classValidatorMetadataStorage;
}

const validatorsByOptions = new WeakMap<Fields, WeakMap<Class, readonly Validator[]>>();

/** Those that a pipe with these options takes for a class. */
export function validatorsOf(type: Class, options: Fields): readonly Validator[] {
  const { always = false, strictGroups = false, groups } = options;
  return remember(
    remember(validatorsByOptions, options, () => new WeakMap()),
    type,
    () =>
      store()?.getTargetValidationMetadatas(type, undefined, always, strictGroups, groups) ?? [],
  );
}

/** Whether a validator, one of its field's `all`, has a say about this object. */
export function applies(
  validator: Validator,
  all: readonly Validator[],
  object: Fields,
  options: Fields,
): boolean {
  const value = object[validator.propertyName];
  const isSkipped =
    options.skipMissingProperties ||
    (value === null ? options.skipNullProperties : options.skipUndefinedProperties);
  if (isNil(value) && isSkipped && validator.type !== 'isDefined') return false;
  const conditions = all
    .filter(({ type }) => type === 'conditionalValidation')
    .map(({ constraints }) => constraints?.[0] as Condition | undefined);
  try {
    return [...conditions, validator.validateIf].every((holds) => !holds || holds(object, value));
  } catch {
    // It was written for the values as they are sent.
    return false;
  }
}

/** A validator that throws has not accepted the value. */
export async function accepts(validator: Validator, object: Fields): Promise<boolean> {
  const { propertyName: property, constraints, constraintCls, each } = validator;
  const value = object[property];
  const details = { targetName: object.constructor.name, property, object, value, constraints };
  const items: unknown[] = each && (Array.isArray(value) || isSet(value)) ? [...value] : [value];
  try {
    for (const { instance } of store()?.getTargetValidatorConstraints(constraintCls) ?? [])
      for (const item of items) if (!(await instance.validate(item, details))) return false;
    return true;
  } catch {
    return false;
  }
}
