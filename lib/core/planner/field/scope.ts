import type { FieldOptions } from '../../fields/field-options.js';
import type { ScopeEntry } from '../../plan/plan.js';
import { structuralKey } from '../../values/memo.js';
import { withoutIndexes } from '../../values/path.js';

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
    .map(({ path, effect }) => ({ path: withoutIndexes(path.slice(1)), effect }))
    .filter(({ path }) => path.length > 0);
}

export function isOptions(effect: ScopeEntry['effect']): effect is FieldOptions {
  return typeof effect === 'object';
}

export function scopeKey(scope: readonly ScopeEntry[]): string {
  if (scope.length === 0) return '';
  const keys = scope.map(({ path, effect, ofSource }) => structuralKey([path, effect, ofSource]));
  return JSON.stringify([...new Set(keys)].sort());
}
