export { declarePrismaModels } from './declare-models.js';
export type { PrismaModelClass, PrismaProjection, PrismaRelations } from './model-types.js';
export { type PrismaUpdateOptions, toPrismaCreate, toPrismaUpdate } from './to-prisma-data.js';
export {
  type PrismaModelSelectOptions,
  type PrismaSelectOptions,
  toPrismaSelect,
} from './to-prisma-select.js';
