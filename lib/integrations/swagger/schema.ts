/** An OpenAPI 3.0 schema. The empty one allows any value. */
export interface Schema {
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
