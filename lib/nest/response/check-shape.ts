import { pathsReadBy } from '../../core/inspect/explain.js';
import { MappingError } from '../../core/issues/errors.js';
import { expected, Problem } from '../../core/issues/problem.js';
import type { FieldPlan, ObjectNode } from '../../core/plan/plan.js';
import type { Planner } from '../../core/plan/planner.js';
import { classOf, nameOf } from '../../core/values/class.js';
import { isMap, isObject, isThenable } from '../../core/values/kinds.js';
import { unwrapReference } from '../../core/values/orm-wrappers.js';
import { keysOf } from '../../core/values/properties.js';

function hasKnownKey(source: object, field: FieldPlan): boolean {
  return pathsReadBy(field).some(
    ([head]) => head === undefined || (isMap(source) ? source.has(head) : head in source),
  );
}

/**
 * Refuses an object that has none of the target's fields. It is nearly always an envelope whose
 * `at` was forgotten, and would otherwise go out as `{}`.
 */
export function checkShape(planner: Planner, node: ObjectNode, value: unknown): void {
  const source = unwrapReference(value);
  if (!isObject(source) || isThenable(source) || node.converters.length > 0) return;
  const type = classOf(source);
  const plan = planner.planFor(node, type);
  if (plan instanceof Problem || plan.fields.some((field) => hasKnownKey(source, field))) return;

  const readable = plan.fields.filter(({ read }) => read.kind === 'match' || read.kind === 'paths');
  const isDeclaredSource = planner.registry
    .mappingsTo(plan.destination)
    .some((mapping) => mapping.source && source instanceof mapping.source);
  const keys = keysOf(source);
  if (readable.length === 0 || isDeclaredSource || keys.length === 0) return;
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
      `a response with at least one field of ${nameOf(node.type)}`,
      mend,
      'response_shape',
    ).at(''),
  ]);
}
