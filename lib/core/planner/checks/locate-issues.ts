import { type MappingIssue, withCause } from '../../issues/issue.js';
import { nameOf } from '../../values/class.js';
import { formatPath } from '../../values/path.js';
import { layersFor } from '../mapping/select-mappings.js';
import type { ObjectPlan } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';

/** Gives `file:line:column` to each of a plan's issues that is about something a mapping file says. */
export function locateIssues(
  context: PlanningContext,
  { source, destination, node }: ObjectPlan,
  issues: readonly MappingIssue[],
): readonly MappingIssue[] {
  if (issues.length === 0) return issues;
  const layers = layersFor(context, source, destination, node.mapId);
  const owner = nameOf(destination);
  return issues.map((issue) => {
    const { path, code, message, cause } = issue;
    if (path !== owner && !path.startsWith(`${owner}.`)) return issue;
    const field = path.slice(owner.length + 1);
    // The nearest mapping that names the field is the one at fault, also if it is code.
    const nearest = layers.findLast(
      ({ mapping: { locate, rules } }) =>
        locate?.(field) !== undefined || rules.some((rule) => formatPath(rule.path) === field),
    );
    const place = nearest?.mapping.locate?.(field);
    if (place === undefined) return issue;
    return withCause({ path: place, code, message: `${path}: ${message}` }, cause);
  });
}
