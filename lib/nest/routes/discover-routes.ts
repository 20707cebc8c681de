import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import type { Class } from '../../core/door/helpers.js';
import { isResolver } from '../../core/door/neighbours.js';
import { InferredMappings } from './inferred-mappings.js';
import { type Neighbours, neighboursOf } from './interceptors.js';
import { type RequestMapping, requestMappingsOf } from './request-metadata.js';
import type { ResponseMapping } from './route-metadata.js';
import { type Serializers, serializersOf, withSerializerOptions } from './serializers.js';

/** A handler of any transport. */
export interface Route {
  readonly controller: Class;
  readonly methodName: string;
  readonly handler: Function;
  /** Such as `OrdersController.findOne`. */
  readonly name: string;
  readonly transport: 'http' | 'graphql' | 'rpc' | 'ws';
  /** What is sent, by a written or an inferred target. Its options include those that Nest's serializer has for the route. */
  readonly response: ResponseMapping | undefined;
  /** In place of `response`, for a route that sends its handler's result as it is and only compares. */
  readonly audited: ResponseMapping | undefined;
  readonly requests: readonly RequestMapping[];
  readonly neighbours: Neighbours;
  readonly serializers: Serializers;
}

// Nest's own metadata keys. Its public entry points do not export them.
const TRANSPORT_KEYS = [
  ['http', 'method'],

  ['rpc', 'microservices:pattern'],
  ['ws', 'websockets:message_mapping'],
] as const;

function transportOf(handler: Function): Route['transport'] | undefined {
  const own = TRANSPORT_KEYS.find(([, key]) => Reflect.hasMetadata(key, handler))?.[0];
  return own !== 'http' && isResolver(handler) ? 'graphql' : own;
}

function classesIn(modules: ModulesContainer): Set<Class> {
  const wrappers = [...modules.values()].flatMap(({ controllers, providers }) => [
    ...controllers.values(),
    ...providers.values(),
  ]);
  return new Set(
    wrappers.flatMap(({ metatype, inject }) =>
      !inject && metatype?.prototype ? (metatype as Class) : [],
    ),
  );
}

/** What surrounds a handler, and how its response is mapped there. */
export function responseOf(
  modules: ModulesContainer,
  controller: Class,
  handler: Function,
): Pick<Route, 'response' | 'audited' | 'neighbours' | 'serializers'> {
  const neighbours = neighboursOf(modules, controller, handler);
  const serializers = serializersOf(modules, controller, handler, neighbours);
  const own = InferredMappings.of(modules).mappingOf(controller, handler, serializers);
  const mapping = own && withSerializerOptions(own, serializers);
  const [response, audited] =
    mapping?.options.audit === true ? [undefined, mapping] : [mapping, undefined];
  return { response, audited, neighbours, serializers };
}

export function discoverRoutes(modules: ModulesContainer): Route[] {
  const scanner = new MetadataScanner();
  return [...classesIn(modules)].flatMap((controller) =>
    scanner.getAllMethodNames(controller.prototype).flatMap((methodName): Route | [] => {
      const handler = (controller.prototype as Record<string, Function>)[methodName];
      const transport = transportOf(handler);
      if (transport === undefined) return [];
      return {
        controller,
        methodName,
        handler,
        name: `${controller.name}.${methodName}`,
        transport,
        requests: requestMappingsOf(controller, handler),
        ...responseOf(modules, controller, handler),
      };
    }),
  );
}
