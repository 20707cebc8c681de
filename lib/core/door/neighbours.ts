// What other libraries do around a route.
export { cacheOn } from '../interop/cache-manager.js';
export { serializesItself } from '../interop/class-transformer/serializes-itself.js';
export {
  isFieldResolver,
  isResolver,
  setSubscriptionOptions,
  skipsInterceptors,
  subscriptionOptionsOf,
} from '../interop/graphql-resolvers.js';
