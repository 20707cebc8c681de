import type { Class } from '../../values/class.js';
import type { ForeignField } from '../foreign/foreign-field.js';

export function schemaFields(_owner: Class): ForeignField[] {
  return [];
}

/** The part of Standard Schema that validates. */
export interface ValidatingSchema {
  readonly '~standard': {
    validate(value: unknown): SchemaResult | Promise<SchemaResult>;
  };
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  }[];
}

/** The schema that a class, or one of its bases, was made from. */
export function schemaOf(_type: Class): ValidatingSchema | undefined {
  return undefined;
}
