import { type Fields, readKey, writeKey } from '../../core/door/helpers.js';
import { isInGroups, type ValueNode } from '../../core/door/plan-reader.js';
import { mapItems, type RequestPlans } from './request-plans.js';

/** The data less all that this request may not write. A `when` is given this, so no stray key can satisfy it. */
export function declaredOnly(
  plans: RequestPlans,
  node: ValueNode,
  data: unknown,
  groups: readonly string[],
): unknown {
  const items = mapItems(node, data, (item, value) => declaredOnly(plans, item, value, groups));
  if (items !== undefined) return items.value;
  const plan = plans.planOf(node, data, 'name');
  if (plan === undefined) return data;
  const result: Fields = {};
  for (const field of plan.fields) {
    const value = readKey(data, field.name);
    if (value !== undefined && field.read.kind !== 'none' && isInGroups(field, groups))
      writeKey(result, field.name, declaredOnly(plans, field.value, value, groups));
  }
  if (node.kind === 'union') keepTag(result, data, node.tagPath);
  // A `@Type` function must still find what it picks a class by.
  return plans.chosenDifferently(node, result, data) ? { ...(data as Fields), ...result } : result;
}

export function keepTag(
  kept: Fields,
  data: unknown,
  [key, ...rest]: readonly (string | number)[],
): void {
  const value = readKey(data, key);
  if (value === undefined) return;
  if (rest.length === 0) return writeKey(kept, key, value);
  const holder = { ...(readKey(kept, key) as Fields | undefined) };
  keepTag(holder, value, rest);
  writeKey(kept, key, holder);
}
