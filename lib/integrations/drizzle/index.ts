export {
  type DrizzleQueryOptions,
  type ProjectedQuery,
  toDrizzleQuery,
} from './to-drizzle-query.js';
