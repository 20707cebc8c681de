import {
  isModelClass,
  recordedHandler,
  type RecordedHandler,
} from '../../core/door/declarations.js';
import {
  type Class,
  formatPath,
  nameOf,
  parsePath,
  Problem,
  remember,
} from '../../core/door/helpers.js';
import type { PlanReader, ValueNode } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import { interceptorsOn, MAPS_FOR, roleFor } from './interceptors.js';
import { lacksPath } from './misfits.js';
import { isEventStream, type ResponseMapping } from './route-metadata.js';
import { UnfilledFields } from './unfilled-fields.js';

/** An interceptor between the handler and the mapping may hand on something else than it got. */
function isInterceptedFirst({ controller, handler }: Route): boolean {
  const bound = [controller, handler].flatMap(interceptorsOn);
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

type WalksByMethod = Map<string, { mapping: ResponseMapping; walk: HandlerWalk | undefined }>;

/** Start-up's walks, which OpenAPI needs again. A target's node belongs to one set of mappings. */
const walks = new WeakMap<ValueNode, Map<Class, WalksByMethod>>();

function walkOf(
  reader: PlanReader,
  route: Route,
  mapping: ResponseMapping,
): HandlerWalk | undefined {
  const handler = handlerTypeOf(route);
  if (handler === undefined) return undefined;
  const { target, options } = mapping;
  const at = options.at === undefined ? [] : parsePath(options.at);
  const resolved = reader.resolve(target, 'send', options);
  // A faulty route is reported by its own check.
  if (at instanceof Problem || resolved.problems.length > 0) return undefined;
  const selection = resolved.select(options);
  if (Array.isArray(selection)) return undefined;
  const { returned } = handler;
  const mayBeMessage = route.transport === 'ws' || isEventStream(route.handler);
  const data = (mayBeMessage ? returned.or(returned.at('data')) : returned).along(at);
  const unfilled = new UnfilledFields(reader, options);
  // A route's target of one object also takes a list of them, and its list takes a message's one item.
  if (resolved.node.kind === 'list' && !mayBeMessage)
    unfilled.checkFit(route.name, resolved.node, data, at);
  if (!mayBeMessage && lacksPath(returned, at)) {
    const has = `nothing at '${formatPath(at)}', so mapping it will fail. Correct the option \`at\`.`;
    unfilled.found.push({ path: route.name, code: 'unsendable_field', has });
  }
  unfilled.check(resolved.node, data, selection, at);
  return { found: unfilled.found, nulls: unfilled.nulls, location: handler.location };
}

/** Undefined where the handler's type is not known, or says nothing of the response. */
export function walkHandlerType(reader: PlanReader, route: Route): HandlerWalk | undefined {
  const { response: mapping, transport, controller, methodName } = route;
  // Under GraphQL, a field resolver may fill any field.
  if (mapping?.target === undefined || transport === 'graphql') return undefined;
  const { node } = reader.resolve(mapping.target, 'send', mapping.options);
  const byController = remember(walks, node, () => new Map<Class, WalksByMethod>());
  const byMethod = remember(byController, controller, (): WalksByMethod => new Map());
  if (byMethod.get(methodName)?.mapping !== mapping)
    byMethod.set(methodName, { mapping, walk: walkOf(reader, route, mapping) });
  return byMethod.get(methodName)?.walk;
}

/** Without the plugin, all that can be known is a return type that is itself a DTO. */
function checkReflectedType(reader: PlanReader, route: Route): MappingIssue[] {
  const { response, transport, handler, name: path } = route;
  const type = returnTypeOf(route);
  if (!Array.isArray(response?.target) || response.options.at !== undefined) return [];
  if (transport !== 'http' || isEventStream(handler) || isInterceptedFirst(route)) return [];
  if (!isModelClass(type) || Symbol.iterator in type.prototype || !reader.isDto(type)) return [];
  const message = `The handler is declared to return one ${nameOf(type)}, and the target is a list, so mapping it will fail. Drop the brackets, or name the list inside it with \`at\`.`;
  return [{ path, code: 'unsendable_field', message }];
}

/** Reports each field that the handler's type, as the compiler plugin saw it, cannot fill or is sure to fail. */
export function checkHandlerType(reader: PlanReader, route: Route): RouteFindings {
  const walk = walkHandlerType(reader, route);
  const warnings = walk?.found.map(({ path, code, has }): MappingIssue => ({
    path,
    code,
    message: `${route.name} (${walk.location}) returns a type that has ${has}`,
  }));
  return { values: [], faults: [], warnings: warnings ?? checkReflectedType(reader, route) };
}

/** As reflection saw it. */
export function returnTypeOf({ controller, methodName }: Route): unknown {
  return Reflect.getMetadata('design:returntype', controller.prototype, methodName);
}
