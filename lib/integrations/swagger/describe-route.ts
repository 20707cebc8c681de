import { RequestMethod, StreamableFile } from '@nestjs/common';
import type { Engine } from '../../core/engine/engine.js';
import { orThrow } from '../../core/issues/problem.js';
import type { ObjectNode } from '../../core/plan/plan.js';
import { Selection } from '../../core/run/selection.js';
import type { Class } from '../../core/values/class.js';
import { remember } from '../../core/values/memo.js';
import { parsePath, type Path } from '../../core/values/path.js';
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
  engine: Engine,
  route: Route,
  { target, options }: ResponseMapping,
  context: SchemaContext,
): Schema {
  const entry = engine.entries.find(target, 'map', options);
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
  engine: Engine,
  route: Route,
  context: SchemaContext,
): RouteDescription {
  const nodeOf = (dto: Class): ObjectNode => engine.entries.find(dto, 'request').node as ObjectNode;
  const nodesOf = (part: 'body' | 'query'): ObjectNode[] =>
    route.requests.filter((request) => request.part === part).map(({ dto }) => nodeOf(dto));
  const isPatch = Reflect.getMetadata('method', route.handler) === RequestMethod.PATCH;
  const selection = Selection.ALL;
  return {
    response:
      route.response && !passesUntouched(route)
        ? describeResponse(engine, route, route.response, context)
        : undefined,
    bodies: nodesOf('body').map((node) =>
      describeValue(node, { usage: isPatch ? 'patch' : 'body', selection }, context),
    ),
    query: nodesOf('query')
      .flatMap((node) => context.views.of(node, { usage: 'query', selection }))
      .flatMap((view) => describeView(view, context)),
  };
}
