import { type ObjectNode, objectNodesIn } from '../plan/nodes.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';

type Test = (plan: ObjectPlan) => boolean;

/** Answers what lies below a plan without walking the application's whole graph for each one. */
export class PlanReach {
  readonly #inside = new WeakMap<ObjectPlan, readonly ObjectPlan[]>();
  readonly #explored = new WeakSet<ObjectPlan>();
  /** The destinations of the plans that some explored plan holds. */
  readonly #held = new WeakSet<Class>();
  readonly #answers = new Map<Test, WeakMap<ObjectPlan, boolean>>();

  constructor(private readonly plansOf: (node: ObjectNode) => readonly ObjectPlan[]) {}

  /** The plans of the objects directly inside a plan's own. */
  inside(plan: ObjectPlan): readonly ObjectPlan[] {
    return remember(this.#inside, plan, () => {
      const nested = plan.fields.filter(({ value }) => value.kind !== 'scalar');
      return nested.length === 0
        ? NONE
        : [...new Set(nested.flatMap(({ value }) => objectNodesIn(value)).flatMap(this.plansOf))];
    });
  }

  /** Whether a plan for the same class lies at any depth below it. */
  holdsItsClass(plan: ObjectPlan): boolean {
    this.#explore(plan);
    if (!this.#held.has(plan.destination)) return false;
    const below = new Set(this.inside(plan));
    for (const other of below) {
      if (other.destination === plan.destination) return true;
      for (const next of this.inside(other)) below.add(next);
    }
    return false;
  }

  /** Whether one of the plans, or one at any depth below them, passes. Answers are kept for each `test`. */
  some(plans: readonly ObjectPlan[], test: Test): boolean {
    const answers = remember(this.#answers, test, () => new WeakMap<ObjectPlan, boolean>());
    const holders = new Map<ObjectPlan, ObjectPlan | undefined>(
      plans.map((plan) => [plan, undefined]),
    );
    for (const plan of holders.keys()) {
      const known = answers.get(plan);
      if (known === false) continue;
      if (known || test(plan)) {
        for (let link: ObjectPlan | undefined = plan; link; link = holders.get(link))
          answers.set(link, true);
        return true;
      }
      for (const next of this.inside(plan)) if (!holders.has(next)) holders.set(next, plan);
    }
    for (const plan of holders.keys()) answers.set(plan, false);
    return false;
  }

  #explore(root: ObjectPlan): void {
    const pending = [root];
    for (const plan of pending) {
      if (this.#explored.has(plan)) continue;
      for (const next of this.inside(plan)) {
        this.#held.add(next.destination);
        pending.push(next);
      }
      this.#explored.add(plan);
    }
  }
}
