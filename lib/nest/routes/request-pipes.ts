import { ValidationPipe } from '@nestjs/common';
import { ApplicationConfig, type ModulesContainer } from '@nestjs/core';
import { classOf, type Fields, isObject } from '../../core/door/helpers.js';
import type { Route } from './discover-routes.js';
import type { Pipe, RequestMapping } from './request-metadata.js';

/** Those of `@UsePipes` on a controller or a handler. */
export function pipesOn(owner: object): Pipe[] {
  return (Reflect.getMetadata('__pipes__', owner) as Pipe[] | undefined) ?? [];
}

/** With no option, or none for the validator, `ValidationPipe` hands on the very value that it got. */
function onlyValidates(pipe: unknown): boolean {
  if (!isObject(pipe)) return pipe === ValidationPipe;
  if (classOf(pipe) !== ValidationPipe || pipe.isTransformEnabled) return false;
  return Object.keys(pipe.validatorOptions as Fields).length <= 1;
}

/** Whether it is certain that no pipe gives the parameter what a `@Transform` made. */
export function skipsTransforms(
  modules: ModulesContainer,
  { controller, handler }: Route,
  mapping: RequestMapping,
): boolean {
  const [anyModule] = modules.values();
  const config = anyModule.providers.get(ApplicationConfig)?.instance as ApplicationConfig;
  return [
    ...config.getGlobalPipes(),
    ...config.getGlobalRequestPipes(),
    ...pipesOn(controller),
    ...pipesOn(handler),
    ...mapping.pipes,
  ].every(onlyValidates);
}
