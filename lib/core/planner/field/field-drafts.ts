import type { FieldOptions } from '../../declarations/field-options.js';
import { holdsJson } from '../../declarations/target-kinds.js';
import { type ClassField, isGetterOnly, isMethod } from '../../fields/class-field.js';
import {
  type FieldPlan,
  JSON_NODE,
  type Read,
  type ScopeEntry,
  type Step,
} from '../../plan/plan.js';
import { isHidden } from '../../policies/candidates.js';
import { warnOfEntryPaths } from '../checks/entry-paths.js';
import { entityRead, relationAsJson } from '../read/plain-rows.js';
import { comesBackWhole } from '../reverse/find-reverse.js';
import { guardOneWay } from '../reverse/one-way-types.js';
import { alreadyMapped } from '../target/already-mapped.js';
import { entityTarget } from '../target/find-target.js';
import type { TransformerTerms } from '../transformer/transformer-terms.js';
import type { FieldDraft } from './build-field.js';
import { INSIDE_JSON } from './dotted-path.js';
import type { FieldContext } from './field-context.js';
import { fieldValue } from './field-value.js';
import { optionsIn, overlayOptions } from './option-table.js';
import { pendingConverters, scopeInside } from './scope.js';

/** All that is declared about one field of the destination. */
export interface Declared {
  readonly field: ClassField;
  /** The decorators' options, under the rules' and an outer mapping's. */
  readonly options: FieldOptions;
  /** Each of those by itself, since a nearer one must not widen who sees the field. */
  readonly restrictions: readonly FieldOptions[];
  readonly terms: TransformerTerms;
  readonly isSkipped: boolean;
}

/** Values that a plan's own instance holds have met the settings already. */
const AS_IT_IS = { mapNull: true, mapEmptyString: true, trimStrings: false, dateFormat: undefined };

export function byOwnName(name: string): Read {
  return { kind: 'paths', candidates: [{ path: [name], via: 'own name' }] };
}

export function writeOf(
  { pair }: FieldContext,
  field: ClassField,
  options: FieldOptions,
): FieldPlan['write'] {
  if (options.set !== undefined) return 'method';
  if (field.accessor === undefined) return isMethod(field) ? 'none' : 'assign';
  return field.accessor.writable ? 'setter' : pair.rules.construct ? 'values' : 'none';
}

/** A path that a mapping names in the destination is checked by itself, but not against the targets that `classTransformer` gives. */
function checkInside(
  context: FieldContext,
  { field, terms }: Declared,
  target: unknown,
  inside: readonly ScopeEntry[],
): void {
  const isUnchecked = ({ effect }: ScopeEntry): boolean =>
    effect === 'hide' || (terms.isGoverned && effect === 'ignore');
  if (holdsJson(target) && inside.some(isUnchecked)) context.report(field.name, INSIDE_JSON);
}

/** The field is filled from a source by a rule, an alias or the policies. */
export function mappedDraft(context: FieldContext, declared: Declared): FieldDraft {
  const { pair, reads, source, dotted, scope } = context;
  const { field, terms, options: own } = declared;
  const { name } = field;
  const path = [name];
  const rule = pair.rules.fields.get(name);
  const write = writeOf(context, field, own);
  const target = terms.target(own);
  const inner = dotted.filter((other) => other[0] === name && other[1] !== 'length');
  const isAssembled =
    target === undefined &&
    inner.some((other) => typeof other[1] === 'string') &&
    !comesBackWhole(pair.reverse, name);

  let read: Read;
  if (declared.isSkipped) read = { kind: 'none', reason: 'outer rule' };
  else if (write === 'none' || (field.decorated && isGetterOnly(field) && !pair.rules.construct))
    read = { kind: 'none', reason: 'getter' };
  else
    read =
      source.unlessHidden(terms.read()) ??
      reads.ruled(path, rule, terms.aliases) ??
      reads.search(name, terms.aliases, isAssembled);
  const guard =
    (rule?.source ?? own.convert) === undefined
      ? guardOneWay(context.planning, field, target, source.oneWayTypes(read))
      : undefined;
  if (guard === 'not mapped back') read = { kind: 'none', reason: guard };

  const behind = source.fieldBehind(read);
  const options = overlayOptions(behind?.options ?? own, own);
  const inside = [...scopeInside(scope, name), ...reads.sourceScopeInside(name, read)];
  checkInside(context, declared, target, inside);
  const related = reads.relatedTarget(field, behind);
  const value =
    pair.node.entry && target === undefined
      ? pair.node.entry
      : fieldValue(context, {
          name,
          field,
          target: target ?? related,
          behind,
          options,
          scope: inside,
          terms,
          from: entityRead(context, declared, read, target),
        });
  const asJson = relationAsJson(context, declared, read, value, behind?.target);
  if (asJson !== undefined) context.report(name, asJson);
  warnOfEntryPaths(context, name, value, inside);
  const converts = context.convertStep(name, own, rule?.source ? undefined : behind);
  const steps: Step[] = inner.length > 0 && !rule?.source ? [{ kind: 'objects only' }] : [];
  if (typeof guard === 'object') steps.push(guard);
  steps.push(...(converts.length > 0 ? converts : reads.schemaStep(field)));
  return {
    path,
    read,
    write,
    options,
    restrictions: [...declared.restrictions, ...source.restrictionsAlong(read)],
    scope: inside,
    inclusions: rule?.source ? undefined : reads.inclusionsFor(name, read, rule),
    // A getter that only `construct` is given is the class's private matter.
    sent: pair.destination.fields.has(name) || rule !== undefined || write !== 'values',
    ...terms.whenFilled(value, steps, read),
  };
}

/** The source holds the field's finished value under the field's own name. */
export function copiedDraft(context: FieldContext, given: Declared): FieldDraft {
  const { planning, pair, scope, reads } = context;
  const { field, options: all, restrictions, terms } = given;
  const { name } = field;
  const { builder } = pair;
  const built = builder?.fields.find((other) => other.name === name);
  const options = optionsIn('copy', all);
  const isHiddenSource = isHidden([name], context.source.hidden);
  let read: Read = isMethod(field) ? { kind: 'method' } : byOwnName(name);
  if (isHiddenSource) read = { kind: 'none', reason: 'excluded' };
  else if (!pair.isOutput && writeOf(context, field, options) === 'none')
    read = { kind: 'none', reason: 'getter' };

  const isUpdate = pair.node.intent === 'update';
  const target = terms.target(options) ?? (isUpdate ? entityTarget(planning, field) : undefined);
  const inside = [
    ...scopeInside(scope, name),
    ...reads.sourceScopeInside(name, read),
    ...(built?.laterScope ?? []),
  ];
  checkInside(context, given, target, inside);
  const isAssembled = pair.restrictions.some((rules) =>
    [...rules.fields.values()].some(
      ({ path, source }) => source && path.length > 1 && path[0] === name,
    ),
  );
  const declared = fieldValue(context, {
    name,
    field,
    target,
    behind: undefined,
    options,
    scope: inside,
    terms,
  });
  // A value that was assigned by reference has not met its target yet.
  const value =
    options.byReference && built
      ? declared
      : alreadyMapped(planning, declared, built !== undefined);
  const isFinal =
    built !== undefined &&
    built.write === 'assign' &&
    !builder?.construct &&
    builder?.after.length === 0;
  const parts = terms.whenCopied(
    target === undefined && (isUpdate || isAssembled) ? JSON_NODE : value,
    built,
  );
  const converts = pendingConverters(pair.node.scope, builder)
    .filter(({ path }) => path[0] === name)
    .slice(-1)
    .flatMap(({ effect }) => context.convertStep(name, effect as FieldOptions, undefined));
  return {
    path: [name],
    read,
    write: writeOf(context, field, options),
    options,
    restrictions,
    settings:
      isFinal && pair.isSameCall && !options.byReference
        ? { ...built.settings, ...AS_IT_IS }
        : undefined,
    sent: built?.sent,
    scope: inside,
    ...parts,
    steps: [
      ...(converts.length > 0 || pair.isSameCall || all.convert
        ? converts
        : reads.encodingStep(field)),
      ...(parts.steps ?? []),
    ],
  };
}
