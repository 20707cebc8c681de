import { userDocumentation } from '../../core/door/documents.js';
import type { Route } from '../../nest/routes/discover-routes.js';

type Entry = Readonly<Record<string, unknown>>;

/** What the user's decorators say on the method, then on its controller. */
function documentationOf({ controller, handler }: Route): ReturnType<typeof userDocumentation>[] {
  return [handler, controller].map(userDocumentation);
}

export function userResponses(route: Route): [status: string, response: Entry][] {
  return documentationOf(route)
    .flatMap(({ responses = {} }) => Object.entries(responses))
    .filter((entry): entry is [string, Entry] => entry[1] !== undefined);
}

export function userParameters(route: Route): (Entry & { in?: string; name?: string })[] {
  return documentationOf(route).flatMap(({ parameters = [] }) => parameters);
}

export function userExtraModels(route: Route): unknown[] {
  return documentationOf(route).flatMap(({ extraModels = [] }) => extraModels);
}

export function decorate(route: Route, decorator: MethodDecorator): void {
  decorator(route.controller.prototype, route.methodName, { value: route.handler });
}
