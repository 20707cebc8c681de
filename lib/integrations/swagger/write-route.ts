import { HttpStatus, RequestMethod } from '@nestjs/common';
import { ApiBody, ApiExtraModels } from '@nestjs/swagger';
import { isModelClass } from '../../core/door/declarations.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import { isEventStream } from '../../nest/routes/route-metadata.js';
import { type Models, modelsBehind } from './assign-models.js';
import { describeRoute } from './describe-route.js';
import type { Schema } from './schema.js';
import {
  decorate,
  RESPONSES,
  type Responses,
  restoreRoute,
  userParameters,
} from './user-routes.js';
import { writeParameters } from './write-parameters.js';

function statusOf({ handler }: Route): number {
  const isPost = Reflect.getMetadata('method', handler) === RequestMethod.POST;
  const given = Reflect.getMetadata('__httpCode__', handler) as number | undefined;
  return given ?? (isPost ? HttpStatus.CREATED : HttpStatus.OK);
}

/** The CLI plugin writes an `@ApiResponse` of the handler's return type, which is not what is sent. */
function namesTheSource(reader: PlanReader, route: Route, type: unknown): boolean {
  if (!isModelClass(type) || route.response === undefined) return type === Object;
  const { node } = reader.resolve(route.response.target, 'send', route.response.options);
  const plans = [...reader.reachableFrom([node])];
  if (plans.some(({ destination }) => destination === type)) return false;
  return plans.some(({ source }) => source === type) || reader.modelOf(type).entityMembers.size > 0;
}

function writeResponse(reader: PlanReader, route: Route, schema: Schema): void {
  const status = statusOf(route);
  const [responses, shared] = [route.handler, route.controller].map(
    (owner) => Reflect.getMetadata(RESPONSES, owner) as Responses | undefined,
  );
  const { type, isArray: _isArray, ...given } = responses?.[status] ?? shared?.[status] ?? {};
  const namesType = type !== undefined && !namesTheSource(reader, route, type);
  if (namesType || given.schema || given.content || given.standardSchema) return;

  const body = isEventStream(route.handler)
    ? { content: { 'text/event-stream': { schema } } }
    : { schema };
  const response = { description: '', ...given, ...(status !== HttpStatus.NO_CONTENT && body) };
  Reflect.defineMetadata(RESPONSES, { ...responses, [status]: response }, route.handler);
}

export function writeRoute(reader: PlanReader, route: Route, models: Models): void {
  restoreRoute(route);
  const { response, body, parameters } = describeRoute(reader, route, models);
  if (response !== undefined) writeResponse(reader, route, response);
  if (body !== undefined && !userParameters(route).some((given) => given.in === 'body'))
    decorate(route, ApiBody({ schema: body as {} }));
  writeParameters(route, parameters);

  const used = modelsBehind((context) => describeRoute(reader, route, context), models);
  if (used.length > 0) decorate(route, ApiExtraModels(...used));
}
