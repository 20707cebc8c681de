import { Problem } from '../../issues/problem.js';
import { ancestry, type Class, nameOf } from '../../values/class.js';
import { isObject, isThenable, NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { writeKey } from '../../values/properties.js';
import { derivationOf, isLiftedIn, lineageOf } from '../mapped-types/derivation.js';
import { fieldSchemaOf } from './libraries.js';
import { ownSchemaOf } from './own-schema.js';
import { refuseSchema } from './read-schema.js';
import { describedFields } from './schema-classes.js';
import type { SchemaField } from './schema-field.js';
import type { SchemaResult, ValidatingSchema } from './standard-schema.js';

const NO_FIELD_SCHEMAS = new Problem(
  'unsupported_type',
  "The class is a mapped type of a schema that cannot validate single fields. Derive a schema with its library's own pick, omit or partial, and give that to dtoOf.",
);

interface Part {
  readonly field: SchemaField;
  readonly schema: ValidatingSchema;
  readonly isLifted: boolean;
}

function validatePart(
  { field, schema, isLifted }: Part,
  data: Record<string, unknown>,
): SchemaResult | Promise<SchemaResult> {
  const value = Object.hasOwn(data, field.name) ? data[field.name] : undefined;
  if (value !== undefined) return schema['~standard'].validate(value);
  if (isLifted) return {};
  // zod's default is part of the field's own schema; ArkType's belongs to the object.
  const isUnknownToField = field.optionalInInput && !field.transforms;
  return isUnknownToField ? { value: field.fallback?.() } : schema['~standard'].validate(value);
}

function combine(parts: readonly Part[], results: readonly SchemaResult[]): SchemaResult {
  const value = {};
  const issues = results.flatMap((result, index) => {
    const { name } = parts[index].field;
    if (result.issues === undefined && result.value !== undefined)
      writeKey(value, name, result.value);
    return Array.from(result.issues ?? [], ({ message, path = [] }) => ({
      message,
      path: [name, ...path],
    }));
  });
  return issues.length > 0 ? { issues } : { value };
}

/** A mapped type has some fields of a schema, so each is validated by its own part of it. */
function schemaOfMappedType(type: Class): ValidatingSchema | null {
  const fields = derivationOf(type) === undefined ? NONE : describedFields(type);
  const parts = fields.map((field): Part => {
    const { name } = field;
    const has = (link: Class): boolean => describedFields(link).some((own) => own.name === name);
    const whole = lineageOf(type).filter(has).map(ownSchemaOf).find(Boolean) ?? {};
    const schema = fieldSchemaOf(whole, name) ?? refuseSchema(NO_FIELD_SCHEMAS, nameOf(type));
    return {
      field,
      schema,
      isLifted: isLiftedIn(type, name, (origin) => ancestry(origin).some(has)),
    };
  });
  const validate = (data: unknown): SchemaResult | Promise<SchemaResult> => {
    if (!isObject(data) || Array.isArray(data))
      return { issues: [{ message: 'Expected an object' }] };
    const results = parts.map((part) => validatePart(part, data));
    return results.some(isThenable)
      ? Promise.all(results.map(async (result) => result)).then((all) => combine(parts, all))
      : combine(parts, results as SchemaResult[]);
  };
  return parts.length === 0 ? null : { '~standard': { validate } };
}

const derived = new WeakMap<Class, ValidatingSchema | null>();

/** The schema that a class, or one of its bases, was made from. */
export function schemaOf(type: Class): ValidatingSchema | undefined {
  for (const link of ancestry(type)) {
    const schema = ownSchemaOf(link) ?? remember(derived, link, () => schemaOfMappedType(link));
    if (schema !== null) return schema;
  }
  return undefined;
}
