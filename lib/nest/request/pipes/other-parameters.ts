import type { PipeTransform } from '@nestjs/common';
import { isObject } from '../../../core/door/helpers.js';
import { REQUEST_MAPPING } from '../../routes/request-metadata.js';
import {
  partOfArgument,
  routeArgumentsOf,
  setRouteArguments,
} from '../../routes/route-arguments.js';

// Nest takes every parameter from the request at once, so a plain `@Query()` beside our decorator is
// given the copy that was renamed for the pipes.

const originals = new WeakMap<object, unknown>();

const UNDO_RENAMING: PipeTransform = {
  transform: (value: unknown): unknown => (isObject(value) && originals.get(value)) || value,
};

export function noteRenaming(renamed: unknown, original: unknown): void {
  if (isObject(renamed)) originals.set(renamed, original);
}

/** Has each of Nest's own parameters that takes a whole part get it under the client's keys. */
export function keepKeysForOthers(controller: Function, method: string): void {
  const all = routeArgumentsOf(controller, method);
  const entries = Object.entries(all).map(([key, parameter]) => {
    const { data, pipes = [] } = parameter;
    const isSeenTo = pipes.some(
      (pipe) => pipe === UNDO_RENAMING || (isObject(pipe) && REQUEST_MAPPING in pipe),
    );
    const needsPipe = partOfArgument(key) !== undefined && !data && !isSeenTo;
    return [key, needsPipe ? { ...parameter, pipes: [UNDO_RENAMING, ...pipes] } : parameter];
  });
  setRouteArguments(controller, method, Object.fromEntries(entries));
}
