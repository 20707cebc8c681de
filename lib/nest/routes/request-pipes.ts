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

/** The pipes that a parameter's value goes through. A request-scoped global one is Nest's wrapper of it. */
export function pipesFor(
  modules: ModulesContainer,
  { controller, handler }: Route,
  mapping: RequestMapping,
): unknown[] {
  return [...globalPipes(modules), ...pipesOn(controller), ...pipesOn(handler), ...mapping.pipes];
}

export function globalPipes(modules: ModulesContainer): unknown[] {
  const [anyModule] = modules.values();
  const config = anyModule.providers.get(ApplicationConfig)?.instance as ApplicationConfig;
  return [...config.getGlobalPipes(), ...config.getGlobalRequestPipes()];
}

/** Whether it is certain that no pipe gives the parameter what a `@Transform` made. */
export function skipsTransforms(pipes: readonly unknown[]): boolean {
  return pipes.every(onlyValidates);
}

/** What each `ValidationPipe` gives to class-transformer. Undefined for a subclass that is not built yet. */
export function transformOptionsOf(pipes: readonly unknown[]): (Fields | undefined)[] {
  return pipes.flatMap((pipe) => {
    if (pipe instanceof ValidationPipe)
      return [{ ...(pipe as unknown as { transformOptions?: Fields }).transformOptions }];
    if (pipe === ValidationPipe) return [{}];
    return typeof pipe === 'function' && pipe.prototype instanceof ValidationPipe
      ? [undefined]
      : [];
  });
}
