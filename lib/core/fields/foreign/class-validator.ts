import type { Class } from '../../values/class.js';
import type { ForeignField } from './foreign-field.js';

interface Validation {
  propertyName: string;
  name?: string;
  each?: boolean;
}

interface Globals {
  classValidatorMetadataStorage?: { validationMetadatas: Map<Class, Validation[]> };
}

const TYPES_BY_VALIDATOR = new Map<unknown, unknown>([
  ['isString', String],
  ['isInt', Number],
  ['isNumber', Number],
  ['isBoolean', Boolean],
  ['isDate', Date],
]);

export function* validatorFields(owner: Class): Iterable<ForeignField> {
  const storage = (globalThis as Globals).classValidatorMetadataStorage;
  for (const { propertyName, name, each } of storage?.validationMetadatas.get?.(owner) ?? []) {
    const type = TYPES_BY_VALIDATOR.get(name);
    const target = each ? [type] : type;
    yield { name: propertyName, validated: true, type: type ? () => target : undefined };
  }
}
