import type { PipeTransform, Type } from '@nestjs/common';
import { ancestry, type Class, isObject, remember } from '../../core/door/helpers.js';
import type { Intent } from '../../core/door/plan-reader.js';
import { routeArgumentsOf } from './route-arguments.js';

export type Pipe = PipeTransform | Type<PipeTransform>;

/** One parameter that is read from a request. */
export interface RequestMapping {
  readonly part: 'body' | 'query' | 'param';
  /** The one property of that part which the parameter takes, as in `@Body('user')`. */
  readonly key?: string;
  /** The data is a list of the DTO. */
  readonly isList?: boolean;
  /** With a key, it may also be a scalar's class, such as `Number`. */
  readonly dto: Class;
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

const mappingsByController = new WeakMap<Function, WeakMap<Function, readonly RequestMapping[]>>();

export function intentOf({ entity }: RequestMapping): Intent {
  return entity === undefined ? 'request' : 'request-for-entity';
}

export function targetOf({ dto, isList }: RequestMapping): Class | [Class] {
  return isList ? [dto] : dto;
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

/** Read from Nest's own record of the parameters, so an override inherits just what it does of `@Body`. */
export function requestMappingsOf(
  controller: Function,
  handler: Function,
): readonly RequestMapping[] {
  const byHandler = remember(mappingsByController, controller, () => new WeakMap());
  return remember(byHandler, handler, () => {
    const name = methodNameOf(controller, handler);
    return Object.values(routeArgumentsOf(controller, name))
      .flatMap(({ pipes }) => pipes ?? [])
      .flatMap((pipe) => (isObject(pipe) && (pipe[REQUEST_MAPPING] as RequestMapping)) || []);
  });
}
