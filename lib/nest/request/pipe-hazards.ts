import { hasFields, type Path, readKey } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import { shadowsToString } from './raw-data.js';
import { type Fault, faultAt } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';

const KNOWN_TAG = 'an object with a known tag';

function isSingleValue({ kind }: ValueNode): boolean {
  return kind === 'scalar' || kind === 'enum' || kind === 'untyped';
}

/**
 * The values at which class-transformer would throw a TypeError, and so make a 500 of a client's
 * fault: an object whose tag selects no class, and one that `String()` or `Number()` cannot read.
 */
export function pipeHazards(
  plans: RequestPlans,
  root: ValueNode,
  sent: unknown,
  at: Path,
): Fault[] {
  const faults: Fault[] = [];
  const visit = (node: ValueNode, data: unknown, path: Path): void => {
    if (typeof data !== 'object') return;
    if (isSingleValue(node) && shadowsToString(data))
      faults.push(faultAt(path, 'a plain value, not an object'));
    const isContainer = mapItems(node, data, (item, value, key) => {
      const inner = key === undefined ? path : [...path, key];
      // It reads the tag of each item in a list, even of null.
      if (value === null && typeof key === 'number' && item.kind === 'union' && item.writesTag)
        faults.push(faultAt(inner, KNOWN_TAG, 'unknown_tag'));
      visit(item, value, inner);
    });
    if (isContainer || !hasFields(data)) return;
    if (node.kind === 'union' && plans.optionOf(node, data, 'key') === undefined)
      faults.push(faultAt(path, KNOWN_TAG, 'unknown_tag'));
    for (const { key, value } of plans.planOf(node, data, 'key')?.fields ?? [])
      visit(value, readKey(data, key), [...path, key]);
  };
  if (plans.traitsOf(root).hasUnions || shadowsToString(sent)) visit(root, sent, at);
  return faults;
}
