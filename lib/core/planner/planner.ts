import type { Settings } from '../convert/settings.js';
import { ClassModels } from '../fields/class-model.js';
import { ownDeclarations } from '../fields/declarations.js';
import type { ScalarType } from '../fields/target-kinds.js';
import { Problem } from '../issues/problem.js';
import type { PolicyChain } from '../policies/policy-chain.js';
import type { Subtype } from '../profile/declared-mapping.js';
import type { Registry } from '../profile/registry.js';
import { ancestry, type Class, extendsClass } from '../values/class.js';
import { identityOf, remember, structuralKey } from '../values/memo.js';
import { chooseSource, layersFor, nearestDeclared } from './mapping/select-mappings.js';
import type { Rules } from './mapping/inherit-rules.js';
import { planCopy } from './mapping/build-copy.js';
import { planMapping, resolvePair, scopeKey } from './mapping/build-mapping.js';
import {
  type FieldPlan,
  isRequest,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ScalarNode,
  type ValueNode,
} from '../plan/plan.js';
import type { PlanningContext } from './planning-context.js';

function nearestSubtype(subtypes: readonly Subtype[], actual: Class): Subtype | undefined {
  for (const type of subtypes.length > 0 ? ancestry(actual) : []) {
    const subtype = subtypes.findLast(({ source }) => source === type);
    if (subtype !== undefined) return subtype;
  }
  return undefined;
}

/** Makes each plan once. A plan names its nested targets only as nodes, so recursion needs no care here. */
export class Planner implements PlanningContext {
  readonly models: ClassModels = new ClassModels();
  readonly sameNameFields: Map<string, FieldPlan> = new Map();
  readonly #scalars: Map<unknown, ScalarNode> = new Map();
  readonly #nodes = new WeakMap<Class, Map<string, ObjectNode>>();
  readonly #plans = new WeakMap<ObjectNode, WeakMap<Class, ObjectPlan | Problem>>();
  readonly #likelyPlans = new WeakMap<ObjectNode, ObjectPlan[]>();
  readonly #rules = new WeakMap<ObjectPlan, Rules>();
  readonly #recursive = new WeakMap<ObjectPlan, boolean>();
  readonly #secondPasses = new WeakMap<ObjectPlan, ObjectPlan>();

  constructor(
    readonly registry: Registry,
    readonly policies: PolicyChain,
    readonly settings: Settings,
    readonly fallThrough: boolean,
  ) {}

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

  objectNode({
    type,
    from,
    mapId,
    intent,
    scope,
    entry,
  }: Omit<ObjectNode, 'kind' | 'converters'>): ObjectNode {
    // By content, since callers make dictionary targets afresh.
    const entryKey = entry
      ? structuralKey(entry, (part) => (part as ValueNode).kind === 'object')
      : '';
    const key = `${identityOf(from)} ${intent} ${JSON.stringify(mapId)} ${scopeKey(scope)} ${entryKey}`;
    const converters = this.registry.convertersTo(type);
    return remember(
      remember(this.#nodes, type, () => new Map()),
      key,
      () => Object.freeze({ kind: 'object', type, from, mapId, intent, scope, converters, entry }),
    );
  }

  /** The plan for sources of one class, or the reason that none can be chosen. */
  planFor(node: ObjectNode, actual: Class): ObjectPlan | Problem {
    return remember(
      remember(this.#plans, node, () => new WeakMap()),
      actual,
      () => this.#choose(node, actual),
    );
  }

  /** The plans that a node is known to use, for those who must judge it before any source is seen. */
  likelyPlans(node: ObjectNode): readonly ObjectPlan[] {
    return remember(this.#likelyPlans, node, () => {
      const declared = nearestDeclared(this, node.type, node.mapId);
      const sources = node.from
        ? [node.from]
        : declared.length > 0
          ? declared.map(({ source }) => source ?? Object)
          : [Object];
      const plans = new Set<ObjectPlan>();
      const pending = new Set<Class>(sources);
      // An entity is often updated from another of its class, and then more of its types count.
      if (node.intent === 'update' && node.from === undefined) pending.add(node.type);
      for (const source of pending) {
        const plan = this.planFor(node, source);
        if (plan instanceof Problem) continue;
        plans.add(plan);
        for (const subtype of this.#rules.get(plan)?.subtypes ?? []) pending.add(subtype.source);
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

  /** Whether the plan's destination can occur inside itself. Only such plans track cycles. */
  isRecursive(plan: ObjectPlan): boolean {
    return remember(this.#recursive, plan, () =>
      [...this.reachableFrom(plan.fields.map(({ value }) => value))].some(
        ({ destination }) => destination === plan.destination,
      ),
    );
  }

  /** Whether plain output builds instances first. All plans of a cycle must agree, or it would be cut twice. */
  buildsInstanceFirst(plan: ObjectPlan): boolean {
    if (plan.needsInstance || plan.origin === 'copy' || plan.destination === Object)
      return plan.needsInstance;
    const others = this.isRecursive(plan)
      ? this.reachableFrom(plan.fields.map(({ value }) => value))
      : [];
    return [...others].some((other) => other.needsInstance && this.isRecursive(other));
  }

  /** The plan that turns the instance which `plan` built into plain data. */
  secondPass(plan: ObjectPlan): ObjectPlan {
    return remember(this.#secondPasses, plan, () =>
      planCopy(this, plan.node, this.#rules.get(plan)),
    );
  }

  #choose(node: ObjectNode, actual: Class): ObjectPlan | Problem {
    const { type, from, mapId, intent } = node;
    if (isRequest(intent)) return planCopy(this, node);
    const mapped = this.#mappedClass(node, actual);
    if (mapped !== undefined)
      return planCopy(
        this,
        mapped === type ? node : this.objectNode({ ...node, type: mapped, mapId: undefined }),
      );

    const isHinted = intent === 'back' && from !== undefined && extendsClass(actual, from);
    const source = isHinted
      ? actual
      : (from ?? (node.entry ? actual : chooseSource(this, actual, type, mapId)));
    if (source instanceof Problem) return source;
    const pair = resolvePair(this, node, source);
    const subtype = nearestSubtype(
      pair.rules.subtypes,
      extendsClass(actual, source) ? actual : source,
    );
    if (
      subtype !== undefined &&
      subtype.destination !== type &&
      !extendsClass(type, subtype.destination)
    ) {
      const isNamed = layersFor(this, actual, subtype.destination, mapId).some(
        ({ mapping }) => mapping.options.mapId === mapId,
      );
      const narrowed = {
        ...node,
        type: subtype.destination,
        from: from && (extendsClass(actual, from) ? actual : from),
      };
      return this.planFor(
        this.objectNode({ ...narrowed, mapId: isNamed ? mapId : undefined }),
        actual,
      );
    }
    const plan = planMapping(this, pair, source !== actual);
    this.#rules.set(plan, pair.rules);
    return plan;
  }

  /** The class that a source already has, if that is the target or close kin of it. */
  #mappedClass({ type, from, mapId, entry }: ObjectNode, actual: Class): Class | undefined {
    if (entry !== undefined || type === Object) return undefined;
    if (actual === type || from === type) {
      const isDeclared = this.registry
        .mappingsTo(type)
        .some(({ source, options }) => source === type && options.mapId === mapId);
      return isDeclared ? undefined : type;
    }
    if (this.#subtypeDestinations(type).has(actual)) return actual;
    return from === undefined && this.#isKindredDto(actual, type) ? type : undefined;
  }

  /** A DTO that extends the target, or that the target was picked from, holds mapped values too. */
  #isKindredDto(actual: Class, type: Class): boolean {
    const isKin =
      extendsClass(actual, type) ||
      (!extendsClass(type, actual) && this.models.look(type).lineage.includes(actual));
    if (!isKin || this.models.look(actual).entityMembers.size > 0) return false;
    const isDto =
      ownDeclarations(actual) !== undefined || this.registry.mappingsTo(actual).length > 0;
    return (
      isDto &&
      !this.registry.mappingsTo(type).some(({ source }) => source && extendsClass(actual, source))
    );
  }

  #subtypeDestinations(type: Class): Set<Class> {
    const found = new Set([type]);
    for (const known of found) {
      for (const { subtypes } of this.registry.mappingsTo(known))
        for (const { destination } of subtypes) found.add(destination);
    }
    return found;
  }
}
