import { isModelClass, itemOf } from '../fields/target-kinds.js';
import { Problem } from '../issues/problem.js';
import { entityTarget } from '../planner/target/find-target.js';
import {
  candidatesOf,
  type FieldPlan,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ValueNode,
} from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { type Class, extendsClass, nameOf } from '../values/class.js';
import type { Path } from '../values/path.js';

/** The class before each step of a source path and after the last, as far as the classes tell. */
export function classesAlong(planner: Planner, source: Class, path: Path): (Class | undefined)[] {
  const classes = [isModelClass(source) ? source : undefined];
  for (const key of path) {
    const owner = classes.at(-1);
    if (owner === undefined || typeof key === 'number') {
      classes.push(owner);
      continue;
    }
    const field = planner.models.look(owner).field(key);
    const target = entityTarget(planner, field);
    const next = itemOf(target) ?? target;
    classes.push(isModelClass(next) ? next : undefined);
  }
  return classes;
}

/** The class of the objects that a field hands to its target, if the source's class tells. */
export function sourceClassOf(
  planner: Planner,
  plan: ObjectPlan,
  field: FieldPlan,
): Class | undefined {
  const path = candidatesOf(field.read).at(0)?.path;
  return path && !field.convert ? classesAlong(planner, plan.source, path).at(-1) : undefined;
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
export function whyUnfilled(
  plan: ObjectPlan,
  { name, read, options, onlyObjects }: FieldPlan,
): string | undefined {
  const path = `${nameOf(plan.destination)}.${name}`;
  const warning = plan.unmapped.find((issue) => issue.path === path);
  if (warning !== undefined) return warning.message;
  const mayBeFilled =
    onlyObjects || options.default !== undefined || plan.after.length > 0 || plan.construct;
  return read.kind === 'none' && read.reason === 'unmapped' && !mayBeFilled
    ? 'No rule or alias fills it. Give the field one, or ignore it.'
    : undefined;
}
