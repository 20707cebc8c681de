import { hasFields, type Path, readKey } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import { mapItems, type RequestPlans } from './request-plans.js';
import { type Fault, faultAt } from './refusal.js';

/** The objects whose tag selects no class. class-transformer would throw a TypeError at them. */
export function unknownTags(
  plans: RequestPlans,
  root: ValueNode,
  sent: unknown,
  at: Path,
): Fault[] {
  const faults: Fault[] = [];
  const visit = (node: ValueNode, data: unknown, path: Path): void => {
    const isContainer = mapItems(node, data, (item, value, key) =>
      visit(item, value, key === undefined ? path : [...path, key]),
    );
    if (isContainer || !hasFields(data)) return;
    if (node.kind === 'union' && plans.optionOf(node, data, 'key') === undefined)
      faults.push(faultAt(path, 'an object with a known tag', 'unknown_tag'));
    for (const { key, value } of plans.planOf(node, data, 'key')?.fields ?? [])
      visit(value, readKey(data, key), [...path, key]);
  };
  visit(root, sent, at);
  return faults;
}
