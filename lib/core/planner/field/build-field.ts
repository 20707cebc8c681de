import { settingsIn } from '../../convert/settings.js';
import type { ClassField } from '../../fields/class-field.js';
import { type FieldOptions, NO_OPTIONS } from '../../fields/field-options.js';
import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import type { ValueFunction } from '../../profile/declared-mapping.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, withoutIndexes } from '../../values/path.js';
import type { FieldPlan, ScopeEntry } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import { UNTYPED } from '../target/build-node.js';

type Required = Pick<FieldPlan, 'path' | 'read' | 'value' | 'options'>;

export function fieldPlan(parts: Required & Partial<FieldPlan>): FieldPlan {
  const { path, read, value, options } = parts;
  return Object.freeze({
    name: formatPath(path),
    key: formatPath(path),
    steps: [
      ...(parts.onlyObjects ? [{ kind: 'objects only' } as const] : NONE),
      ...(parts.convert ? [{ kind: 'convert', call: parts.convert } as const] : NONE),
      ...(options.byReference ? [{ kind: 'reference' } as const] : NONE),
      ...(options.nullIfEmpty ? [{ kind: 'null if empty' } as const] : NONE),
    ],
    absence: {
      fallback: (options.default ?? undefined) === undefined ? undefined : () => options.default,
      onMissing: options.required ? ('issue' as const) : ('skip' as const),
      onNull: options.required ? ('issue' as const) : ('write' as const),
    },
    path,
    holders: parts.holders ?? NONE,
    read,
    value,
    write: parts.write ?? 'assign',
    groups: parts.groups ?? NONE,
    when: parts.when ?? NONE,
    sent: parts.sent ?? true,
    hasInitialValue: parts.hasInitialValue ?? false,
    onlyObjects: parts.onlyObjects ?? false,
    inverted: parts.inverted ?? false,
    convert: parts.convert,
    options,
    settings: options === NO_OPTIONS ? undefined : settingsIn(options),
    needs: parts.needs ?? options.needs,
  });
}

export function ignoredField(name: string): FieldPlan {
  const read = { kind: 'none', reason: 'ignored' } as const;
  return fieldPlan({ path: [name], read, value: UNTYPED, options: {}, sent: false });
}

/** Who sees a field. Each set of options can only narrow it. */
export function visibility(
  all: readonly (FieldOptions | undefined)[],
): Pick<FieldPlan, 'groups' | 'when'> {
  if (all.every((options) => options?.groups === undefined && options?.when === undefined))
    return { groups: NONE, when: NONE };
  const groups = new Set(all.map((options) => options?.groups));
  const when = new Set(all.map((options) => options?.when));
  return {
    groups: [...groups].filter(
      (anyOf): anyOf is string[] => Array.isArray(anyOf) && anyOf.length > 0,
    ),
    when: [...when].filter((ask): ask is NonNullable<typeof ask> => typeof ask === 'function'),
  };
}

export function writeOf(
  field: ClassField,
  options: FieldOptions,
  constructs: boolean,
): FieldPlan['write'] {
  if (options.set !== undefined) return 'method';
  if (field.accessor === undefined) return 'assign';
  return field.accessor.writable ? 'setter' : constructs ? 'values' : 'none';
}

export function converterOf(
  { registry }: PlanningContext,
  { convert }: FieldOptions,
): ValueFunction | Problem | undefined {
  if (typeof convert !== 'string') return convert;
  return (
    registry.converters.get(convert)?.forward ??
    new Problem(
      'unknown_name',
      `There is no converter '${convert}'. Declare it with maps.converter().${suggest(convert, registry.converters.keys())}`,
    )
  );
}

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
    .map(({ path, effect }) => ({
      path: withoutIndexes(path.slice(1)),
      effect,
    }))
    .filter(({ path }) => path.length > 0);
}

export function isOptions(effect: ScopeEntry['effect']): effect is FieldOptions {
  return typeof effect === 'object';
}
