import { type Class, classOf } from '../core/door/helpers.js';
import { isAboutItemKey } from '../core/door/route-runner.js';
import { type MapIntoOptions, MappingError } from '../core/index.js';

/** A `mapInto` that failed only because its source has unknown or repeated keys in a list. */
export interface RefusedUpdate {
  readonly error: MappingError;
  readonly source: unknown;
  readonly target: Class;
  readonly options: MapIntoOptions | undefined;
}

const refusedUpdates = new WeakMap<MappingError, RefusedUpdate>();

/** If the error leaves a handler that was given this source, the route can blame the client. */
export function noteRefusedUpdate(
  error: unknown,
  source: unknown,
  existing: object,
  options: MapIntoOptions | undefined,
): void {
  if (!(error instanceof MappingError) || !error.issues.every(isAboutItemKey)) return;
  refusedUpdates.set(error, { error, source, target: options?.to ?? classOf(existing), options });
}

export function refusedUpdateBehind(error: unknown): RefusedUpdate | undefined {
  return error instanceof MappingError ? refusedUpdates.get(error) : undefined;
}

export function noteRefusal(update: RefusedUpdate): void {
  refusedUpdates.set(update.error, update);
}
