export { type PrismaSelectOptions, toPrismaSelect } from './to-prisma-select.js';
