export { isDescribedBySchema } from './own-schema.js';
export { isNestedInSchema } from './schema-classes.js';
export type { SchemaField } from './schema-field.js';
export { schemaOf } from './schema-of.js';
export type { SchemaShape, Variant } from './shapes.js';
export type { SchemaResult, ValidatingSchema } from './standard-schema.js';
