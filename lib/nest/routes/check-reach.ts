import type { ModulesContainer } from '@nestjs/core';
import { itemOf } from '../../core/door/declarations.js';
import { ancestry, isNil, Problem } from '../../core/door/helpers.js';
import { skipsInterceptors } from '../../core/door/neighbours.js';
import type { Route } from './discover-routes.js';
import { routeArgumentsOf } from './route-arguments.js';
import {
  isDecorated,
  RESPONSE_MAPPING,
  type ResponseMapping,
  TO_BE_INFERRED,
} from './route-metadata.js';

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
export const LOST_BY_OVERRIDE: Problem = new Problem(
  'lost_map_to',
  'This method overrides one that has @MapTo, and an override does not inherit it. Repeat @MapTo on the override, or add @SkipMapTo().',
);
export const UNDECLARED: Problem = new Problem(
  'unmapped_route',
  'This route sends whatever its handler returns. Add @MapTo(Dto), or @SkipMapTo() if that is intended.',
);
/** Nest's numbers for `@Res()` and `@Next()`. */
const SENDS_BY_ITSELF = /^[12]:/;

export function sendsByItself({
  controller,
  methodName,
  transport,
}: Pick<Route, 'controller' | 'methodName' | 'transport'>): boolean {
  const parameters = Object.keys(routeArgumentsOf(controller, methodName));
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
  return skipsInterceptors(controller, handler, (token) =>
    [...modules.values()].flatMap(({ providers }) => providers.get(token)?.instance ?? []),
  );
}

export function lostItsDecorator({ controller, methodName, handler }: Route): boolean {
  const owner = ancestry(controller).find(({ prototype }) => Object.hasOwn(prototype, methodName));
  return (
    owner !== undefined &&
    Boolean(Reflect.getOwnMetadata(RESPONSE_MAPPING, owner.prototype, methodName)) &&
    !Reflect.hasMetadata(RESPONSE_MAPPING, handler)
  );
}

/** Whether the method overrides one whose `@MapTo` no longer covers it. */
export function overridesMappedRoute(route: Route): boolean {
  const { controller, methodName, handler, response } = route;
  if (Reflect.hasMetadata(RESPONSE_MAPPING, handler) || lostItsDecorator(route)) return false;
  // Metadata of a method's name is inherited, while that of its function is not.
  const inherited = Reflect.getMetadata(RESPONSE_MAPPING, controller.prototype, methodName) as
    ResponseMapping | null | undefined;
  if (isNil(inherited) || Reflect.getOwnMetadata(RESPONSE_MAPPING, controller) === null)
    return false;
  const classOf = ({ target }: ResponseMapping): unknown => itemOf(target) ?? target;
  if (response === undefined) return true;
  return inherited.target !== TO_BE_INFERRED && classOf(response) !== classOf(inherited);
}

export function isUndeclared({
  controller,
  handler,
  transport,
  response,
  audited,
}: Route): boolean {
  return (
    transport === 'http' && !isDecorated(controller, handler) && (response ?? audited) === undefined
  );
}
