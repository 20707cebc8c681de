export { dtoOf, type SchemaDto } from './dto-of.js';
export type { DescribedSchema } from './standard-schema.js';
