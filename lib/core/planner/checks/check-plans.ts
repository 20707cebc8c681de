import type { MappingIssue } from '../../issues/issue.js';
import type { DeclaredMapping } from '../../profile/declared-mapping.js';
import { nameOf } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { keyPathIn, unknownKey } from '../../plan/item-key.js';
import { locateIssues } from './locate-issues.js';
import {
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  type ValueNode,
} from '../../plan/plan.js';
import type { Planner } from '../planner.js';
import { JSON_NODE } from '../target/build-node.js';

export interface Findings {
  readonly faults: MappingIssue[];
  readonly unmapped: MappingIssue[];
}

export function distinct(issues: readonly MappingIssue[]): MappingIssue[] {
  return [...new Map(issues.map((issue) => [`${issue.path}\n${issue.message}`, issue])).values()];
}

export function nodeOfMapping(
  planner: Planner,
  { source, destination, options }: DeclaredMapping,
): ObjectNode {
  const entry = destination === Map || destination === Object ? JSON_NODE : undefined;
  return planner.objectNode({
    type: destination,
    from: source ?? Object,
    mapId: options.mapId,
    intent: 'map',
    scope: [],
    entry,
  });
}

/** A destination that subtypes or converters stand in for may never be built by the mapper. */
function faultsOf(planner: Planner, plan: ObjectPlan): readonly MappingIssue[] {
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
    .filter(({ options }) => options.collection)
    .flatMap(({ name, value, options: { collection } }): MappingIssue | [] => {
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
  return {
    faults: distinct(
      plans.flatMap((plan) =>
        locateIssues(planner, plan, [...faultsOf(planner, plan), ...unknownKeys(planner, plan)]),
      ),
    ),
    unmapped: distinct(
      plans.flatMap((plan) =>
        plan.node.scope.length === 0 && !plan.isReverse
          ? locateIssues(planner, plan, plan.unmapped)
          : [],
      ),
    ),
  };
}
