export { declarePrismaModels } from './declare-models.js';
export type { PrismaModelClass, PrismaRelations } from './model-types.js';
export {
  type PrismaModelSelectOptions,
  type PrismaSelectOptions,
  toPrismaSelect,
} from './to-prisma-select.js';
