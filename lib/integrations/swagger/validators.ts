import { ancestry, type Class } from '../../core/door/helpers.js';

interface Validation {
  readonly propertyName: string;
  readonly type: string;
  readonly name?: string;
}

interface Globals {
  classValidatorMetadataStorage?: { validationMetadatas: Map<Class, Validation[]> };
}

export interface ValidatorDemands {
  readonly isValidated: boolean;
  /** `@IsOptional` or `@ValidateIf`, which `PartialType` also adds. */
  readonly isConditional: boolean;
  readonly allowsNull: boolean;
}

/** Read from class-validator's own store, so that the package need not be installed. */
export function validatorDemands(type: Class, name: string): ValidatorDemands {
  const store = (globalThis as Globals).classValidatorMetadataStorage?.validationMetadatas;
  const validations = ancestry(type)
    .flatMap((owner) => store?.get?.(owner) ?? [])
    // `@Allow` demands nothing.
    .filter((entry) => entry.propertyName === name && entry.type !== 'whitelistValidation');
  return {
    isValidated: validations.length > 0,
    isConditional: validations.some((entry) => entry.type === 'conditionalValidation'),
    allowsNull:
      validations.length === 0 || validations.some((entry) => entry.name === 'isOptional'),
  };
}
