import type { Class } from '../../values/class.js';
import type { ForeignField } from './foreign-field.js';

interface Validation {
  propertyName: string;
  name?: string;
  type: string;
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

const BLIND_TO_TRUTH = new Set<unknown>(['isBoolean', 'isNotEmpty', 'isArray']);

export function* validatorFields(owner: Class): Iterable<ForeignField> {
  const storage = (globalThis as Globals).classValidatorMetadataStorage;
  for (const { propertyName, name, each, type: kind } of storage?.validationMetadatas.get?.(
    owner,
  ) ?? []) {
    const type = TYPES_BY_VALIDATOR.get(name);
    const target = each ? [type] : type;
    yield {
      name: propertyName,
      validated: true,
      judgesTruth: kind === 'customValidation' && !BLIND_TO_TRUTH.has(name),
      type: type ? () => target : undefined,
    };
  }
}
