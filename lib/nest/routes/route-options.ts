import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { isObject, parsePath, Problem } from '../../core/door/helpers.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import { type MapOptions, MapperConfigError, type MappingIssue } from '../../core/index.js';
import { discoverRoutes, type Route } from './discover-routes.js';
import { routeNameOf } from './request-options.js';
import { intentOfResponse, type ResponseMapping } from './route-metadata.js';

const TAKES_OPTIONS = 'nestjs-mapto:takes-route-options';

const NOT_MAPPED = new Problem(
  'invalid_option',
  '@RouteOptions() holds the options of @MapTo, and this route has no target. Add @MapTo(Dto), or remove the parameter.',
);

const offered = new WeakMap<object, MapOptions>();

/** A parameter gets a context of its own, so the two are linked by an argument that is new in each call. */
function callOf(context: ExecutionContext): object | undefined {
  const given: unknown[] = context.getArgs();
  return context.getType() === 'http' ? given.find(isObject) : given.findLast(isObject);
}

const parameter = createParamDecorator((_data: unknown, context: ExecutionContext): MapOptions => {
  const call = callOf(context);
  const options = call && offered.get(call);
  if (options === undefined) throw new MapperConfigError([NOT_MAPPED.at(routeNameOf(context))]);
  return options;
});

/**
 * A parameter that holds the options which the route's `@MapTo` will use: groups, context, and the client's `?fields=` as `pick`.
 * Hand it to a projection function, so that the query loads what will be sent.
 * @example findAll(@RouteOptions() options: MapOptions) { return this.users.find(toFindOptions(this.mapper, this.users, UserDto, options)); }
 */
export function RouteOptions(): ParameterDecorator {
  return (prototype, method, index) => {
    Reflect.defineMetadata(TAKES_OPTIONS, true, prototype, method as string);
    parameter()(prototype, method, index);
  };
}

/** @internal */
export function takesRouteOptions({ prototype }: Function, methodName: string): boolean {
  return Reflect.hasMetadata(TAKES_OPTIONS, prototype as object, methodName);
}

/** @internal */
export function offerRouteOptions(context: ExecutionContext, options: MapOptions): void {
  const call = callOf(context);
  if (call !== undefined) offered.set(call, options);
}

/** @internal What is wrong with a mapping's `fieldsAt`, beyond its form. */
export function fieldsAtFaults(
  reader: PlanReader,
  route: Route,
  mapping: ResponseMapping,
): MappingIssue[] {
  const { target, options } = mapping;
  if (options.fieldsAt === undefined || parsePath(options.fieldsAt) instanceof Problem) return [];
  const { node, problems } = reader.resolve(
    target,
    intentOfResponse(mapping, route.transport),
    options,
  );
  const path = problems.length > 0 ? [] : reader.findDestinationPath(node, options.fieldsAt);
  if (!(path instanceof Problem)) return [];
  const message = `\`fieldsAt\` names a field of the target, such as a page's items. ${path.message}`;
  return [{ path: route.name, code: path.code, message }];
}

/** @internal */
export function checkRouteOptions(reader: PlanReader, modules: ModulesContainer): MappingIssue[] {
  return discoverRoutes(modules).flatMap((route) => {
    if (route.response !== undefined) return fieldsAtFaults(reader, route, route.response);
    const isLost =
      route.audited === undefined && takesRouteOptions(route.controller, route.methodName);
    return isLost ? NOT_MAPPED.at(route.name) : [];
  });
}
