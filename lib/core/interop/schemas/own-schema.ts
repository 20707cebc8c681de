import { ancestry, type Class } from '../../values/class.js';
import { isDescribed, type ValidatingSchema } from './standard-schema.js';

/** Kept on the class under a shared symbol, so the ESM and CommonJS builds see the same schema. */
export const SCHEMA: unique symbol = Symbol.for('nestjs-mapto:schema');

/** Whether nestjs-zod made the class, or one of its bases. */
export function isMadeByNestjsZod(type: Class): boolean {
  return 'isZodDto' in type;
}

/** The schema that `dtoOf` or nestjs-zod made this very class from. */
export function ownSchemaOf(type: Class): ValidatingSchema | undefined {
  const statics = type as { [SCHEMA]?: ValidatingSchema; schema?: ValidatingSchema };
  if (Object.hasOwn(type, SCHEMA)) return statics[SCHEMA];
  const isZodDto = isMadeByNestjsZod(type) && Object.hasOwn(type, 'schema');
  return isZodDto && statics.schema?.['~standard'] ? statics.schema : undefined;
}

/** Whether the fields of the class come from a schema's JSON Schema. */
export function isDescribedBySchema(type: Class): boolean {
  return ancestry(type).some((link) => isDescribed(ownSchemaOf(link)));
}
