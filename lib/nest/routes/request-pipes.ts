import { ValidationPipe } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { classOf, extendsClass, type Fields, isObject } from '../../core/door/helpers.js';
import { configOf } from './interceptors.js';
import { FIRST_PIPE } from './part-readers.js';
import type { Pipe, RequestMapping } from './request-metadata.js';
import type { ValidateOptions } from './validate-option.js';

/** All about a parameter that the warnings for its DTOs depend on. */
export interface RequestUse {
  /** It reads the query, the route's parameters or the headers. */
  readonly isText: boolean;
  readonly isPatch: boolean;
  readonly hasPerRequest: boolean;
  /** It is a PATCH's body, and the root option `mapNull` is off. */
  readonly swallowsNull: boolean;
  /** The mapper validates, so no pipe does. */
  readonly validates: boolean;
  readonly skipsTransforms: boolean;
  readonly transformOptions: readonly (Fields | undefined)[];
  readonly validatorOptions: readonly Fields[];
}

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
  { controller, handler }: { readonly controller: object; readonly handler: object },
  mapping: RequestMapping,
): unknown[] {
  return [...globalPipes(modules), ...pipesOn(controller), ...pipesOn(handler), ...mapping.pipes];
}

export function globalPipes(modules: ModulesContainer): unknown[] {
  const config = configOf(modules);
  const all = config ? [...config.getGlobalPipes(), ...config.getGlobalRequestPipes()] : [];
  return all.filter((pipe) => pipe !== FIRST_PIPE);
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

const NO_OPTIONS: Fields = {};

/** What each `ValidationPipe` gives to class-validator. One that is not built yet is taken to give nothing. */
export function validatorOptionsOf(pipes: readonly unknown[]): Fields[] {
  return pipes.flatMap((pipe): Fields[] => {
    if (pipe instanceof ValidationPipe)
      return [(pipe as unknown as { validatorOptions?: Fields }).validatorOptions ?? NO_OPTIONS];
    return typeof pipe === 'function' && extendsClass(pipe, ValidationPipe) ? [NO_OPTIONS] : [];
  });
}

/** A `ValidationPipe` of the route's own does not run under `validate`, but what it asks for still holds. */
export function validateOptionsFor(
  root: boolean | ValidateOptions | undefined,
  { controller, handler }: { readonly controller: object; readonly handler: object },
  mapping: RequestMapping,
): ValidateOptions {
  const own = root
    ? validatorOptionsOf([...pipesOn(controller), ...pipesOn(handler), ...mapping.pipes])
    : [];
  const { forbidNonWhitelisted, stopAtFirstError, groups } = Object.assign(
    {},
    root,
    ...own,
  ) as ValidateOptions;
  return { forbidNonWhitelisted, stopAtFirstError, groups };
}
