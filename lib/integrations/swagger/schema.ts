import type { ScalarType } from '../../core/door/declarations.js';

/** An OpenAPI 3.0 schema. The empty one allows any value. */
export interface Schema {
  readonly [keyword: string]: unknown;
  readonly $ref?: string;
  readonly type?: 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object';
  readonly format?: string;
  readonly pattern?: string;
  readonly enum?: readonly unknown[];
  readonly nullable?: boolean;
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | boolean;
  readonly oneOf?: readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly discriminator?: {
    readonly propertyName: string;
    readonly mapping: Readonly<Record<string, string>>;
  };
}

export const ANY: Schema = Object.freeze({});

export const SCALARS: Record<ScalarType, Schema> = {
  string: { type: 'string' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  bigint: { type: 'string', pattern: '^-?\\d+$' },
  date: { type: 'string', format: 'date-time' },
  'date-only': { type: 'string', format: 'date' },
  'object-id': { type: 'string', pattern: '^[0-9a-fA-F]{24}$' },
};

/** OpenAPI 3.0 has no type for null, and its `nullable` does nothing beside a `$ref`. */
const NULL: Schema = { type: 'object', nullable: true, enum: [null] };

export function anyOf(schemas: readonly Schema[]): Schema {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (distinct.length === 0 || distinct.includes(ANY)) return ANY;
  return distinct.length === 1 ? distinct[0] : { anyOf: distinct };
}

export function orNull(schema: Schema): Schema {
  if (schema === ANY) return schema;
  if (schema.type !== undefined)
    return { ...schema, ...(schema.enum && { enum: [...schema.enum, null] }), nullable: true };
  return { anyOf: [...(schema.anyOf && !schema.discriminator ? schema.anyOf : [schema]), NULL] };
}

/** The keywords that say something about values of each type. */
const KEYWORDS_OF: Readonly<Record<string, readonly string[]>> = {
  string: ['enum', 'format', 'pattern', 'minLength', 'maxLength'],
  number: ['enum', 'minimum', 'maximum', 'multipleOf'],
  array: ['minItems', 'maxItems', 'uniqueItems'],
  object: ['minProperties', 'maxProperties'],
  boolean: ['enum'],
};

function sortOf(type: string): string {
  return type === 'integer' ? 'number' : type;
}

/** Adds those of the limits that fit the schema's type. Its own format and pattern stay. */
export function narrow(schema: Schema, limits: Schema): Schema {
  const type = schema === ANY ? limits.type : schema.type;
  if (type === undefined) return schema;
  if (limits.type !== undefined && sortOf(limits.type) !== sortOf(type)) return schema;
  const fitting = KEYWORDS_OF[sortOf(type)].flatMap((keyword) =>
    limits[keyword] === undefined ? [] : [[keyword, limits[keyword]] as const],
  );
  const values = limits.enum?.filter(
    (value) => typeof value === sortOf(type) && (schema.enum?.includes(value) ?? true),
  );
  const { enum: _enum, ...added } = Object.fromEntries(fitting);
  return {
    type,
    ...(type === 'array' && { items: ANY }),
    ...(type === 'object' && schema === ANY && { additionalProperties: true }),
    ...added,
    ...schema,
    ...(limits.type === 'integer' && { type: 'integer' }),
    ...(values?.length ? { enum: values } : undefined),
  };
}

/** Changes the schema of a list's items or of a dictionary's values. */
export function withItems(schema: Schema, change: (items: Schema) => Schema): Schema {
  if (schema.items !== undefined) return { ...schema, items: change(schema.items) };
  return typeof schema.additionalProperties === 'object'
    ? { ...schema, additionalProperties: change(schema.additionalProperties) }
    : schema;
}
