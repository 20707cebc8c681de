import { type Fields, hasFields, writeKey } from '../../core/door/helpers.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import type { Slot } from './own-names.js';
import { type Fault, faultAt } from './refusal.js';
import type { Spelling } from './request-plans.js';
import type { RequestScope } from './request-scope.js';

/** The renamed fields that the route's path calls by their own names. Its author wrote those, not a client. */
export function routeSpellings(
  scope: RequestScope,
  mappings: readonly RequestMapping[],
  parameters: unknown,
): Slot[] {
  if (!hasFields(parameters)) return [];
  const fields = mappings
    .filter(({ key }) => key === undefined)
    .flatMap((mapping) => scope.plans.planOfClass(scope.nodeOf(mapping))?.fields ?? []);
  return fields.filter(
    ({ name, key }) =>
      Object.hasOwn(parameters, name) &&
      !Object.hasOwn(parameters, key) &&
      !fields.some((other) => other.key === name),
  );
}

export function respelled(parameters: unknown, slots: readonly Slot[], to: Spelling): unknown {
  if (slots.length === 0 || !hasFields(parameters)) return parameters;
  const from = to === 'key' ? 'name' : 'key';
  const result: Fields = {};
  for (const [key, value] of Object.entries(parameters))
    writeKey(result, slots.find((slot) => slot[from] === key)?.[to] ?? key, value);
  return result;
}

/** `/orders/%20` names no order, and an ORM may take a null key for no condition at all. */
export function blankParameters(converted: unknown): Fault[] {
  return Object.entries(hasFields(converted) ? converted : {})
    .filter(([, value]) => value === null)
    .map(([key]) => faultAt([key], 'a value, not a blank'));
}
