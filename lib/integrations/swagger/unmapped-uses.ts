import { getSchemaPath } from '@nestjs/swagger';
import { isModelClass } from '../../core/door/declarations.js';
import {
  decoratedOptions,
  pluginOptionsOf,
  schemaNamesFromZod,
  userPropertyNames,
} from '../../core/door/documents.js';
import { ancestry, type Class } from '../../core/door/helpers.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import {
  parameterTypesOf,
  partOfArgument,
  routeArgumentsOf,
} from '../../nest/routes/route-arguments.js';
import { namedType } from './user-properties.js';
import { userExtraModels, userParameters, userResponses } from './user-routes.js';

/** The classes that Swagger documents without us, and where. */
export interface UnmappedUses {
  /** As a plain `@Body()` or `@Query()`, with their bases, whose metadata they inherit. */
  readonly inRequests: ReadonlySet<Class>;
  /** As the response of a route without `@MapTo`. */
  readonly inResponses: ReadonlySet<Class>;
  readonly anywhere: ReadonlySet<Class>;
  /** The `$ref` of each of them, and of the named schemas inside them. */
  readonly paths: ReadonlySet<string>;
}

function plainRequestTypes(route: Route): unknown[] {
  const { controller, methodName, requests } = route;
  const types = parameterTypesOf(controller.prototype, methodName);
  const keys = Object.keys(routeArgumentsOf(controller, methodName));
  const reflected = keys.flatMap((key) => {
    const taken = partOfArgument(key);
    const type = types[Number(key.split(':')[1])];
    const isMapped = requests.some(({ part, dto }) => part === taken && dto === type);
    return taken !== undefined && !isMapped ? [type] : [];
  });
  const written = userParameters(route).map(typeOf);
  return [...reflected, ...written.filter((type) => !requests.some(({ dto }) => dto === type))];
}

function typeOf({ type }: Readonly<Record<string, unknown>>): unknown {
  return namedType(type);
}

function withNested(types: readonly unknown[]): Set<Class> {
  const found = new Set(types.filter(isModelClass));
  for (const type of found) {
    const fromPlugin = pluginOptionsOf(type);
    for (const name of userPropertyNames(type)) {
      const inner = namedType(decoratedOptions(type, name)?.type ?? fromPlugin[name]?.type);
      if (isModelClass(inner)) found.add(inner);
    }
  }
  return found;
}

export function findUnmappedUses(routes: readonly Route[]): UnmappedUses {
  const responseTypes = (route: Route): unknown[] =>
    userResponses(route).map(([, response]) => typeOf(response));
  const requests = withNested(routes.flatMap(plainRequestTypes));
  const others = withNested([...routes.flatMap(responseTypes), ...routes.flatMap(userExtraModels)]);
  const anywhere = new Set([...requests, ...others]);
  return {
    inRequests: new Set([...requests].flatMap(ancestry)),
    inResponses: withNested(routes.filter(({ response }) => !response).flatMap(responseTypes)),
    anywhere,
    paths: new Set(
      [...anywhere].flatMap((type) => [type, ...schemaNamesFromZod(type)].map(getSchemaPath)),
    ),
  };
}
