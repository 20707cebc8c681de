import type { ModulesContainer } from '@nestjs/core';
import { remember } from '../../core/door/helpers.js';
import type { MappingIssue } from '../../core/index.js';
import { type ResponseMapping, responseMappingOf, TO_BE_INFERRED } from './route-metadata.js';
import type { Serializers } from './serializers.js';

export interface InferenceIssues {
  readonly faults: readonly MappingIssue[];
  readonly warnings: readonly MappingIssue[];
}

export interface Inference extends InferenceIssues {
  /** Undefined where no target was found. */
  readonly mapping: ResponseMapping | undefined;
  /** The same, for a route that has Nest's serializer. */
  readonly besideSerializer: ResponseMapping | undefined;
  readonly isAudited: boolean;
  /** Why there is no target, where more can be said than that none is named. */
  readonly why?: string;
  /** It has no target, though it may send objects. */
  readonly isUncovered?: boolean;
}

const applications = new WeakMap<ModulesContainer, InferredMappings>();

/** What start-up has inferred for one application. Another may serve the same controllers in other ways. */
export class InferredMappings {
  readonly #byController = new WeakMap<Function, Map<Function, Inference>>();

  static of(modules: ModulesContainer): InferredMappings {
    return remember(applications, modules, () => new InferredMappings());
  }

  set(controller: Function, handler: Function, inference: Inference): void {
    remember(this.#byController, controller, () => new Map()).set(handler, inference);
  }

  get(controller: Function, handler: Function): Inference | undefined {
    return this.#byController.get(controller)?.get(handler);
  }

  /** A route's mapping, with the target that was written or the one that was inferred. */
  mappingOf(
    controller: Function,
    handler: Function,
    { inside, outside }: Serializers,
  ): ResponseMapping | undefined {
    const written = responseMappingOf(controller, handler);
    if (written !== undefined && written.target !== TO_BE_INFERRED) return written;
    const inference = this.get(controller, handler);
    return inside.length + outside.length > 0 ? inference?.besideSerializer : inference?.mapping;
  }
}
