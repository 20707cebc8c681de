import type { PipeTransform, Type } from '@nestjs/common';
import { ancestry, type Class, type Fields, isObject, remember } from '../../core/door/helpers.js';
import type { Intent } from '../../core/door/plan-reader.js';
import type { Target } from '../../core/index.js';
import { partOfArgument, routeArgumentsOf } from './route-arguments.js';

export type Pipe = PipeTransform | Type<PipeTransform>;

/** One parameter that is read from a request. */
export interface RequestMapping {
  readonly part: 'body' | 'query' | 'param' | 'headers';
  /** The one property of that part which the parameter takes, as in `@Body('user')`. */
  readonly key?: string;
  /** The data is a list of the DTO. */
  readonly isList?: boolean;
  /** With a key, it may also be a scalar's class, such as `Number`. `Object` for a union. */
  readonly dto: Class;
  /** A `oneOf` in place of a class. */
  readonly union?: Target;
  /** No DTO was named, so it is the parameter's declared type. */
  readonly isReflected?: boolean;
  readonly entity: Class | undefined;
  /** Whether an entity was named, though a circular import may have left it undefined. */
  readonly hasEntity: boolean;
  /** The entity may have been meant as a pipe: nothing tells which it is. */
  readonly isEntityInDoubt: boolean;
  /** The parameter's own pipes. */
  readonly pipes: readonly Pipe[];
  /** The parameter's position. */
  readonly index: number;
}

/** The property of a parameter's last pipe that holds its mapping. */
export const REQUEST_MAPPING = 'nestjs-mapto:request';

const parametersByController = new WeakMap<Function, WeakMap<Function, Parameters>>();

export function intentOf({ entity }: RequestMapping): Intent {
  return entity === undefined ? 'request' : 'request-for-entity';
}

export function targetOf({ dto, union, isList }: RequestMapping): Target {
  return (isList ? [union ?? dto] : (union ?? dto)) as Target;
}

/** A decorator may have replaced the method with a function of another name. */
function methodNameOf(controller: Class, handler: Function): string {
  for (const { prototype } of ancestry(controller)) {
    const name = [handler.name, ...Object.getOwnPropertyNames(prototype)].find(
      (candidate) => Object.getOwnPropertyDescriptor(prototype, candidate)?.value === handler,
    );
    if (name !== undefined) return name;
  }
  return handler.name;
}

/** A decorated parameter of a handler, whether it is ours or Nest's. */
export interface RouteParameter {
  readonly part: RequestMapping['part'] | undefined;
  readonly key: unknown;
  readonly mapping: RequestMapping | undefined;
}

interface Parameters {
  readonly all: readonly RouteParameter[];
  readonly mappings: readonly RequestMapping[];
}

/** Read from Nest's own record of the parameters, so an override inherits just what it does of `@Body`. */
function parametersBehind(controller: Function, handler: Function): Parameters {
  return remember(
    remember(parametersByController, controller, () => new WeakMap()),
    handler,
    () => {
      const stored = routeArgumentsOf(controller, methodNameOf(controller, handler));
      const all = Object.entries(stored).map(([kind, { data, pipes = [] }]) => {
        const last = pipes.find((pipe) => isObject(pipe) && REQUEST_MAPPING in pipe) as
          Fields | undefined;
        return {
          part: partOfArgument(kind),
          key: data,
          mapping: last?.[REQUEST_MAPPING] as RequestMapping | undefined,
        };
      });
      return { all, mappings: all.flatMap(({ mapping }) => mapping ?? []) };
    },
  );
}

/** In the order in which Nest hands them to the pipes. */
export function routeParametersOf(
  controller: Function,
  handler: Function,
): readonly RouteParameter[] {
  return parametersBehind(controller, handler).all;
}

export function requestMappingsOf(
  controller: Function,
  handler: Function,
): readonly RequestMapping[] {
  return parametersBehind(controller, handler).mappings;
}
