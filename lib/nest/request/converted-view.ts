import {
  type Fields,
  isDate,
  isNil,
  isObject,
  isSet,
  readKey,
  writeKey,
} from '../../core/door/helpers.js';
import { hasStep, type ValueNode } from '../../core/door/plan-reader.js';
import { mapItems, type RequestPlans } from './request-plans.js';

/**
 * The validated data with the values that the mapper converted, and with nothing else that it did:
 * no field is dropped, filled in or parsed. It is `before` itself where nothing was converted.
 */
export function convertedView(
  plans: RequestPlans,
  node: ValueNode,
  before: unknown,
  after: unknown,
): unknown {
  if (isNil(before) || after === undefined) return before;
  if (isDate(before) && isDate(after) && before.getTime() === after.getTime()) return before;
  if (!isObject(before) || !isObject(after)) return isSet(after) ? [...after] : after;
  const made = isSet(after) ? [...after] : after;
  // A Set has dropped the repeated items, so positions no longer match.
  if (Array.isArray(made) && Array.isArray(before) && made.length !== before.length) return made;
  let isChanged = false;
  const items = mapItems(node, before, (item, value, key) => {
    // One value may have become a list of one.
    const step = key ?? (Array.isArray(made) ? 0 : undefined);
    const result = convertedView(
      plans,
      item,
      value,
      step === undefined ? made : readKey(made, step),
    );
    isChanged ||= result !== value;
    return result;
  });
  if (items !== undefined) return isChanged ? items.value : before;
  let result: Fields | undefined;
  for (const field of plans.planOf(node, before, 'name')?.fields ?? []) {
    // What `parse` or a setter makes of a value is the application's own doing.
    if (field.write !== 'assign' || field.read.kind === 'none' || hasStep(field, 'parse')) continue;
    const seen = readKey(before, field.name);
    const value = convertedView(plans, field.value, seen, readKey(after, field.name));
    if (value !== seen) writeKey((result ??= { ...before }), field.name, value);
  }
  return result ?? before;
}
