import { AsyncLocalStorage } from 'node:async_hooks';
import { type ArgumentMetadata, type PipeTransform, ValidationPipe } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { configOf } from './interceptors.js';
import type { RequestMapping } from './request-metadata.js';

/** Reads one part of one request, for all the parameters that take it. */
export interface PartReader {
  readonly part: RequestMapping['part'];
  /** Ahead of Nest's look at the request. */
  prepare?(): Promise<void>;
  /** Gives what the application's pipes get in place of a parameter's value. */
  beforePipes?(value: unknown, metadata: ArgumentMetadata): unknown;
  /** Whether the parameter on its way through the pipes is one that this reader has validated. */
  hasValidated?(value: unknown, metadata: ArgumentMetadata): boolean;
  /** Gives the handler's argument. `piped` is what the pipes made of the parameter's value. */
  afterPipes(mapping: RequestMapping, piped: unknown): unknown;
  /** The pipes are done with the request, though perhaps by an error. */
  release(): void;
}

// A pipe is told nothing of its request, and a request-scoped one would slow the whole controller.
export const partReaders: AsyncLocalStorage<readonly PartReader[]> = new AsyncLocalStorage();

export function partReaderOf(part: string): PartReader | undefined {
  return partReaders.getStore()?.find((reader) => reader.part === part);
}

/** Nest runs global pipes ahead of a parameter's own, so only a global one can give them the finished DTO. */
export const FIRST_PIPE: PipeTransform = {
  transform(value: unknown, metadata: ArgumentMetadata): unknown {
    const reader = partReaderOf(metadata.type);
    return reader?.beforePipes ? reader.beforePipes(value, metadata) : value;
  },
};

let isValidationPipeWrapped = false;

/** Nest has no way to keep a global pipe from one parameter. */
function wrapValidationPipe(): void {
  if (isValidationPipeWrapped) return;
  isValidationPipeWrapped = true;
  const { prototype } = ValidationPipe;
  // oxlint-disable-next-line typescript/unbound-method -- it is called with the pipe below
  const { transform } = prototype;
  prototype.transform = function (value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    return partReaderOf(metadata?.type)?.hasValidated?.(value, metadata)
      ? Promise.resolve(value)
      : transform.call(this, value, metadata);
  };
}

/** For the root option `validate`. It must run before Nest builds the routes. */
export function validateAheadOfPipes(modules: ModulesContainer): void {
  const pipes = configOf(modules)?.getGlobalPipes() ?? [];
  if (!pipes.includes(FIRST_PIPE)) pipes.unshift(FIRST_PIPE);
  wrapValidationPipe();
}
