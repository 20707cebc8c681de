import type { FieldOptions } from '../../declarations/field-options.js';
import type { ObjectPlan, ScopeEntry } from '../../plan/plan.js';
import { structuralKey } from '../../values/memo.js';
import { samePath, withoutIndexes } from '../../values/path.js';

/** What the entries say about the field itself. */
export function effectsOn(scope: readonly ScopeEntry[], name: string): ScopeEntry['effect'][] {
  return scope
    .filter(({ path, ofSource }) => !ofSource && path.length === 1 && path[0] === name)
    .map(({ effect }) => effect);
}

/** What the entries say about the fields inside it. */
export function scopeInside(scope: readonly ScopeEntry[], name: string): ScopeEntry[] {
  return scope
    .filter(({ path, ofSource }) => !ofSource && path.length > 1 && path[0] === name)
    .map((entry) => ({ ...entry, path: withoutIndexes(entry.path.slice(1)) }))
    .filter(({ path }) => path.length > 0);
}

export function isOptions(effect: ScopeEntry['effect']): effect is FieldOptions {
  return typeof effect === 'object';
}

/** The converters that an outer mapping gives to fields of an object that is already mapped, and that have not run on it. */
export function pendingConverters(
  scope: readonly ScopeEntry[],
  builder: ObjectPlan | undefined,
): ScopeEntry[] {
  const convertOf = ({ effect }: ScopeEntry): unknown =>
    isOptions(effect) ? effect.convert : undefined;
  const hasRun = (entry: ScopeEntry): boolean =>
    builder?.node.scope.some(
      (other) => samePath(other.path, entry.path) && convertOf(other) === convertOf(entry),
    ) === true;
  return scope.filter(
    (entry) =>
      entry.path.length === 1 &&
      !entry.ofSource &&
      !entry.ofCopy &&
      convertOf(entry) !== undefined &&
      !hasRun(entry),
  );
}

export function scopeKey(scope: readonly ScopeEntry[]): string {
  if (scope.length === 0) return '';
  const keys = scope.map(({ path, effect, ofSource, ofCopy }) =>
    structuralKey([path, effect, ofSource, ofCopy]),
  );
  return JSON.stringify([...new Set(keys)].sort());
}
