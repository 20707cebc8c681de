import type { ModulesContainer } from '@nestjs/core';
import { ancestry, Problem } from '../../core/door/helpers.js';
import type { Route } from './discover-routes.js';
import { isFieldResolver, RESPONSE_MAPPING } from './route-metadata.js';

// The ways in which a response can go round the interceptor that maps it.

export const SENT_BY_HAND: Problem = new Problem(
  'unreachable_response',
  '@MapTo cannot reach a body that is sent through @Res(). Use @Res({ passthrough: true }) and return the value, or add @SkipMapTo().',
);
export const NOT_INTERCEPTED: Problem = new Problem(
  'invalid_option',
  "@MapTo would not run on this field resolver. Set fieldResolverEnhancers: ['interceptors'] in GraphQLModule.",
);
export const DECORATOR_LOST: Problem = new Problem(
  'invalid_option',
  '@MapTo would not run: a decorator above it replaced the method and dropped its metadata. Put @MapTo above that decorator.',
);
export const CACHED_FOR_ALL: Problem = new Problem(
  'shared_cache',
  "CacheInterceptor keeps the mapped body by URL, so one user's fields would be sent to the next. Put @MapTo below @UseInterceptors(CacheInterceptor) on the method, or override trackBy().",
);

/** Nest's numbers for `@Res()` and `@Next()`. */
const SENDS_BY_ITSELF = /^[12]:/;
const ROOT_TYPES = new Set<unknown>(['Query', 'Mutation', 'Subscription']);

export function sendsByItself({ controller, methodName, transport }: Route): boolean {
  const parameters = Object.keys(
    Reflect.getMetadata('__routeArguments__', controller, methodName) ?? {},
  );
  const passesThrough = Reflect.getMetadata('__responsePassthrough__', controller, methodName) as
    boolean | undefined;
  return (
    transport === 'http' && !passesThrough && parameters.some((key) => SENDS_BY_ITSELF.test(key))
  );
}

export function isNotIntercepted(
  { controller, handler }: Route,
  modules: ModulesContainer,
): boolean {
  if (!isFieldResolver(handler)) return false;
  if (ROOT_TYPES.has(Reflect.getMetadata('graphql:resolver_type', controller))) return false;
  const settings = [...modules.values()].flatMap(
    ({ providers }) => providers.get('GqlModuleOptions')?.instance ?? [],
  ) as { fieldResolverEnhancers?: string[] }[];
  return (
    settings.length > 0 &&
    !settings.some((options) => options.fieldResolverEnhancers?.includes('interceptors'))
  );
}

export function lostItsDecorator({ controller, methodName, handler }: Route): boolean {
  const owner = ancestry(controller).find(({ prototype }) => Object.hasOwn(prototype, methodName));
  return (
    owner !== undefined &&
    Reflect.hasOwnMetadata(RESPONSE_MAPPING, owner.prototype, methodName) &&
    !Reflect.hasMetadata(RESPONSE_MAPPING, handler)
  );
}

/** Whether Nest's own cache, and not a subclass that may know its users, is outside the mapping. */
export function isCachedAfterMapping(route: Route, modules: ModulesContainer): boolean {
  const { controller, handler } = route;
  if (route.transport !== 'http' || Reflect.getMetadata('method', handler) !== 0) return false;
  const global = [...modules.values()].flatMap(({ providers }) =>
    [...providers.values()]
      .filter(({ token }) => String(token).startsWith('APP_INTERCEPTOR'))
      .map(({ metatype }) => metatype),
  );
  const bound = [controller, handler].flatMap(
    (owner) => (Reflect.getMetadata('__interceptors__', owner) as unknown[] | undefined) ?? [],
  );
  const names = [...global, ...bound].map((entry) =>
    typeof entry === 'function' ? entry.name : entry?.constructor.name,
  );
  const ours = Reflect.hasMetadata(RESPONSE_MAPPING, handler)
    ? 'MapToInterceptor'
    : 'ControllerMapToInterceptor';
  return names.slice(0, names.indexOf(ours)).includes('CacheInterceptor');
}
