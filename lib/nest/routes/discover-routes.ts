import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import type { Class } from '../../core/door/helpers.js';
import { type RequestMapping, requestMappingsOf } from './request-metadata.js';
import { type ResponseMapping, responseMappingOf } from './route-metadata.js';

/** A handler of any transport. */
export interface Route {
  readonly controller: Class;
  readonly methodName: string;
  readonly handler: Function;
  /** Such as `OrdersController.findOne`. */
  readonly name: string;
  readonly transport: 'http' | 'graphql' | 'rpc' | 'ws';
  readonly response: ResponseMapping | undefined;
  readonly requests: readonly RequestMapping[];
}

// Nest's own metadata keys. Its public entry points do not export them.
const TRANSPORT_KEYS = [
  ['http', 'method'],
  ['graphql', 'graphql:resolver_type'],
  ['graphql', 'graphql:resolve_property'],
  ['rpc', 'microservices:pattern'],
  ['ws', 'websockets:message_mapping'],
] as const;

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

export function discoverRoutes(modules: ModulesContainer): Route[] {
  const scanner = new MetadataScanner();
  return [...classesIn(modules)].flatMap((controller) =>
    scanner.getAllMethodNames(controller.prototype).flatMap((methodName): Route | [] => {
      const handler = (controller.prototype as Record<string, Function>)[methodName];
      const transport = TRANSPORT_KEYS.find(([, key]) => Reflect.hasMetadata(key, handler))?.[0];
      if (transport === undefined) return [];
      const response = responseMappingOf(controller, handler);
      return {
        controller,
        methodName,
        handler,
        name: `${controller.name}.${methodName}`,
        transport,
        response,
        requests: requestMappingsOf(controller, handler),
      };
    }),
  );
}
