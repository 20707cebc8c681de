import { HttpStatus, RequestMethod } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import { genericBehind, isModelClass } from '../../core/door/declarations.js';
import { replaceResponse, restoreHandler } from '../../core/door/documents.js';
import type { Class } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import { DeclaredClasses } from '../../nest/routes/declared-classes.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import { PlanGraph } from '../../nest/routes/plan-graph.js';
import { isEventStream, type ResponseMapping } from '../../nest/routes/route-metadata.js';
import type { Models } from './assign-models.js';
import { describeBody, describeParameters } from './describe-requests.js';
import { describeResponse } from './describe-route.js';
import type { Schema } from './schema.js';
import { namedType } from './user-properties.js';
import { decorate, userParameters, userResponses } from './user-routes.js';
import { noting, type View, Views } from './views.js';
import { writeParameters } from './write-parameters.js';

function statusOf({ handler }: Route): number {
  const isPost = Reflect.getMetadata('method', handler) === RequestMethod.POST;
  const given = Reflect.getMetadata('__httpCode__', handler) as number | undefined;
  return given ?? (isPost ? HttpStatus.CREATED : HttpStatus.OK);
}

/** The CLI plugin writes an `@ApiResponse` of the handler's return type, which is not what is sent. */
function namesTheSource(type: Class, { target, options }: ResponseMapping, views: Views): boolean {
  const { reader } = views;
  const { node } = reader.resolve(target, 'send', options);
  const reaches = (test: (plan: ObjectPlan) => boolean): boolean =>
    PlanGraph.of(reader).find(node, test) !== undefined;
  // A search that finds nothing walks every plan, so none is made where it cannot find anything.
  const mayBeSource =
    DeclaredClasses.of(reader).plansFrom(type).length > 0 || options.from === type;
  const isSource =
    reader.modelOf(type).entityMembers.size > 0 ||
    (mayBeSource && reaches(({ source }) => source === type));
  return isSource && !(views.shows(type) && reaches(({ destination }) => destination === type));
}

/** Whether the mapper's schema, which refers to `used`, takes the place of the `type` of the user's response. */
function isReplaced(type: unknown, route: Route, used: readonly View[], models: Models): boolean {
  const named = namedType(type);
  if (!isModelClass(named) || route.response === undefined) return type === Object;
  // To name the route's own DTO leaves it to us which of its views is meant.
  if (used.some((view) => view.type === named || genericBehind(view.type)?.base === named))
    return used.some((view) => models.modelOf(view) !== named);
  return type === named && namesTheSource(named, route.response, models.views);
}

function writeResponse(route: Route, schema: Schema, used: readonly View[], models: Models): void {
  const status = statusOf(route);
  const written = userResponses(route).find(([own]) => own === String(status))?.[1];
  const { type, isArray: _isArray, ...given } = written ?? {};
  const keepsType = type !== undefined && !isReplaced(type, route, used, models);
  if (keepsType || given.schema || given.content || given.standardSchema) return;
  const body = isEventStream(route.handler)
    ? { content: { 'text/event-stream': { schema } } }
    : { schema };
  const response = { description: '', ...given, ...(status !== HttpStatus.NO_CONTENT && body) };
  replaceResponse(route.handler, status, response);
}

/** Gives the views that the route's schemas refer to. */
export function writeRoute(reader: PlanReader, route: Route, models: Models): Set<View> {
  restoreHandler(route.handler);
  const used = new Set<View>();
  const context = noting(used, models);
  const response = describeResponse(reader, route, context);
  if (response !== undefined) writeResponse(route, response, [...used], models);
  const body = describeBody(reader, route, context);
  if (body !== undefined && !userParameters(route).some((given) => given.in === 'body'))
    decorate(route, ApiBody({ schema: body as {} }));
  writeParameters(route, describeParameters(reader, route, context));
  return used;
}
