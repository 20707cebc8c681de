import { pathsReadBy } from '../../core/inspect/explain.js';
import { MappingError } from '../../core/issues/errors.js';
import { expected, Problem } from '../../core/issues/problem.js';
import type { ObjectNode, ObjectPlan } from '../../core/plan/plan.js';
import type { Planner } from '../../core/plan/planner.js';
import { classOf, nameOf } from '../../core/values/class.js';
import { isMap, isObject, isThenable } from '../../core/values/kinds.js';
import { remember } from '../../core/values/memo.js';
import { unwrapReference } from '../../core/values/orm-wrappers.js';
import type { Segment } from '../../core/values/path.js';
import { keysOf } from '../../core/values/properties.js';

/** Undefined stands for the source itself. */
type Head = Segment | undefined;

const knownHeads = new WeakMap<ObjectPlan, readonly Head[]>();

function headsOf(plan: ObjectPlan): readonly Head[] {
  return remember(knownHeads, plan, () =>
    plan.fields.flatMap((field) => pathsReadBy(field).map(([head]): Head => head)),
  );
}

function hasAny(source: object, heads: readonly Head[]): boolean {
  for (const head of heads) {
    if (head === undefined || (isMap(source) ? source.has(head) : head in source)) return true;
  }
  return false;
}

/**
 * Refuses an object that has none of the target's fields. It is nearly always an envelope whose
 * `at` was forgotten, and would otherwise go out as `{}`.
 */
export function checkShape(planner: Planner, node: ObjectNode, values: readonly unknown[]): void {
  if (node.converters.length > 0) return;
  // The items of a list mostly share a class, and with it the key that proves them right.
  let prototype: unknown;
  let heads: readonly Head[] = [];
  for (const value of values) {
    if (!isObject(value)) continue;
    if (Object.getPrototypeOf(value) === prototype && hasAny(value, heads)) continue;
    const source = unwrapReference(value);
    if (!isObject(source) || isThenable(source)) continue;
    const plan = planner.planFor(node, classOf(source));
    if (plan instanceof Problem) continue;
    prototype = Object.getPrototypeOf(source);
    heads = headsOf(plan);
    if (!hasAny(source, heads)) checkLooseNames(planner, plan, source);
  }
}

function checkLooseNames(planner: Planner, plan: ObjectPlan, source: object): void {
  const readable = plan.fields.filter(({ read }) => read.kind === 'match' || read.kind === 'paths');
  const isDeclaredSource = planner.registry
    .mappingsTo(plan.destination)
    .some((mapping) => mapping.source && source instanceof mapping.source);
  const keys = keysOf(source);
  if (
    readable.length === 0 ||
    isDeclaredSource ||
    (isMap(source) ? source.size : keys.length) === 0
  )
    return;
  if (
    readable.some(
      ({ read }) =>
        read.kind === 'match' &&
        planner.policies
          .all(read.search, keys)
          .some(({ path }) => keys.includes(path[0] as string)),
    )
  )
    return;
  const mend = "If it is an envelope, name the data's path: @MapTo(Dto, { at: 'items' }).";
  throw new MappingError([
    expected(
      `a response with at least one field of ${nameOf(plan.node.type)}`,
      mend,
      'response_shape',
    ).at(''),
  ]);
}
