import { RequestMethod, StreamableFile } from '@nestjs/common';
import { type Class, orThrow, parsePath, type Path, remember } from '../../core/door/helpers.js';
import { type ObjectNode, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import { sendsByItself } from '../../nest/routes/check-reach.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import {
  isEventStream,
  RESPONSE_MAPPING,
  type ResponseMapping,
} from '../../nest/routes/route-metadata.js';
import { describeValue } from './describe-value.js';
import { describeView, type Property } from './describe-view.js';
import { ANY, type Schema } from './schema.js';
import type { SchemaContext } from './views.js';

export interface RouteDescription {
  readonly response: Schema | undefined;
  readonly bodies: readonly Schema[];
  readonly query: readonly Property[];
}

/** Nothing is known of an envelope but the path that is mapped. */
function inEnvelope([key, ...rest]: Path, data: Schema): Schema {
  if (key === undefined) return data;
  if (typeof key === 'number') return { type: 'array', items: ANY };
  const properties = { [key]: inEnvelope(rest, data) };
  return { type: 'object', properties, required: [key], additionalProperties: true };
}

const UNMAPPED_RESULTS = new Set<unknown>([StreamableFile, Buffer, String, Number, Boolean]);

/** A controller-wide `@MapTo` also covers routes whose bodies it never maps. */
function passesUntouched(route: Route): boolean {
  const returned: unknown = Reflect.getMetadata(
    'design:returntype',
    route.controller.prototype,
    route.methodName,
  );
  return (
    !Reflect.hasMetadata(RESPONSE_MAPPING, route.handler) &&
    (UNMAPPED_RESULTS.has(returned) || sendsByItself(route))
  );
}

function describeResponse(
  reader: PlanReader,
  route: Route,
  { target, options }: ResponseMapping,
  context: SchemaContext,
): Schema {
  const entry = reader.resolve(target, 'map', options);
  // Start-up has checked the paths.
  const selection = remember(
    context.views.selections,
    route,
    () => entry.select(options) as Selection,
  );
  const data = describeValue(entry.node, { usage: 'response', selection }, context);
  const at = options.at === undefined ? [] : orThrow(parsePath(options.at));
  return inEnvelope(isEventStream(route.handler) && at[0] === 'data' ? at.slice(1) : at, data);
}

export function describeRoute(
  reader: PlanReader,
  route: Route,
  context: SchemaContext,
): RouteDescription {
  const nodeOf = (dto: Class): ObjectNode => reader.resolve(dto, 'request').node as ObjectNode;
  const nodesOf = (part: 'body' | 'query'): ObjectNode[] =>
    route.requests.filter((request) => request.part === part).map(({ dto }) => nodeOf(dto));
  const isPatch = Reflect.getMetadata('method', route.handler) === RequestMethod.PATCH;
  const selection = Selection.ALL;
  return {
    response:
      route.response && !passesUntouched(route)
        ? describeResponse(reader, route, route.response, context)
        : undefined,
    bodies: nodesOf('body').map((node) =>
      describeValue(node, { usage: isPatch ? 'patch' : 'body', selection }, context),
    ),
    query: nodesOf('query')
      .flatMap((node) => context.views.of(node, { usage: 'query', selection }))
      .flatMap((view) => describeView(view, context)),
  };
}
