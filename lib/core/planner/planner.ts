import type { Settings } from '../convert/settings.js';
import type { ScalarType } from '../declarations/target-kinds.js';
import type { Surroundings } from '../fields/claimed-target.js';
import { ClassModels } from '../fields/class-model.js';
import { declaredAncestry } from '../interop/orm/declared-ancestry.js';
import { Problem } from '../issues/problem.js';
import { containsNode } from '../plan/nodes.js';
import {
  isOpenEnded,
  isRequest,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ScalarNode,
  type ValueNode,
} from '../plan/plan.js';
import type { PolicyChain } from '../policies/policy-chain.js';
import type { KeyCase } from '../policies/words.js';
import type { Registry } from '../profile/registry.js';
import { type Class, extendsClass } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { buildPlan } from './mapping/build-plan.js';
import { copyPair, requestPair } from './mapping/copy-pair.js';
import { mappingPair, type Pair } from './mapping/pair.js';
import { chooseSource, layersFor, nearestDeclared } from './mapping/select-mappings.js';
import { PlanReach } from './plan-reach.js';
import type { NodeParts, PlanningContext } from './planning-context.js';
import { mappedClassOf } from './reverse/detect-dto.js';
import { ObjectNodes } from './target/object-nodes.js';

/** Shared by all planners, since an instance outlives the planner of its plan when a profile is registered. */
const pairs = new WeakMap<ObjectPlan, Pair>();

/** The plans that read one class of mapped object: into an instance, and straight to output. */
type Copies = { instance?: ObjectPlan; output?: ObjectPlan };

/** Stands in a key for the plan that built an object, where none did. */
const BUILT_BY_APPLICATION = {};

type PlanBuilder = (node: ObjectNode, actual: Class) => ObjectPlan | Problem | undefined;

/** Makes each plan once. A plan names its nested targets only as nodes, so recursion needs no care here. */
export class Planner implements PlanningContext {
  readonly sameNameFields: PlanningContext['sameNameFields'] = new WeakMap();
  readonly #scalars = new Map<unknown, ScalarNode>();
  readonly #nodes = new ObjectNodes();
  readonly #plans = new WeakMap<ObjectNode, WeakMap<Class, ObjectPlan | Problem>>();
  readonly #copies = new WeakMap<ObjectPlan, WeakMap<object, WeakMap<Class, Copies>>>();
  readonly #likelyPlans = new WeakMap<ObjectNode, ObjectPlan[]>();
  readonly #recursive = new WeakMap<ObjectPlan, boolean>();
  readonly #reach = new PlanReach((node) => this.likelyPlans(node));
  readonly #nestsWithoutEnd = (plan: ObjectPlan): boolean =>
    this.isRecursive(plan) ||
    plan.fields.some(({ value }) => value.kind !== 'scalar' && containsNode(value, 'json'));
  readonly #needsInstanceInCycle = (plan: ObjectPlan): boolean =>
    plan.needsInstance && this.isRecursive(plan);

  /** In order of precedence. The first that applies makes the plan. */
  readonly #builders: readonly PlanBuilder[] = [
    (node) => (isRequest(node.intent) ? this.#build(requestPair(this, node)) : undefined),
    (node, actual) => this.#forMappedSource(node, actual),
    (node, actual) => this.#forMapping(node, actual),
  ];

  constructor(
    readonly registry: Registry,
    readonly policies: PolicyChain,
    readonly settings: Settings,
    readonly fallThrough: boolean,
    readonly keyCase: KeyCase | undefined,
    readonly surroundings: Surroundings,
    readonly models: ClassModels = new ClassModels(),
  ) {}

  readonly isDto = (type: Class): boolean =>
    this.registry.mappingsTo(type).length > 0 ||
    this.registry.convertersTo(type).length > 0 ||
    this.models.look(type).decorated;

  scalarNode(type: ScalarType, target: unknown): ScalarNode {
    return remember(this.#scalars, target, () =>
      Object.freeze({
        kind: 'scalar',
        type,
        target,
        converters: this.registry.convertersTo(target),
      }),
    );
  }

  objectNode(parts: NodeParts): ObjectNode {
    return this.#nodes.find(parts, this.registry.convertersTo(parts.type));
  }

  /** The plan for sources of one class, or the reason that none can be chosen. */
  planFor(node: ObjectNode, actual: Class): ObjectPlan | Problem {
    return remember(
      remember(this.#plans, node, () => new WeakMap()),
      actual,
      () => {
        let plan: ObjectPlan | Problem | undefined;
        for (const build of this.#builders) plan ??= build(node, actual);
        return plan as ObjectPlan | Problem;
      },
    );
  }

  /** A copy's plan for a source that `builder` built. With `isOutput`, it gives output and makes no instance. */
  copyOf(
    copy: ObjectPlan,
    actual: Class,
    builder: ObjectPlan | undefined,
    isOutput: boolean,
  ): ObjectPlan {
    return this.#copy(
      copy,
      extendsClass(actual, copy.source) ? actual : copy.source,
      builder,
      isOutput,
    );
  }

  /** The plan that sends what `plan` has built. A hook may have made it of a subclass, which may hide more. */
  outputOf(plan: ObjectPlan, built: Class = plan.destination): ObjectPlan {
    return this.#copy(
      plan,
      extendsClass(built, plan.destination) ? built : plan.destination,
      plan,
      true,
    );
  }

  /** The plans that a node is known to use, for those who must judge it before any source is seen. */
  likelyPlans(node: ObjectNode): readonly ObjectPlan[] {
    return remember(this.#likelyPlans, node, () => {
      const declared =
        node.from || node.role === 'included' ? [] : nearestDeclared(this, node.type, node.mapId);
      const pending = new Set<Class>(declared.map(({ source }) => source ?? Object));
      if (pending.size === 0) pending.add(node.from ?? Object);
      // An entity is often updated from another of its class, and then more of its types count.
      if (node.intent === 'update' && node.from === undefined) pending.add(node.type);
      const plans = new Set<ObjectPlan>();
      for (const source of pending) {
        const plan = this.planFor(node, source);
        if (plan instanceof Problem) continue;
        plans.add(plan);
        for (const subtype of pairs.get(plan)?.rules.subtypes ?? []) pending.add(subtype.source);
      }
      return [...plans];
    });
  }

  /** Every plan that mapping these values may lead to. */
  reachableFrom(values: readonly ValueNode[]): Set<ObjectPlan> {
    const plans = new Set<ObjectPlan>();
    const nodes = new Set(values.flatMap(objectNodesIn));
    for (const node of nodes) {
      for (const plan of this.likelyPlans(node)) {
        plans.add(plan);
        for (const { value } of plan.fields) {
          if (value.kind !== 'scalar') for (const nested of objectNodesIn(value)) nodes.add(nested);
        }
      }
    }
    return plans;
  }

  /** The plans of the objects inside a plan's own, at every depth. */
  plansBelow({ fields }: ObjectPlan): ObjectPlan[] {
    return [...this.reachableFrom(fields.map(({ value }) => value))];
  }

  /** Whether the plan's destination can occur inside itself. Only such plans track cycles. */
  isRecursive(plan: ObjectPlan): boolean {
    return remember(
      this.#recursive,
      plan,
      () =>
        plan.fields.some(({ value }) => value.kind !== 'scalar' && isOpenEnded(value)) ||
        this.#reach.holdsItsClass(plan),
    );
  }

  /** Whether the data may nest deeper than the stack can hold. */
  isUnbounded(node: ValueNode): boolean {
    return (
      containsNode(node, 'json') ||
      this.#reach.some(
        objectNodesIn(node).flatMap((one) => this.likelyPlans(one)),
        this.#nestsWithoutEnd,
      )
    );
  }

  /** Whether plain output builds instances first. All plans of a cycle must agree, or it would be cut twice. */
  buildsInstanceFirst(plan: ObjectPlan): boolean {
    if (plan.needsInstance || plan.origin === 'copy' || plan.destination === Object)
      return plan.needsInstance;
    return (
      this.isRecursive(plan) &&
      this.#reach.some(this.#reach.inside(plan), this.#needsInstanceInCycle)
    );
  }

  #build(pair: Pair): ObjectPlan {
    const plan = buildPlan(this, pair);
    pairs.set(plan, pair);
    return plan;
  }

  #copy(
    base: ObjectPlan,
    actual: Class,
    builder: ObjectPlan | undefined,
    isOutput: boolean,
  ): ObjectPlan {
    const byBuilder = remember(this.#copies, base, () => new WeakMap());
    const byClass = remember(byBuilder, builder ?? BUILT_BY_APPLICATION, () => new WeakMap());
    const variants = remember(byClass, actual, (): Copies => ({}));
    const form = isOutput ? 'output' : 'instance';
    if (variants[form] !== undefined) return variants[form];
    const built = builder && (pairs.get(builder) as Pair);
    const rules = built && [...built.restrictions, built.rules];
    // What the builder was told to ignore further up holds wherever its instance is sent.
    const scope = [
      ...base.node.scope.filter((entry) => !(entry.ofSource && builder?.node === base.node)),
      ...(builder?.node.scope.filter(({ ofSource }) => !ofSource) ?? []),
    ].filter(({ effect }) => effect !== 'skip');
    const node = builder ? this.objectNode({ ...base.node, scope }) : base.node;
    return (variants[form] = this.#build(
      copyPair(this, node, actual, rules && { plan: builder, rules }, isOutput),
    ));
  }

  #forMappedSource(node: ObjectNode, actual: Class): ObjectPlan | undefined {
    const type = mappedClassOf(this, node, actual);
    if (type === undefined) return undefined;
    const own = type === node.type ? node : this.objectNode({ ...node, type, mapId: undefined });
    return this.#build(
      copyPair(
        this,
        own,
        node.from === type && !extendsClass(actual, type) ? type : actual,
        undefined,
        node.intent === 'send',
      ),
    );
  }

  #forMapping(node: ObjectNode, actual: Class): ObjectPlan | Problem {
    const { type, from, mapId, intent } = node;
    const isOwnClass =
      from === undefined
        ? node.entry !== undefined || node.role === 'included'
        : (intent === 'back' || node.role === 'included') && extendsClass(actual, from);
    const source = isOwnClass ? actual : (from ?? chooseSource(this, actual, type, mapId));
    if (source instanceof Problem) return source;
    const pair = mappingPair(this, node, source, actual);
    const mappedAs =
      pair.rules.subtypes.length > 0 && declaredAncestry(actual).includes(source) ? actual : source;
    const subtype = (pair.rules.subtypes.length === 0 ? NONE : declaredAncestry(mappedAs))
      .map((link) => pair.rules.subtypes.findLast((declared) => declared.source === link))
      .find(Boolean)?.destination;
    if (subtype === undefined || extendsClass(type, subtype)) return this.#build(pair);

    const isNamed = layersFor(this, actual, subtype, mapId).some(
      ({ mapping }) => mapping.options.mapId === mapId,
    );
    const narrowed = {
      ...node,
      type: subtype,
      from: from && (extendsClass(actual, from) ? actual : from),
      mapId: isNamed ? mapId : undefined,
    };
    return this.planFor(this.objectNode(narrowed), actual);
  }
}
