import { remember } from '../../core/door/helpers.js';
import {
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';

/** Plans that all lead to each other, or one plan that is in no cycle. Whatever reaches one of them reaches the same. */
interface Cluster {
  readonly plans: readonly ObjectPlan[];
  readonly below: readonly Cluster[];
}

/** A plan on the way of the search for clusters. */
interface Visit {
  readonly plan: ObjectPlan;
  readonly inner: readonly ObjectPlan[];
  /** Its position among the plans that have no cluster yet. */
  readonly position: number;
  /** The least such position that it leads to. */
  lowest: number;
  done: number;
}

type Answers = Map<Cluster, ReadonlySet<unknown>>;

const NOTHING: ReadonlySet<never> = new Set();

const graphs = new WeakMap<PlanReader, PlanGraph>();

/** Where one part holds everything, that very set is the result, so a long chain of plans shares one. */
function unite<T>(parts: readonly ReadonlySet<T>[]): ReadonlySet<T> {
  const largest = parts.reduce((a, b) => (b.size > a.size ? b : a), NOTHING);
  const isWhole = parts.every((part) => part === largest || [...part].every((x) => largest.has(x)));
  return isWhole ? largest : new Set(parts.flatMap((part) => [...part]));
}

/**
 * Answers questions about all the plans that a value leads to. In a real application most DTOs lead
 * to most others, so each plan is asked once, and its answer is shared by every route that reaches it.
 */
export class PlanGraph {
  readonly #clusters = new Map<ObjectPlan, Cluster>();
  readonly #gathered = new Map<unknown, Answers>();
  readonly #tested = new Map<unknown, Answers>();

  private constructor(private readonly reader: PlanReader) {}

  static of(reader: PlanReader): PlanGraph {
    return remember(graphs, reader, () => new PlanGraph(reader));
  }

  /**
   * What `ask` gives for the plans at every depth of the value. Answers are kept under `question`, so
   * that must name all that `ask` depends on besides the plan. Default: `ask` itself.
   */
  gather<T>(
    value: ValueNode,
    ask: (plan: ObjectPlan, reader: PlanReader) => Iterable<T>,
    question: unknown = ask,
  ): ReadonlySet<T> {
    return this.#collect(
      value,
      ask,
      remember(this.#gathered, question, () => new Map()),
    );
  }

  /** Whether a plan at any depth of the value passes the test. `question` is as for `gather`. */
  some(
    value: ValueNode,
    test: (plan: ObjectPlan, reader: PlanReader) => boolean,
    question: unknown = test,
  ): boolean {
    const answers = remember(this.#tested, question, () => new Map());
    return (
      this.#collect(value, (plan) => (test(plan, this.reader) ? [true] : []), answers).size > 0
    );
  }

  /** Whether the plan can occur inside itself. */
  isInCycle(plan: ObjectPlan): boolean {
    return this.#clusterOf(plan).plans.length > 1 || this.#plansInside(plan).includes(plan);
  }

  /** The nearest plan that passes the test. Nothing is kept, so this is for a search that ends early. */
  find(value: ValueNode, test: (plan: ObjectPlan) => boolean): ObjectPlan | undefined {
    const plans = new Set(this.#plansIn(value));
    for (const plan of plans) {
      if (test(plan)) return plan;
      for (const inner of this.#plansInside(plan)) plans.add(inner);
    }
    return undefined;
  }

  #collect<T>(
    value: ValueNode,
    ask: (plan: ObjectPlan, reader: PlanReader) => Iterable<T>,
    answers: Answers,
  ): ReadonlySet<T> {
    const answerOf = (cluster: Cluster): ReadonlySet<T> => answers.get(cluster) as ReadonlySet<T>;
    const roots = this.#plansIn(value).map((plan) => this.#clusterOf(plan));
    const pending = roots.toReversed();
    for (let cluster = pending.pop(); cluster !== undefined; cluster = pending.pop()) {
      if (answers.has(cluster)) continue;
      const waiting = cluster.below.filter((inner) => !answers.has(inner));
      if (waiting.length > 0) pending.push(cluster, ...waiting);
      else {
        const own = new Set(cluster.plans.flatMap((plan) => [...ask(plan, this.reader)]));
        answers.set(cluster, unite([own, ...cluster.below.map(answerOf)]));
      }
    }
    return unite(roots.map(answerOf));
  }

  #plansIn(value: ValueNode): ObjectPlan[] {
    return objectNodesIn(value).flatMap((node) => this.reader.likelyPlans(node));
  }

  #plansInside({ fields }: ObjectPlan): ObjectPlan[] {
    return fields
      .filter(({ value }) => value.kind !== 'scalar')
      .flatMap(({ value }) => this.#plansIn(value));
  }

  /** Tarjan's search, with a stack of its own, since a chain of DTOs may be thousands long. */
  #clusterOf(root: ObjectPlan): Cluster {
    const clusters = this.#clusters;
    if (clusters.has(root)) return clusters.get(root) as Cluster;
    const open: Visit[] = [];
    const trail: Visit[] = [];
    const visits = new Map<ObjectPlan, Visit>();
    const enter = (plan: ObjectPlan): void => {
      const position = open.length;
      const visit = { plan, inner: this.#plansInside(plan), position, lowest: position, done: 0 };
      visits.set(plan, visit);
      open.push(visit);
      trail.push(visit);
    };
    enter(root);
    while (trail.length > 0) {
      const visit = trail[trail.length - 1];
      const next = visit.inner.at(visit.done);
      if (next === undefined) {
        trail.pop();
        if (visit.lowest === visit.position) this.#close(open.splice(visit.position));
      } else if (clusters.has(next)) visit.done++;
      else if (visits.has(next)) {
        visit.lowest = Math.min(visit.lowest, (visits.get(next) as Visit).lowest);
        visit.done++;
      } else enter(next);
    }
    return clusters.get(root) as Cluster;
  }

  #close(visits: readonly Visit[]): void {
    const below = visits.flatMap(({ inner }) =>
      inner.flatMap((plan) => this.#clusters.get(plan) ?? []),
    );
    const cluster = { plans: visits.map(({ plan }) => plan), below: [...new Set(below)] };
    for (const plan of cluster.plans) this.#clusters.set(plan, cluster);
  }
}
