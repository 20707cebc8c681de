import type { MappingIssue } from '../../issues/issue.js';
import type { DeclaredMapping } from '../../profile/declared-mapping.js';
import { type Class, nameOf } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { keyPathIn, unknownKey } from '../../plan/item-key.js';
import { locateIssues } from './locate-issues.js';
import {
  isResponse,
  JSON_NODE,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ValueNode,
} from '../../plan/plan.js';
import type { Planner } from '../planner.js';

export interface Findings {
  readonly faults: MappingIssue[];
  readonly warnings: MappingIssue[];
}

export function distinct(issues: readonly MappingIssue[]): MappingIssue[] {
  return [...new Map(issues.map((issue) => [`${issue.path}\n${issue.message}`, issue])).values()];
}

export function nodeOfMapping(
  planner: Planner,
  { source, destination, options }: DeclaredMapping,
  transformer?: ObjectNode['transformer'],
): ObjectNode {
  const entry = destination === Map || destination === Object ? JSON_NODE : undefined;
  // A call names no source, so the only mapping to a class is planned as calls will ask for it.
  const isOnly =
    source !== undefined &&
    source !== destination &&
    !entry &&
    planner.registry.mappingsTo(destination).length === 1;
  return planner.objectNode({
    type: destination,
    from: isOnly ? undefined : (source ?? Object),
    mapId: options.mapId,
    intent: 'map',
    scope: [],
    entry,
    transformer,
  });
}

/** A destination that subtypes or converters stand in for may never be built by the mapper. */
function faultsOf(
  planner: Planner,
  plan: ObjectPlan,
  sent: ReadonlySet<Class>,
): readonly MappingIssue[] {
  if (plan.faults.length === 0) return plan.faults;
  // A response needs no constructor, and the mapping may be declared only for the routes.
  if (plan.node.intent === 'map' && sent.has(plan.destination))
    return plan.faults.filter(({ code }) => code !== 'needs_construct');
  const isAbstract =
    plan.node.converters.length > 0 ||
    planner.registry.mappingsTo(plan.destination).some(({ subtypes }) => subtypes.length > 0);
  return isAbstract
    ? plan.faults.filter(({ code }) => code !== 'no_fields' && code !== 'needs_construct')
    : plan.faults;
}

/** A key that the items lack would match none, and `removeOrphans` would then drop them all. */
function unknownKeys(planner: Planner, { destination, fields }: ObjectPlan): MappingIssue[] {
  return fields
    .filter(({ collection }) => collection)
    .flatMap(({ name, value, collection }): MappingIssue | [] => {
      if (!isObject(collection)) return [];
      const { key } = collection;
      const plans = objectNodesIn(value).flatMap((node) => planner.likelyPlans(node));
      if (plans.every((plan) => keyPathIn(plan, key) !== undefined)) return [];
      return unknownKey(key).at(`${nameOf(destination)}.${name}`);
    });
}

/** Plans all that the values can lead to, and gathers every fault instead of stopping at the first. */
export function checkPlans(planner: Planner, values: readonly ValueNode[]): Findings {
  const plans = [...planner.reachableFrom(values)];
  const sent = new Set(
    plans.filter(({ node }) => isResponse(node.intent)).map(({ destination }) => destination),
  );
  return {
    faults: distinct(
      plans.flatMap((plan) =>
        locateIssues(planner, plan, [
          ...faultsOf(planner, plan, sent),
          ...unknownKeys(planner, plan),
        ]),
      ),
    ),
    warnings: distinct(
      plans.flatMap((plan) => {
        const isComplete = plan.node.scope.length === 0 && !plan.isReverse;
        return locateIssues(planner, plan, [
          ...(isComplete ? plan.unmapped : []),
          ...plan.warnings,
        ]);
      }),
    ),
  };
}
