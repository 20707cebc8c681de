import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import { parsePath, type Path } from '../../values/path.js';
import { type FieldPlan, objectNodesIn, type ValueNode } from '../../plan/plan.js';
import type { Planner } from '../planner.js';

/** Parses a destination path, and checks it against the fields that `counts` accepts. */
export function findDestinationPath(
  planner: Planner,
  root: ValueNode,
  text: string,
  counts: (field: FieldPlan) => boolean = () => true,
  byKey = false,
): Path | Problem {
  const path = parsePath(text);
  if (path instanceof Problem) return path;
  if (path.length === 0)
    return new Problem('unknown_name', "Expected the name of a field, not '.'.");
  let values: readonly ValueNode[] = [root];
  const labelOf = (field: FieldPlan): string => (byKey ? field.key : field.name);
  const names: string[] = [];
  for (const name of path) {
    const plans = [...new Set(values.flatMap(objectNodesIn))].flatMap((node) =>
      planner.likelyPlans(node),
    );
    const fields = plans.flatMap((plan) => plan.fields).filter(counts);
    const found = fields.filter((field) => labelOf(field) === name);
    if (found.length === 0) {
      const hint = suggest(String(name), fields.map(labelOf));
      return new Problem('unknown_name', `The target has no field '${text}'.${hint}`);
    }
    names.push(found[0].name);
    values = found.map(({ value }) => value);
  }
  return names;
}
