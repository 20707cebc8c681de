import type { Target } from '../declarations/targets.js';
import type { Engine } from '../engine/engine.js';
import type { ResolvedTarget } from '../engine/resolved-target.js';
import type { ClassModel } from '../fields/class-model.js';
import { explainField, type FieldExplanation, planOfPair, unusedKeys } from '../inspect/explain.js';
import { plansFor, plansInside, sourceClassOf } from '../inspect/plan-links.js';
import type { Projection, RowModel } from '../inspect/projection-model.js';
import { project } from '../inspect/projection.js';
import { documentedResponseTarget } from '../interop/swagger/models.js';
import type { MappingIssue } from '../issues/issue.js';
import type { Problem } from '../issues/problem.js';
import type { EngineHolder } from '../mapper.js';
import type { MapOptions } from '../options.js';
import type { EitherNode } from '../plan/nodes.js';
import type {
  FieldPlan,
  Intent,
  MatchRead,
  ObjectNode,
  ObjectPlan,
  ValueNode,
} from '../plan/plan.js';
import { findDestinationPath } from '../planner/checks/check-path.js';
import { nodeOfMapping } from '../planner/checks/check-plans.js';
import type { Planner } from '../planner/planner.js';
import { classesAlong } from '../planner/target/find-target.js';
import type { Candidate } from '../policies/candidates.js';
import { memberFor } from '../runtime/targets/either.js';
import { type Class, extendsClass } from '../values/class.js';
import type { Path } from '../values/path.js';

export { pathsReadBy } from '../inspect/explain.js';
export { whyUnfilled } from '../inspect/plan-links.js';
export { describeValue } from '../plan/describe.js';
export {
  candidatesOf,
  type FieldPlan,
  hasStep,
  isConditional,
  isInGroups,
  isInRange,
  isVisible,
  pathsOf,
} from '../plan/field-plan.js';
export {
  childrenOf,
  type DictionaryNode,
  type EitherNode,
  type Intent,
  isLeaf,
  isRequest,
  JSON_NODE,
  type ListNode,
  type ObjectNode,
  objectNodesIn,
  type ScalarNode,
  type UnionNode,
  type ValueNode,
} from '../plan/nodes.js';
export { type ObjectPlan } from '../plan/object-plan.js';
export { Selection } from '../runtime/selection.js';
export { optionFor } from '../runtime/targets/unions.js';

/** How code outside core reads a mapper's plans. It sees the mappings as they were when it was made. */
export class PlanReader {
  readonly #engine: Engine;
  readonly #planner: Planner;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#planner = engine.planner;
  }

  static of(mapper: Readonly<EngineHolder>): PlanReader {
    return new PlanReader(mapper.engine);
  }

  /** A target as a node, with the reasons why it cannot be used, if any. */
  resolve(target: unknown, intent: Intent, options?: MapOptions): ResolvedTarget {
    return this.#engine.targets.find(target, intent, options);
  }

  /** The plan for sources of one class, or the reason why none can be chosen. */
  planFor(node: ObjectNode, source: Class): ObjectPlan | Problem {
    return this.#planner.planFor(node, source);
  }

  /** @throws MapperConfigError if the pair cannot be mapped */
  planOfPair(source: Class, target: Class, mapId?: string): ObjectPlan {
    return planOfPair(this.#engine, source, target, mapId);
  }

  /** The plans that a node is known to use before any source is seen. */
  likelyPlans(node: ObjectNode): readonly ObjectPlan[] {
    return this.#planner.likelyPlans(node);
  }

  /** The plans for sources of a class and of its subclasses; with no class, the likely ones. */
  plansFor(node: ObjectNode, source: Class | undefined): readonly ObjectPlan[] {
    return plansFor(this.#planner, node, source);
  }

  /** The plans of the objects directly inside a value. */
  plansInside(value: ValueNode, source?: Class): ObjectPlan[] {
    return plansInside(this.#planner, value, source);
  }

  /** The plans at every depth of the values. */
  reachableFrom(values: readonly ValueNode[]): Set<ObjectPlan> {
    return this.#planner.reachableFrom(values);
  }

  /** The plans of all declared mappings. */
  declaredPlans(): ObjectPlan[] {
    const planner = this.#planner;
    return planner.registry.mappings.flatMap((mapping) =>
      planner.likelyPlans(nodeOfMapping(planner, mapping)),
    );
  }

  /** Whether a mapping to the destination is declared from this class or one of its bases. */
  isDeclared(source: Class, destination: Class): boolean {
    return this.#planner.registry
      .mappingsTo(destination)
      .some((mapping) => mapping.source && extendsClass(source, mapping.source));
  }

  /** Where the policies would look for a field in a source that has these keys. */
  candidatesAmong(read: MatchRead, keys: readonly string[]): Candidate[] {
    return this.#planner.policies.all(read.search, keys);
  }

  /** The member of an untagged union that takes this value, if exactly one does. */
  memberFor(node: EitherNode, value: unknown): ValueNode | undefined {
    return memberFor(this.#planner, node, value);
  }

  /** The root option `omitNull`. */
  get omitsNull(): boolean {
    return this.#engine.targets.omitsNull;
  }

  /** Whether a converter of this name is declared without a reverse. */
  isOneWayConverter(name: string): boolean {
    const converter = this.#planner.registry.converters.get(name);
    return converter !== undefined && converter.back === undefined;
  }

  /** Logs a warning that is found after start-up: once, and not if its code is ignored. */
  warn(warning: MappingIssue): void {
    this.#engine.warnings.log(warning);
  }

  /** Whether a class shows that it is meant as a target: by this library's decorators, a mapping or a converter. */
  isDto(type: Class): boolean {
    return this.#planner.isDto(type);
  }

  /** The target that Swagger's success response names for a route. */
  documentedResponseTarget(controller: Class, handler: Function): Target | undefined {
    return documentedResponseTarget(controller, handler, this.#planner.surroundings.findModel);
  }

  modelOf(type: Class): ClassModel {
    return this.#planner.models.look(type);
  }

  /** The class before each step of a source path and after the last, as far as the classes tell. */
  classesAlong(source: Class, path: Path): (Class | undefined)[] {
    return classesAlong(this.#planner, source, path);
  }

  /** The class of the objects that a field hands to its target, if the source's class tells. */
  sourceClassOf(plan: ObjectPlan, field: FieldPlan): Class | undefined {
    return sourceClassOf(this.#planner, plan, field);
  }

  explainField(plan: ObjectPlan, field: FieldPlan): FieldExplanation {
    return explainField(this.#planner, plan, field);
  }

  /** The plan that sends what `plan` has built: its getters, methods and last transforms. */
  outputOf(plan: ObjectPlan): ObjectPlan {
    return this.#planner.outputOf(plan);
  }

  /** The keys of the plan's source class that no field is known to read. */
  unusedKeys(plan: ObjectPlan): string[] {
    return unusedKeys(this.#planner, plan);
  }

  /** Parses a destination path, and checks it against the fields that `counts` accepts. With `byKey`, the text holds outside keys. */
  findDestinationPath(
    root: ValueNode,
    text: string,
    counts?: (field: FieldPlan) => boolean,
    byKey?: boolean,
  ): Path | Problem {
    return findDestinationPath(this.#planner, root, text, counts, byKey);
  }

  /** What must be loaded so that a row maps to the target as a full one does. */
  project(model: RowModel, target: unknown, options?: MapOptions): Projection {
    return project(this.#engine, model, target, options);
  }
}
