import { type Class, remember } from '../../core/door/helpers.js';
import { type ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';

const indexes = new WeakMap<PlanReader, DeclaredClasses>();

/** The classes that an application's mappings name, gathered once for all its routes. */
export class DeclaredClasses {
  readonly #byName = new Map<string, Set<Class>>();
  readonly #bySource = new Map<Class, ObjectPlan[]>();
  readonly #byDestination = new Map<Class, ObjectPlan[]>();

  private constructor(reader: PlanReader) {
    for (const plan of reader.declaredPlans()) {
      const { source, destination } = plan;
      remember(this.#bySource, source, () => []).push(plan);
      remember(this.#byDestination, destination, () => []).push(plan);
      for (const type of [source, destination])
        remember(this.#byName, type.name, () => new Set()).add(type);
    }
  }

  static of(reader: PlanReader): DeclaredClasses {
    return remember(indexes, reader, () => new DeclaredClasses(reader));
  }

  named(name: string): Class[] {
    return [...(this.#byName.get(name) ?? [])];
  }

  plansFrom(source: Class): readonly ObjectPlan[] {
    return this.#bySource.get(source) ?? [];
  }

  plansTo(destination: Class): readonly ObjectPlan[] {
    return this.#byDestination.get(destination) ?? [];
  }
}
