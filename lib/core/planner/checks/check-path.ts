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
  counts: (field: FieldPlan, depth: number) => boolean = () => true,
): Path | Problem {
  const path = parsePath(text);
  if (path instanceof Problem) return path;
  if (path.length === 0)
    return new Problem('unknown_name', "Expected the name of a field, not '.'.");
  let values: readonly ValueNode[] = [root];
  for (const [depth, name] of path.entries()) {
    const plans = [...new Set(values.flatMap(objectNodesIn))].flatMap((node) =>
      planner.likelyPlans(node),
    );
    const fields = plans.flatMap((plan) => plan.fields).filter((field) => counts(field, depth));
    const found = fields.filter((field) => field.name === name);
    if (found.length === 0) {
      const hint = suggest(
        String(name),
        fields.map((field) => field.name),
      );
      return new Problem('unknown_name', `The target has no field '${text}'.${hint}`);
    }
    values = found.map(({ value }) => value);
  }
  return path;
}
