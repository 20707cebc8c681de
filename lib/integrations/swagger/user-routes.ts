import type { Route } from '../../nest/routes/discover-routes.js';

export const RESPONSES = 'swagger/apiResponse';
export const PARAMETERS = 'swagger/apiParameters';
export const EXTRA_MODELS = 'swagger/apiExtraModels';
const USER_METADATA = 'nestjs-mapto:swagger';

export type Responses = Record<string, Record<string, unknown> | undefined>;

/** Handlers outlive an application, so each call starts again from the user's own decorators. */
export function restoreRoute({ handler }: Route): void {
  const saved =
    (Reflect.getOwnMetadata(USER_METADATA, handler) as [string, unknown][] | undefined) ??
    [RESPONSES, PARAMETERS, EXTRA_MODELS].map((key) => [key, Reflect.getMetadata(key, handler)]);
  Reflect.defineMetadata(USER_METADATA, saved, handler);
  for (const [key, value] of saved) Reflect.defineMetadata(key, value, handler);
}

/** What the user's decorators stored on the method, then on its controller. */
export function userMetadata({ controller, handler }: Route, key: string): unknown[] {
  const saved = Reflect.getOwnMetadata(USER_METADATA, handler) as [string, unknown][] | undefined;
  const own: unknown = saved ? new Map(saved).get(key) : Reflect.getMetadata(key, handler);
  return [own, Reflect.getMetadata(key, controller)].filter((value) => value !== undefined);
}

export function userParameters(route: Route): { readonly in?: string; readonly name?: string }[] {
  return userMetadata(route, PARAMETERS).flat() as object[];
}

export function decorate(route: Route, decorator: MethodDecorator): void {
  decorator(route.controller.prototype, route.methodName, { value: route.handler });
}
