import {
  classOf,
  expected,
  isMap,
  isObject,
  isThenable,
  keysOf,
  nameOf,
  Problem,
  remember,
  type Segment,
  unwrapReference,
} from '../../core/door/helpers.js';
import {
  type ObjectNode,
  type ObjectPlan,
  pathsReadBy,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import { MappingError } from '../../core/index.js';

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
export function checkShape(reader: PlanReader, node: ObjectNode, values: readonly unknown[]): void {
  if (node.converters.length > 0) return;
  // The items of a list mostly share a class, and with it the key that proves them right.
  let prototype: unknown;
  let heads: readonly Head[] = [];
  for (const value of values) {
    if (!isObject(value)) continue;
    if (Object.getPrototypeOf(value) === prototype && hasAny(value, heads)) continue;
    const source = unwrapReference(value);
    if (!isObject(source) || isThenable(source)) continue;
    const plan = reader.planFor(node, classOf(source));
    if (plan instanceof Problem) continue;
    prototype = Object.getPrototypeOf(source);
    heads = headsOf(plan);
    if (!hasAny(source, heads)) checkLooseNames(reader, plan, source);
  }
}

function checkLooseNames(reader: PlanReader, plan: ObjectPlan, source: object): void {
  const readable = plan.fields.filter(({ read }) => read.kind === 'match' || read.kind === 'paths');
  const isDeclaredSource = reader.isDeclared(classOf(source), plan.destination);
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
        reader.candidatesAmong(read, keys).some(({ path }) => keys.includes(path[0] as string)),
    )
  )
    return;
  const fix = "If it is an envelope, name the data's path: @MapTo(Dto, { at: 'items' }).";
  throw new MappingError([
    expected(
      `a response with at least one field of ${nameOf(plan.node.type)}`,
      fix,
      'response_shape',
    ).at(''),
  ]);
}
