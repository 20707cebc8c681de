import { type Class, classOf, isObject, Problem, remember } from '../../core/door/helpers.js';
import {
  candidatesOf,
  type FieldPlan,
  type ObjectNode,
  type ObjectPlan,
  optionFor,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';

export type SourceCheck = (
  reader: PlanReader,
  plan: ObjectPlan,
  source: object,
) => Iterable<MappingIssue>;

/** The key of the source that holds the field's value, if one does. */
export function keyReadBy({ read }: FieldPlan): string | undefined {
  const path = candidatesOf(read).at(0)?.path;
  return path?.length === 1 ? String(path[0]) : undefined;
}

function isRow(item: unknown): item is object {
  return isObject(item) && !Array.isArray(item);
}

function objectNodeFor(node: ValueNode, row: object): ObjectNode | undefined {
  if (node.kind === 'list') return objectNodeFor(node.item, row);
  if (node.kind === 'union') return optionFor(node, row);
  if (node.kind === 'untyped') return node.byClass?.(classOf(row));
  return node.kind === 'object' ? node : undefined;
}

/** Warns of what start-up cannot see, by the first object of each class that a route's handler returns. */
export class SourceChecks {
  readonly #checked = new WeakMap<ObjectPlan, Set<Class>>();

  constructor(private readonly checks: readonly SourceCheck[]) {}

  /** Takes the first item of each list, and enters each plan once, so a large response costs no more. False if the data has no object. */
  run(reader: PlanReader, root: ValueNode, data: unknown): boolean {
    const entered = new Set<ObjectPlan>();
    const visit = (node: ValueNode, value: unknown): void => {
      const row: unknown = Array.isArray(value) ? value[0] : value;
      if (!isRow(row)) return;
      const objectNode = objectNodeFor(node, row);
      const plan = objectNode && reader.planFor(objectNode, classOf(row));
      if (plan === undefined || plan instanceof Problem) return;
      this.#check(reader, plan, row);
      if (entered.has(plan)) return;
      entered.add(plan);
      for (const field of plan.fields) {
        const key = field.sent && field.value.kind !== 'scalar' ? keyReadBy(field) : undefined;
        // Own data only: a getter may be costly, or load a relation.
        if (key) visit(field.value, Object.getOwnPropertyDescriptor(row, key)?.value);
      }
    };
    visit(root, data);
    return entered.size > 0;
  }

  #check(reader: PlanReader, plan: ObjectPlan, row: object): void {
    const checked = remember(this.#checked, plan, () => new Set());
    if (checked.has(classOf(row))) return;
    checked.add(classOf(row));
    for (const check of this.checks)
      for (const warning of check(reader, plan, row)) reader.warn(warning);
  }
}
