// Rows of an ORM: what to load for a target, and how to read them.
export { type Member, Projection, type RowModel } from '../inspect/projection-model.js';
export { isUnloaded, unwrapReference } from '../interop/orm/orm-wrappers.js';
export {
  readRelations,
  type RelationArguments,
  RELATIONS_CHECK,
} from '../inspect/relation-arguments.js';

// Prisma's models, and what it takes to turn a mapped row into its query.
export { readPath } from '../access/read-key.js';
export { toColumn } from '../convert/columns.js';
export { CONVERSIONS } from '../convert/scalars.js';
export { DEFAULT_SETTINGS, type Settings, settingsIn } from '../convert/settings.js';
export { type TracedRow, traceRows } from '../inspect/trace-rows.js';
export { declareEntity } from '../interop/orm/entities.js';
export { prismaEntity } from '../interop/orm/prisma-entity.js';
export { isNullMarker } from '../interop/orm/prisma-nulls.js';
export {
  linkPrismaModels,
  type PrismaColumn,
  type PrismaModel,
  prismaModelOf,
  type PrismaModelSchema,
  type PrismaNulls,
  type PrismaRelation,
  type PrismaRelationSchema,
  type PrismaUnique,
} from '../interop/orm/prisma-schema.js';
export { haveSameContent } from '../objects/diff.js';
export { isAboutItemKey, REPEATED_KEY } from '../objects/item-keys.js';
export { keyPathIn } from '../plan/item-key.js';
export { readFirst } from '../runtime/reading.js';
export { isSameKey } from '../runtime/orm/same-key.js';
export { isEntity } from '../interop/orm/entities.js';
