import type { FieldOptions } from '../../declarations/field-options.js';
import { bareField, type ClassField } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import { areRivals, intersectOptions } from '../../fields/own-declarations.js';
import { lineageOf } from '../../interop/mapped-types/derivation.js';
import type { ScopeEntry } from '../../plan/plan.js';
import {
  type Clauses,
  type DeclaredMapping,
  type FieldRule,
  noClauses,
} from '../../profile/declared-mapping.js';
import type { MappingOptions } from '../../profile/profile.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { structuralKey } from '../../values/memo.js';
import { formatPath, type Path, samePath } from '../../values/path.js';
import { optionsIn, overlayOptions } from '../field/option-table.js';
import type { Layer } from './select-mappings.js';

/** What holds for a pair once inherited mappings are folded in. */
export interface Rules extends Clauses {
  options: MappingOptions;
  readonly fields: Map<string, MergedRule>;
}

export interface MergedRule extends FieldRule {
  /** The groups from each class of an intersection. All of them hold. */
  readonly restrictions?: readonly FieldOptions[];
  /** Two of those classes give the field its value in different ways. */
  readonly hasRivals?: boolean;
}

/** Whether two mappings hold for one pair only because an intersection has a class of each. */
function isIntersected(first: DeclaredMapping, second: DeclaredMapping): boolean {
  const areApart = (one: Class | undefined, other: Class | undefined): boolean =>
    one !== undefined &&
    other !== undefined &&
    !lineageOf(one).includes(other) &&
    !lineageOf(other).includes(one);
  return areApart(first.destination, second.destination) || areApart(first.source, second.source);
}

/** The rules of two classes of an intersection. Neither lifts what the other restricts. */
function intersectRules(earlier: MergedRule, later: FieldRule): MergedRule {
  const isMade = ({ source, options }: FieldRule): unknown =>
    (source && source.kind !== 'path') || options.convert;
  const limits = [earlier, later].flatMap(({ options: { groups } }) => (groups ? { groups } : []));
  // A path is no reason to drop the other's function.
  const source =
    isMade(earlier) && !isMade(later)
      ? (earlier.source ?? later.source)
      : (later.source ?? earlier.source);
  return {
    path: later.path,
    source,
    options: intersectOptions(earlier.options, later.options),
    restrictions: [...(earlier.restrictions ?? NONE), ...limits],
    hasRivals:
      areRivals(earlier.options, later.options) ||
      Boolean(
        isMade(earlier) &&
        later.source &&
        source !== earlier.source &&
        structuralKey(source) !== structuralKey(earlier.source),
      ),
  };
}

/** A new source drops the inherited way of converting, but not who may see the field. */
function overlayRule(
  inherited: MergedRule | undefined,
  rule: FieldRule,
  sameMapping: boolean,
): MergedRule {
  if (inherited === undefined) return rule;
  const replaces = rule.source !== undefined && !sameMapping;
  const kept = replaces ? optionsIn('subclass', inherited.options) : inherited.options;
  // The inherited `needs` would pass for those of a new function, so they stay only for a `when`.
  const needs = replaces && kept.when === undefined ? undefined : kept.needs;
  return {
    path: rule.path,
    source: rule.source ?? inherited.source,
    restrictions: inherited.restrictions,
    options: overlayOptions({ ...kept, needs }, rule.options),
  };
}

function foldFields(
  rules: Rules,
  mapping: DeclaredMapping,
  applies: (rule: FieldRule) => boolean,
  siblings: readonly DeclaredMapping[],
): void {
  const named = new Set<string>();
  for (const rule of mapping.rules) {
    if (!applies(rule)) continue;
    const name = formatPath(rule.path);
    const inherited = rules.fields.get(name);
    const isRival =
      inherited &&
      !named.has(name) &&
      siblings.some((other) => other.rules.some(({ path }) => samePath(path, rule.path)));
    rules.fields.set(
      name,
      isRival ? intersectRules(inherited, rule) : overlayRule(inherited, rule, named.has(name)),
    );
    named.add(name);
    if (
      rule.source !== undefined &&
      !siblings.some(({ ignored }) => ignored.some((path) => samePath(path, rule.path)))
    )
      rules.ignored = rules.ignored.filter((path) => !samePath(path, rule.path));
  }
  rules.ignored.push(...mapping.ignored);
  rules.hidden.push(...mapping.hidden);
}

export function mergeRules(layers: readonly Layer[], destination: ClassModel): Rules {
  const rules: Rules = {
    options: {},
    fields: new Map(),
    ...noClauses(),
  };
  for (const [index, { mapping, relation, isWhole }] of layers.entries()) {
    const earlier = index === 0 ? NONE : layers.slice(0, index).map((layer) => layer.mapping);
    foldFields(
      rules,
      mapping,
      ({ path }) => relation !== 'carried' || destination.fields.has(path[0] as string),
      earlier.filter((other) => isIntersected(mapping, other)),
    );
    rules.options = { ...rules.options, ...mapping.options };
    rules.included.push(...mapping.included);
    rules.converters.unshift(...mapping.converters);
    // Hooks were written for the whole class, and may fail on a part of it.
    if (relation === 'carried' && !isWhole) continue;
    rules.before.push(...mapping.before);
    rules.after.push(...mapping.after);
    if (relation !== 'own') continue;
    rules.subtypes.push(...mapping.subtypes);
    rules.construct = mapping.construct ?? (mapping.create ? undefined : rules.construct);
    rules.create = mapping.create ?? (mapping.construct ? undefined : rules.create);
  }
  return rules;
}

/** A class's fields, with those that only a rule names. */
export function fieldsWithRules(model: ClassModel, ...all: Rules[]): Map<string, ClassField> {
  const fields = new Map(model.fields);
  for (const { path } of all.flatMap((rules) => [...rules.fields.values()])) {
    const name = path[0] as string;
    if (!fields.has(name)) fields.set(name, bareField(model.type, name));
  }
  return fields;
}

export function isIgnored(rules: Rules, path: Path): boolean {
  return rules.ignored.some((ignored) => samePath(ignored, path));
}

/** What dotted rules say about the fields further down. Of a rule with a source, only what is about output reaches there. */
export function nestedOptionsOf({ fields }: Rules): ScopeEntry[] {
  return [...fields.values()]
    .filter(
      ({ path, source, options }) =>
        path.length > 1 &&
        (source === undefined || (options.groups ?? options.as ?? options.writeOnly) !== undefined),
    )
    .map(({ path, source, options }) => ({
      path,
      effect: source
        ? { groups: options.groups, as: options.as, writeOnly: options.writeOnly }
        : options,
    }));
}
