import { Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import { SCHEMA } from './own-schema.js';
import { refuseSchema } from './read-schema.js';
import { objectOf } from './schema-classes.js';
import { type DescribedSchema, isDescribed } from './standard-schema.js';

/** A class that `dtoOf` made. */
export interface SchemaDto<Output> {
  new (): Output;
  /** Lets a subclass and `instanceof` see the fields of the schema. */
  readonly prototype: Output;
}

const NOT_A_SCHEMA = new Problem(
  'invalid_target',
  'Expected a Standard Schema that offers JSON Schema, such as one of zod 4.2 or later, or ArkType. If it is undefined, look for a circular import.',
);

function idOf(type: Class): string | undefined {
  const object = objectOf(type);
  return object instanceof Problem ? undefined : object?.output.id;
}

/**
 * Makes a DTO class from the schema of an object. Responses take its fields and types; requests
 * are validated by the schema itself.
 * @example
 * class UserDto extends dtoOf(z.object({ id: z.int(), name: z.string() })) {
 *   \@MapFrom('login') declare name: string;
 * }
 * @throws MapperConfigError
 */
export function dtoOf<Output extends object>(schema: DescribedSchema<Output>): SchemaDto<Output> {
  if (!isDescribed(schema)) refuseSchema(NOT_A_SCHEMA, 'dtoOf');
  const type: Class = Object.defineProperties(class {}, {
    [SCHEMA]: { value: schema },
    name: { get: () => idOf(type) ?? 'SchemaDto', configurable: true },
  });
  return type as SchemaDto<Output>;
}
