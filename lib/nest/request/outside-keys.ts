import { type Fields, readKey, writeKey } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import { mapItems, type RequestPlans } from './request-plans.js';

/** A value that a client sends under `key`, and that validators and the engine read as `name`. */
export interface Slot {
  readonly key: string;
  readonly name: string;
  /** Undefined for a union's tag that its class does not declare. */
  readonly value?: ValueNode;
}

/** The slots of one object, or undefined if its fields are not read one by one. */
export function slotsOf(
  plans: RequestPlans,
  node: ValueNode,
  data: unknown,
): readonly Slot[] | undefined {
  const fields = plans.planOf(node, data, 'key')?.fields;
  if (fields === undefined || node.kind !== 'union') return fields;
  const tag = { key: String(plans.tagKeysOf(node)[0]), name: String(node.tagPath[0]) };
  return [tag, ...fields];
}

/** A copy of the object with the slots' values under their own names. */
export function renameSlots(plans: RequestPlans, slots: readonly Slot[], data: Fields): Fields {
  const result: Fields = {};
  for (const key of Object.keys(data)) {
    if (slots.some((slot) => slot.key === key)) continue;
    // An own name is no second way in. In quotes it is an extra key, which a strict pipe refuses.
    writeKey(result, slots.some(({ name }) => name === key) ? `"${key}"` : key, data[key]);
  }
  for (const { key, name, value } of slots) {
    const given = readKey(data, key);
    if (given !== undefined)
      writeKey(result, name, value ? toOwnNames(plans, value, given) : given);
  }
  return result;
}

/** Keys inside `Json` and the keys of dictionaries stay as they are. */
export function toOwnNames(plans: RequestPlans, node: ValueNode, data: unknown): unknown {
  if (typeof data !== 'object' || !plans.traitsOf(node).hasOutsideKeys) return data;
  const items = mapItems(node, data, (item, value) => toOwnNames(plans, item, value));
  if (items !== undefined) return items.value;
  const slots = slotsOf(plans, node, data);
  return slots === undefined ? data : renameSlots(plans, slots, data as Fields);
}
