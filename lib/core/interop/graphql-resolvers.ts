import { readMetadata, writeMetadata } from '../declarations/reflection.js';

// What the decorators of @nestjs/graphql record about resolvers. The package is never imported.

const RESOLVER_TYPE = 'graphql:resolver_type';
const SUBSCRIPTION_OPTIONS = 'graphql:subscription_options;';
const ROOT_TYPES = new Set<unknown>(['Query', 'Mutation', 'Subscription']);

export function isFieldResolver(handler: Function): boolean {
  return readMetadata('graphql:resolve_property', handler) !== undefined;
}

export function isResolver(handler: Function): boolean {
  return readMetadata(RESOLVER_TYPE, handler) !== undefined || isFieldResolver(handler);
}

/** Whether Nest leaves interceptors off this resolver. `provided` gives what the modules hold under a token. */
export function skipsInterceptors(
  owner: Function,
  handler: Function,
  provided: (token: string) => readonly unknown[],
): boolean {
  if (!isFieldResolver(handler) || ROOT_TYPES.has(readMetadata(RESOLVER_TYPE, owner))) return false;
  const settings = provided('GqlModuleOptions') as { fieldResolverEnhancers?: string[] }[];
  return (
    settings.length > 0 &&
    !settings.some((options) => options.fieldResolverEnhancers?.includes('interceptors'))
  );
}

/** The options of `@Subscription`. Undefined for any other handler. */
export function subscriptionOptionsOf(handler: Function): object | undefined {
  return readMetadata(SUBSCRIPTION_OPTIONS, handler) as object | undefined;
}

export function setSubscriptionOptions(handler: Function, options: object): void {
  writeMetadata(SUBSCRIPTION_OPTIONS, options, handler);
}
