import { StreamableFile } from '@nestjs/common';
import { returnedForms } from '../../core/door/declarations.js';
import { userDocumentation } from '../../core/door/documents.js';
import { orThrow, parsePath, type Path, remember } from '../../core/door/helpers.js';
import { type PlanReader, Selection } from '../../core/door/plan-reader.js';
import { handlerTypeOf, returnTypeOf } from '../../nest/routes/check-handler-type.js';
import { sendsByItself } from '../../nest/routes/check-reach.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import {
  intentOfResponse,
  isEventStream,
  RESPONSE_MAPPING,
  type ResponseMapping,
} from '../../nest/routes/route-metadata.js';
import { inEnvelope } from './describe-envelope.js';
import { describeValue } from './describe-value.js';
import { anyOf, type Schema } from './schema.js';
import type { Place, SchemaContext } from './views.js';

const UNMAPPED_RESULTS = new Set<unknown>([StreamableFile, Buffer, String, Number, Boolean]);

/** As reflection or Swagger's plugin saw the handler's type. */
function isTypedAsList(route: Route): boolean {
  const responses =
    userDocumentation(route.handler).responses ?? userDocumentation(route.controller).responses;
  const isDocumentedAsList = Object.entries(responses ?? {}).some(
    ([status, response]) => status.startsWith('2') && response?.isArray === true,
  );
  return returnTypeOf(route) === Array || isDocumentedAsList;
}

/** The target of one object also maps a list of them, so the handler's type decides which is sent. */
function asReturned(one: Schema, route: Route, at: Path): Schema {
  const list: Schema = { type: 'array', items: one };
  const isEvents = isEventStream(route.handler);
  const forms = returnedForms(route.controller, route.methodName, at, isEvents);
  if (forms !== undefined) return anyOf(forms.map((form) => (form === 'list' ? list : one)));
  return at.length === 0 && !isEvents && isTypedAsList(route) ? list : one;
}

/** A controller-wide `@MapTo` also covers routes whose bodies it never maps. */
function passesUntouched(route: Route): boolean {
  return (
    !Reflect.hasMetadata(RESPONSE_MAPPING, route.handler) &&
    (UNMAPPED_RESULTS.has(returnTypeOf(route)) || sendsByItself(route))
  );
}

export function placeInResponse(
  reader: PlanReader,
  { options }: ResponseMapping,
  selection: Selection,
): Place {
  const { version, mapNull, mapEmptyString, dateFormat } = options;
  const omitNull = options.omitNull === reader.omitsNull ? undefined : options.omitNull;
  const hasSettings = (mapNull ?? mapEmptyString ?? dateFormat ?? omitNull) !== undefined;
  const settings = hasSettings ? { mapNull, mapEmptyString, dateFormat, omitNull } : undefined;
  return { usage: 'response', selection, version, settings };
}

export function describeResponse(
  reader: PlanReader,
  route: Route,
  context: SchemaContext,
): Schema | undefined {
  const { response } = route;
  if (response === undefined || passesUntouched(route)) return undefined;
  const { target, options } = response;
  // A serializer makes of instances what plain output would be.
  const intent = route.serializers.outside.length > 0 ? 'send' : intentOfResponse(response, 'http');
  const entry = reader.resolve(target, intent, options);
  // Start-up has checked the paths.
  const selection = remember(
    context.views.selections,
    route,
    () => entry.select(options) as Selection,
  );
  const value = describeValue(entry.node, placeInResponse(reader, response, selection), context);
  const at = options.at === undefined ? [] : orThrow(parsePath(options.at));
  const isOneObject = entry.node.kind === 'object' || entry.node.kind === 'union';
  const data = isOneObject ? asReturned(value, route, at) : value;
  const returned = handlerTypeOf(route)?.declared;
  return isEventStream(route.handler) && at[0] === 'data'
    ? inEnvelope(at.slice(1), data, returned?.at('data'))
    : inEnvelope(at, data, returned);
}
