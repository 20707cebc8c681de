import { updatable } from './destinations.js';
import { carryKey } from './row-identity.js';

/** A new row takes the parts of its key that were not sent from the one that it replaces. */
export function carryKeyFrom(
  given: unknown,
  destination: Record<string, unknown>,
  keyFields: readonly string[],
): void {
  const replaced = updatable(given);
  if (replaced !== null) carryKey(replaced, destination, keyFields);
}
