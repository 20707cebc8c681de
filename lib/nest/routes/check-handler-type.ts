import { recordedHandler, type RecordedHandler } from '../../core/door/declarations.js';
import { parsePath, Problem } from '../../core/door/helpers.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import { MAPS_FOR, roleFor } from './interceptors.js';
import { isEventStream } from './route-metadata.js';
import { UnfilledFields } from './unfilled-fields.js';

/** An interceptor between the handler and the mapping may hand on something else than it got. */
function isInterceptedFirst({ controller, handler }: Route): boolean {
  const bound = [controller, handler].flatMap(
    (owner) => (Reflect.getMetadata('__interceptors__', owner) as object[] | undefined) ?? [],
  );
  // That of `inferTargets` may be left from another application, and then does nothing.
  const role = roleFor(controller, handler);
  const roles = bound.map((entry): unknown => Reflect.getMetadata(MAPS_FOR, entry));
  const acting = roles.filter((own) => own !== 'application' || own === role);
  return acting.length > 0 && acting.at(-1) === undefined;
}

/** What reaches the mapping, if the compiler plugin has seen it. */
export function handlerTypeOf(route: Route): RecordedHandler | undefined {
  return isInterceptedFirst(route)
    ? undefined
    : recordedHandler(route.controller, route.methodName);
}

export type HandlerWalk = Pick<UnfilledFields, 'found' | 'nulls'> &
  Pick<RecordedHandler, 'location'>;

/** Undefined where the handler's type is not known, or says nothing of the response. */
export function walkHandlerType(reader: PlanReader, route: Route): HandlerWalk | undefined {
  const { response, transport } = route;
  // Under GraphQL, a field resolver may fill any field.
  if (response?.target === undefined || transport === 'graphql') return undefined;
  const handler = handlerTypeOf(route);
  if (handler === undefined) return undefined;

  const { target, options } = response;
  const at = options.at === undefined ? [] : parsePath(options.at);
  const resolved = reader.resolve(target, 'send', options);
  // A faulty route is reported by its own check.
  if (at instanceof Problem || resolved.problems.length > 0) return undefined;
  const selection = resolved.select(options);
  if (Array.isArray(selection)) return undefined;

  const { returned } = handler;
  const mayBeMessage = transport === 'ws' || isEventStream(route.handler);
  const data = (mayBeMessage ? returned.or(returned.at('data')) : returned).along(at);
  const unfilled = new UnfilledFields(reader, options);
  unfilled.check(resolved.node, data, selection, at);
  return { found: unfilled.found, nulls: unfilled.nulls, location: handler.location };
}

/** Reports each required field that the handler's type, as the compiler plugin saw it, cannot fill. */
export function checkHandlerType(reader: PlanReader, route: Route): RouteFindings {
  const walk = walkHandlerType(reader, route);
  const warnings = walk?.found.map(({ path, gap }): MappingIssue => ({
    path,
    code: 'unmapped',
    message: `${route.name} (${walk.location}) returns a type that has no ${gap}`,
  }));
  return { values: [], faults: [], warnings: warnings ?? [] };
}
