export { type ProjectedQuery, toDrizzleQuery } from './to-drizzle-query.js';
