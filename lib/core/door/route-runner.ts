import { CALLS, requestCall } from '../engine/call.js';
import type { Engine } from '../engine/engine.js';
import type { MapOptions } from '../options.js';
import type { Intent } from '../plan/plan.js';
import type { Limits } from '../values/limits.js';
import type { Path } from '../values/path.js';

export { clientMessageOf } from '../issues/problem.js';
export { isAboutItemKey } from '../objects/item-keys.js';

const RESPONSES = {
  plain: CALLS.plainResponse,
  json: CALLS.jsonResponse,
  instance: CALLS.instanceResponse,
};

/** One pass over a request's data. */
export interface RequestPass {
  readonly intent: Intent;
  /** The result holds only what was sent: no defaults and no initial values. */
  readonly isPartial: boolean;
  /** The pipes have run, so each field's `parse` runs now. */
  readonly isValidated: boolean;
}

/** How routes map. Each method gives its result, or a promise if something had to be awaited. */
export class RouteRunner {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get limits(): Limits {
    return this.#engine.limits;
  }

  /** `narrowed` holds the paths that a client picked, already checked. */
  respond(
    output: keyof typeof RESPONSES,
    source: unknown,
    target: unknown,
    options?: MapOptions,
    narrowed?: readonly Path[],
  ): unknown {
    return this.#engine.call(RESPONSES[output], source, target, options, narrowed);
  }

  readRequest(pass: RequestPass, data: unknown, target: unknown, options?: MapOptions): unknown {
    return this.#engine.call(
      requestCall(pass.intent, pass.isPartial, pass.isValidated),
      data,
      target,
      options,
    );
  }
}
