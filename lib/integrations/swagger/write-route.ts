import { HttpStatus, RequestMethod } from '@nestjs/common';
import { ApiBody, ApiExtraModels, ApiQuery, type ApiQueryOptions } from '@nestjs/swagger';
import { isModelClass } from '../../core/door/declarations.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import { isEventStream } from '../../nest/routes/route-metadata.js';
import { type Models, modelsBehind } from './assign-models.js';
import { describeRoute } from './describe-route.js';
import type { Property } from './describe-view.js';
import type { Schema } from './schema.js';

const RESPONSES = 'swagger/apiResponse';
const PARAMETERS = 'swagger/apiParameters';
const EXTRA_MODELS = 'swagger/apiExtraModels';
const USER_METADATA = 'nestjs-mapto:swagger';

type Responses = Record<string, Record<string, unknown> | undefined>;
interface Parameter {
  readonly in?: string;
  readonly name?: string;
}

/** Handlers outlive an application, so each call starts again from the user's own decorators. */
function restore({ handler }: Route): void {
  const saved =
    (Reflect.getOwnMetadata(USER_METADATA, handler) as [string, unknown][] | undefined) ??
    [RESPONSES, PARAMETERS, EXTRA_MODELS].map((key) => [key, Reflect.getMetadata(key, handler)]);
  Reflect.defineMetadata(USER_METADATA, saved, handler);
  for (const [key, value] of saved) Reflect.defineMetadata(key, value, handler);
}

function decorate(route: Route, decorator: MethodDecorator): void {
  decorator(route.controller.prototype, route.methodName, { value: route.handler });
}

function userParameters({ controller, handler }: Route): Parameter[] {
  return [handler, controller].flatMap(
    (owner) => (Reflect.getMetadata(PARAMETERS, owner) as Parameter[] | undefined) ?? [],
  );
}

function statusOf({ handler }: Route): number {
  const isPost = Reflect.getMetadata('method', handler) === RequestMethod.POST;
  const given = Reflect.getMetadata('__httpCode__', handler) as number | undefined;
  return given ?? (isPost ? HttpStatus.CREATED : HttpStatus.OK);
}

/** The CLI plugin writes an `@ApiResponse` of the handler's return type, which is not what is sent. */
function namesTheSource(reader: PlanReader, route: Route, type: unknown): boolean {
  if (!isModelClass(type) || route.response === undefined) return type === Object;
  const { node } = reader.resolve(route.response.target, 'map', route.response.options);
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

function queryOptions({ name, schema, required, user }: Property): ApiQueryOptions {
  // Swagger merges these over what it finds on the DTO, and would take `type` before `schema`.
  const shape = user.givesShape ? {} : { type: String, isArray: false, schema };
  return { name: user.options?.name ?? name, required, ...shape } as ApiQueryOptions;
}

function fieldsOptions(name: string): ApiQueryOptions {
  const description =
    'Sends only these fields, with commas between them and dots for nested ones. Those not named are left out, required ones too.';
  return { name, required: false, type: String, description };
}

export function writeRoute(reader: PlanReader, route: Route, models: Models): void {
  restore(route);
  const { response, bodies, query } = describeRoute(reader, route, models);
  if (response !== undefined) writeResponse(reader, route, response);

  const given = userParameters(route);
  if (bodies.length > 0 && !given.some((parameter) => parameter.in === 'body'))
    decorate(route, ApiBody({ schema: (bodies.length > 1 ? { allOf: bodies } : bodies[0]) as {} }));

  const fieldsParam = route.response?.options.fieldsParam;
  const parameters = query.filter(({ name }) => name !== fieldsParam).map(queryOptions);
  for (const options of fieldsParam ? [...parameters, fieldsOptions(fieldsParam)] : parameters) {
    const { name } = options as Parameter;
    if (!given.some((parameter) => parameter.in === 'query' && parameter.name === name))
      decorate(route, ApiQuery(options));
  }

  const used = modelsBehind((context) => describeRoute(reader, route, context), models);
  if (used.length > 0) decorate(route, ApiExtraModels(...used));
}
