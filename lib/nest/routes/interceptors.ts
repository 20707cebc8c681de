import type { NestInterceptor } from '@nestjs/common';
import { ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import { type Class, classOf, isObject } from '../../core/door/helpers.js';
import { RESPONSE_MAPPING } from './route-metadata.js';

/** Metadata of this library's response interceptors: `method`, `controller` or `application`. */
export const MAPS_FOR = 'nestjs-mapto:maps-for';

const INTERCEPTORS = '__interceptors__';

/** What `@UseInterceptors` has bound to a controller or a handler. */
export function interceptorsOn(owner: object): readonly object[] {
  return (Reflect.getMetadata(INTERCEPTORS, owner) as object[] | undefined) ?? [];
}

export function setInterceptors(owner: object, interceptors: readonly object[]): void {
  Reflect.defineMetadata(INTERCEPTORS, interceptors, owner);
}

export interface BoundInterceptor {
  readonly type: Class;
  /** Undefined where Nest builds it: see `instanceOf`. */
  readonly instance: object | undefined;
}

/** The interceptors of a route beside the one that maps it, each list from the outermost in. */
export interface Neighbours {
  /** They see the mapped response. */
  readonly outside: readonly BoundInterceptor[];
  /** They see the handler's result before it is mapped. */
  readonly inside: readonly BoundInterceptor[];
}

function bound(entry: unknown): BoundInterceptor {
  return isObject(entry)
    ? { type: classOf(entry), instance: entry }
    : { type: typeof entry === 'function' ? entry : Object, instance: undefined };
}

export function configOf(modules: ModulesContainer): ApplicationConfig | undefined {
  const [anyModule] = modules.values();
  return anyModule?.providers.get(ApplicationConfig)?.instance as ApplicationConfig | undefined;
}

/** Those of `useGlobalInterceptors` and of `APP_INTERCEPTOR`, in the order that Nest runs them. */
export function globalInterceptors(modules: ModulesContainer): BoundInterceptor[] {
  const config = configOf(modules);
  const singletons: NestInterceptor[] = config?.getGlobalInterceptors() ?? [];
  const scoped = config?.getGlobalRequestInterceptors() ?? [];
  return [...singletons.filter(Boolean), ...scoped.map(({ metatype }) => metatype)].map(bound);
}

/** Which of this library's interceptors is in charge of a route. */
export function roleFor(controller: Function, handler: Function): string {
  if (Reflect.hasMetadata(RESPONSE_MAPPING, handler)) return 'method';
  return Reflect.hasMetadata(RESPONSE_MAPPING, controller) ? 'controller' : 'application';
}

export function neighboursOf(
  modules: ModulesContainer,
  controller: Class,
  handler: Function,
): Neighbours {
  const own = [controller, handler].flatMap(interceptorsOn);
  const all = [...globalInterceptors(modules), ...own.map(bound)];
  const roleOf = ({ type }: BoundInterceptor): unknown => Reflect.getMetadata(MAPS_FOR, type);
  const role = roleFor(controller, handler);
  const place = all.findIndex((entry) => roleOf(entry) === role);
  const isOther = (entry: BoundInterceptor): boolean => roleOf(entry) === undefined;
  return {
    outside: all.slice(0, Math.max(place, 0)).filter(isOther),
    inside: all.slice(place + 1).filter(isOther),
  };
}

/** What the controller's module holds for it. For a request-scoped class, that is an empty shell. */
export function instanceOf(
  modules: ModulesContainer,
  controller: Class,
  { type, instance }: BoundInterceptor,
): object | undefined {
  if (instance !== undefined) return instance;
  const holders = [...modules.values()].filter(({ injectables }) => injectables.has(type));
  const home = holders.find(
    ({ controllers, providers }) => controllers.has(controller) || providers.has(controller),
  );
  return ((home ?? holders.at(0))?.injectables.get(type)?.instance as object | null) ?? undefined;
}
