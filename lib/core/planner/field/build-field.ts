import { settingsIn } from '../../convert/settings.js';
import { type FieldOptions, NO_OPTIONS } from '../../declarations/field-options.js';
import type { ClassField } from '../../fields/class-field.js';
import {
  type Absence,
  type FieldPlan,
  type Read,
  type ScopeEntry,
  type Step,
  UNTYPED,
  type ValueNode,
} from '../../plan/plan.js';
import type { Candidate } from '../../policies/candidates.js';
import type { ValueFunction } from '../../profile/declared-mapping.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, type Path } from '../../values/path.js';
import { guardedWhen, parsedNeeds } from './guard-functions.js';

type Decided = Partial<
  Pick<
    FieldPlan,
    | 'key'
    | 'holders'
    | 'versions'
    | 'hidesOnlyOutput'
    | 'sent'
    | 'inclusions'
    | 'transformsDone'
    | 'write'
    | 'inverted'
    | 'settings'
  >
>;

/** What was found out about one field. `buildField` turns it into instructions. */
export interface FieldDraft extends Decided {
  readonly path: Path;
  /** Undefined for a dotted rule, whose field is inside another object. */
  readonly field?: ClassField;
  readonly read: Read;
  readonly value: ValueNode;
  /** Those that hold in this place, as the option table says. */
  readonly options: FieldOptions;
  /** Every set of options whose `groups` and `when` count. Each can only narrow who sees the field. */
  readonly restrictions?: readonly (FieldOptions | undefined)[];
  /** The source is stored data, which must have what the field's functions need. */
  readonly readsRow?: boolean;
  /** What the rules say about the value's inside. */
  readonly scope?: readonly ScopeEntry[];
  /** The steps that no option stands for, and a converter that has been looked up. */
  readonly steps?: readonly Step[];
  /** The options of the field that a dotted rule writes. */
  readonly innerOptions?: FieldOptions;
  /** A missing value is no issue even if the field is `required`, or it clears the initial value. */
  readonly onMissing?: 'skip' | 'clear';
}

const LEAVE_ALONE: Absence = { fallback: undefined, onMissing: 'skip', onNull: 'write' };
const REFUSE_NULL: Absence = { ...LEAVE_ALONE, onNull: 'issue' };

function absenceOf(
  { default: given, required }: FieldOptions,
  onMissing?: 'skip' | 'clear',
): Absence {
  if (given === undefined && !required && onMissing !== 'clear') return LEAVE_ALONE;
  const constant = given === undefined ? undefined : (): unknown => given;
  return {
    fallback: typeof given === 'function' ? (given as () => unknown) : constant,
    onMissing: onMissing ?? (required ? 'issue' : 'skip'),
    onNull: required ? 'issue' : 'write',
  };
}

function stepsOf({ options, steps = NONE }: FieldDraft): readonly Step[] {
  if (!options.byReference && !options.nullIfEmpty) return steps;
  const added: Step[] = [];
  if (options.byReference) added.push({ kind: 'reference' });
  if (options.nullIfEmpty) added.push({ kind: 'null if empty' });
  return [...steps, ...added];
}

function groupsOf(restrictions: readonly (FieldOptions | undefined)[]): FieldPlan['groups'] {
  if (restrictions.every((options) => options?.groups === undefined)) return NONE;
  return [...new Set(restrictions.map((options) => options?.groups))].filter(Array.isArray);
}

function whensOf({ restrictions = NONE, readsRow }: FieldDraft): FieldPlan['when'] {
  if (restrictions.every((options) => options?.when === undefined)) return NONE;
  const asks = restrictions.flatMap(({ when, needs } = NO_OPTIONS) => {
    if (typeof when !== 'function') return [];
    return readsRow && needs?.length
      ? guardedWhen(when as ValueFunction, needs)
      : (when as ValueFunction);
  });
  return [...new Set(asks)];
}

function canHoldList({ value: { kind }, steps = NONE, options }: FieldDraft): boolean {
  const isSingle =
    kind === 'scalar' ||
    kind === 'enum' ||
    kind === 'object' ||
    kind === 'union' ||
    kind === 'map' ||
    kind === 'record';
  return (
    !isSingle ||
    options.byReference === true ||
    steps.some(({ kind }) => kind !== 'objects only' && kind !== 'spare')
  );
}

function skippingLists(read: Read): Read {
  const skipping = (candidates: readonly Candidate[]): Candidate[] =>
    candidates.map((candidate) => ({ ...candidate, skipsLists: true }));
  if (read.kind === 'paths')
    return read.candidates.some(({ path }) => path.length > 1)
      ? { ...read, candidates: skipping(read.candidates) }
      : read;
  if (read.kind !== 'match' || read.search.skipsLists) return read;
  return { ...read, search: { ...read.search, skipsLists: true }, probes: skipping(read.probes) };
}

function guarded({ value, scope = NONE }: FieldDraft): ValueNode {
  return value.kind === 'transformed' && scope.length > 0
    ? { ...value, refusesJson: 'rule', forPlainData: undefined }
    : value;
}

/** The one place where a field's plan is made. Nothing after it sees an option. */
export function buildField(draft: FieldDraft): FieldPlan {
  const { path, field, options, restrictions = NONE, innerOptions } = draft;
  const name = formatPath(path);
  const inHolder = innerOptions && absenceOf(innerOptions);
  const steps = stepsOf(draft);
  return {
    name,
    key: draft.key ?? name,
    path,
    holders: draft.holders ?? NONE,
    groups: groupsOf(restrictions),
    versions: draft.versions ?? NONE,
    hidesOnlyOutput: draft.hidesOnlyOutput ?? false,
    when: whensOf(draft),
    sent: (draft.sent ?? true) && !options.writeOnly,
    read: canHoldList(draft) ? draft.read : skippingLists(draft.read),
    inclusions: draft.inclusions ?? NONE,
    sentAs: options.sentAs,
    steps,
    absence: absenceOf(options, draft.onMissing),
    absenceInUpdate: options.required ? REFUSE_NULL : LEAVE_ALONE,
    absenceInHolder: inHolder === LEAVE_ALONE ? undefined : inHolder,
    value: guarded(draft),
    laterScope: steps.some(({ kind }) => kind === 'reference') ? (draft.scope ?? NONE) : NONE,
    settings: draft.settings ?? (options === NO_OPTIONS ? undefined : settingsIn(options)),
    collection: options.collection,
    transformsDone: draft.transformsDone ?? 0,
    write: draft.write ?? 'assign',
    set: options.set,
    hasInitialValue: field?.hasInitialValue ?? false,
    isReadByName:
      field !== undefined &&
      (field.facts.transformer.exposed || field.facts.sources.includes('graphql')),
    inverted: draft.inverted ?? false,
    needs: options.needs,
    watchedNeeds: draft.readsRow && options.when === undefined ? parsedNeeds(options.needs) : NONE,
  };
}

export function ignoredField(field: ClassField, key: string): FieldPlan {
  const read = { kind: 'none', reason: 'ignored' } as const;
  const path = [field.name];
  return buildField({ path, key, field, read, value: UNTYPED, options: NO_OPTIONS, sent: false });
}
