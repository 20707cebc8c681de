import { partsOf } from '../expression/expression.js';
import { Problem } from '../issues/problem.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectNode,
  objectNodesIn,
  type ValueNode,
} from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { extendsClass } from '../values/class.js';
import type { RowModel } from './projection-model.js';

// What projection asks about a field and its target.

/** The target of each item, however deep the lists are. */
export function itemOf(node: ValueNode): ValueNode {
  if (node.kind === 'transformed') return itemOf(node.declared);
  return node.kind === 'list' || node.kind === 'set' ? itemOf(node.item) : node;
}

/** Whether the target maps an object field by field. */
export function takesRows(node: ValueNode): boolean {
  if (node.kind === 'either') return node.members.map(itemOf).some(takesRows);
  return node.kind === 'object' || node.kind === 'union';
}

export function hasConverterFrom(node: ValueNode, { types }: RowModel): boolean {
  return [node, ...objectNodesIn(node)].some(
    (part) =>
      'converters' in part &&
      part.converters.some(({ from }) => types.some((type) => extendsClass(type, from as never))),
  );
}

export function reachesUserCode(planner: Planner, field: FieldPlan): boolean {
  const { read } = field;
  const { functions } = planner.registry;
  const parts = read.kind === 'expression' ? partsOf(read.expression) : [];
  return (
    hasStep(field, 'convert', 'transform', 'reference') ||
    parts.some((part) => part.kind === 'call' && functions.has(part.name.toLowerCase()))
  );
}

export function mayBeSource(planner: Planner, node: ObjectNode, { types }: RowModel): boolean {
  return types.some((type) => {
    const plan = planner.planFor(node, type);
    return !(plan instanceof Problem) && extendsClass(type, plan.source);
  });
}
