import { ancestry, type Class } from '../../core/door/helpers.js';

export interface Validation {
  readonly propertyName: string;
  readonly type: string;
  readonly name?: string;
  readonly constraints?: readonly unknown[];
  readonly each?: boolean;
  readonly groups?: readonly string[];
  readonly always?: boolean;
  readonly validateIf?: unknown;
}

interface Globals {
  classValidatorMetadataStorage?: { validationMetadatas: Map<Class, Validation[]> };
}

export interface ValidatorDemands {
  readonly isValidated: boolean;
  /** `@IsOptional` or `@ValidateIf`, which `PartialType` also adds. */
  readonly isConditional: boolean;
  /** `@IsOptional`, which also accepts null. */
  readonly isOptional: boolean;
}

/** Read from class-validator's own store, so that the package need not be installed. */
export function validationsOf(type: Class, name: string): Validation[] {
  const store = (globalThis as Globals).classValidatorMetadataStorage?.validationMetadatas;
  const found: Validation[] = [];
  for (const owner of ancestry(type)) {
    const own = (store?.get?.(owner) ?? []).filter((entry) => entry.propertyName === name);
    // class-validator drops a base class's entries of a kind that the subclass has too.
    found.push(...own.filter((entry) => !found.some(({ type: kind }) => kind === entry.type)));
  }
  // `@Allow` demands nothing.
  return found.filter((entry) => entry.type !== 'whitelistValidation');
}

export function validatorDemands(type: Class, name: string): ValidatorDemands {
  const validations = validationsOf(type, name);
  return {
    isValidated: validations.length > 0,
    isConditional: validations.some((entry) => entry.type === 'conditionalValidation'),
    isOptional: validations.some((entry) => entry.name === 'isOptional'),
  };
}
