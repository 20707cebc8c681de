import { Problem } from '../issues/problem.js';
import { classesAlong } from '../planner/target/find-target.js';
import {
  candidatesOf,
  type FieldPlan,
  hasStep,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ValueNode,
} from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { type Class, extendsClass, nameOf } from '../values/class.js';

/** The class of the objects that a field hands to its target, if the source's class tells. */
export function sourceClassOf(
  planner: Planner,
  plan: ObjectPlan,
  field: FieldPlan,
): Class | undefined {
  const path = candidatesOf(field.read).at(0)?.path;
  return path && !hasStep(field, 'convert', 'transform')
    ? classesAlong(planner, plan.source, path).at(-1)
    : undefined;
}

/** The plans for sources of a class and of its subclasses; with no class, all that are likely. */
export function plansFor(
  planner: Planner,
  node: ObjectNode,
  source: Class | undefined,
): readonly ObjectPlan[] {
  const likely = planner.likelyPlans(node);
  const own = source && planner.planFor(node, source);
  if (source === undefined || own === undefined || own instanceof Problem) return likely;
  return [...new Set([own, ...likely.filter((plan) => extendsClass(plan.source, source))])];
}

/** The plans that a value's objects are mapped by. */
export function plansInside(planner: Planner, value: ValueNode, source?: Class): ObjectPlan[] {
  return objectNodesIn(value).flatMap((node) => plansFor(planner, node, source));
}

/** Why nothing fills a field, or undefined when something does or a hook may. */
export function whyUnfilled(plan: ObjectPlan, field: FieldPlan): string | undefined {
  const { name, read, absence, inclusions } = field;
  const path = `${nameOf(plan.destination)}.${name}`;
  const warning = plan.unmapped.find((issue) => issue.path === path);
  if (warning !== undefined) return warning.message;
  const mayBeFilled =
    hasStep(field, 'objects only') ||
    absence.fallback !== undefined ||
    inclusions.length > 0 ||
    plan.after.length > 0 ||
    plan.construct;
  return read.kind === 'none' && read.reason === 'unmapped' && !mayBeFilled
    ? 'No rule or alias fills it. Give the field one, or ignore it.'
    : undefined;
}
