import {
  type ClassField,
  type FieldFacts,
  isRequiredByType,
  reflectedTypeOf,
} from '../../core/door/declarations.js';
import { decoratedOptions } from '../../core/door/documents.js';
import { instantiate, isDate, isObject, isSet, remember } from '../../core/door/helpers.js';
import {
  candidatesOf,
  type FieldPlan,
  hasStep,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import { inKeyCase } from '../../core/door/route-runner.js';
import type { CollectionStrategy } from '../../core/index.js';

/**
 * How much of an object a request must send. `patch`: all that is required, but no default is filled in.
 * `partial`: any part of it.
 */
export type Completeness = 'whole' | 'patch' | 'partial';

/** A field of a request's plan, with its facts. Both ways of validating, the start-up check and OpenAPI read this. */
export interface RequestField {
  readonly owner: ObjectPlan;
  readonly plan: FieldPlan;
  readonly declared: ClassField;
  readonly facts: FieldFacts;
  /** A function of the user's was written for the value as it was sent, and gets it so. */
  readonly readBy: 'transform' | 'parse' | undefined;
  /** For a field with no target: the type that its validators take, else that of its initial value. */
  readonly textType: unknown;
  /** It is a list, though its target may not say so. */
  readonly isList: boolean;
}

const INITIAL_TYPES: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

const fieldsByPlan = new WeakMap<ObjectPlan, readonly RequestField[]>();

function initialValueOf(
  { construct, destination }: ObjectPlan,
  { hasInitialValue, name }: FieldPlan,
): unknown {
  const value =
    hasInitialValue && construct === undefined ? instantiate(destination)[name] : undefined;
  return isSet(value) ? [...value] : value;
}

function describe(owner: ObjectPlan, plan: FieldPlan, declared: ClassField): RequestField {
  const { facts } = declared;
  const initial = plan.value.kind === 'untyped' ? initialValueOf(owner, plan) : undefined;
  const sample: unknown = Array.isArray(initial) ? initial[0] : initial;
  const isParsed = hasStep(plan, 'parse') && objectNodesIn(plan.value).length === 0;
  return {
    owner,
    plan,
    declared,
    facts,
    readBy: facts.transformer.transformsInput ? 'transform' : isParsed ? 'parse' : undefined,
    textType: facts.checks.takes ?? (isDate(sample) ? Date : INITIAL_TYPES[typeof sample]),
    isList: facts.checks.holdsList || Array.isArray(initial) || reflectedTypeOf(declared) === Array,
  };
}

export function requestFieldsOf(reader: PlanReader, plan: ObjectPlan): readonly RequestField[] {
  return remember(fieldsByPlan, plan, () => {
    const model = reader.modelOf(plan.destination);
    return plan.fields.map((field) => describe(plan, field, model.field(field.name)));
  });
}

export function isWritable({ read }: FieldPlan): boolean {
  return read.kind !== 'none';
}

export function headerNameOf({ name, options, facts }: ClassField): string {
  return (options.as ?? facts.transformer.alias ?? inKeyCase(name, 'kebab')).toLowerCase();
}

function hasOwnValue({ hasInitialValue, absence }: FieldPlan): boolean {
  return hasInitialValue || absence.fallback !== undefined;
}

/** Under `validate`: whether the field's type or its option `required` refuses a request without it. */
export function demandsValue({ plan, facts }: RequestField, completeness: Completeness): boolean {
  if (completeness === 'partial' || plan.absence.fallback !== undefined) return false;
  return plan.absence.onMissing === 'issue' || (isRequiredByType(facts) && !plan.hasInitialValue);
}

/** Under `validate`: whether validators are not asked about a missing value. A PATCH fills in nothing for them. */
export function excusesAbsence({ plan, facts }: RequestField, completeness: Completeness): boolean {
  return (
    completeness === 'partial' ||
    (completeness === 'patch' && (facts.isLifted || hasOwnValue(plan)))
  );
}

/** Under `validate`. `@IsOptional` does not overrule the type, since `PartialType` puts it on every field. */
export function forbidsNull({ owner, plan, facts }: RequestField): boolean {
  if (plan.absence.onNull === 'issue' && plan.absence.fallback === undefined) return true;
  return (
    facts.nullable === false && decoratedOptions(owner.destination, plan.name)?.nullable !== true
  );
}

/** What a partial type made optional is partial at every depth of a PATCH. */
export function completenessInside({ facts }: RequestField, outer: Completeness): Completeness {
  return outer === 'patch' && facts.isLifted ? 'partial' : outer;
}

/** How an update treats the list or dictionary: by the field's own option, or by a rule that maps it on. */
export function collectionOf(
  reader: PlanReader,
  { owner, plan, declared }: RequestField,
): CollectionStrategy | undefined {
  const { lineage } = reader.modelOf(owner.destination);
  const readsIt = ({ read }: FieldPlan): boolean =>
    candidatesOf(read).some(({ path }) => path[0] === plan.name);
  return (
    declared.options.collection ??
    reader
      .declaredPlans()
      .flatMap(({ source, destination, fields }) =>
        fields.filter((field) =>
          lineage.includes(source)
            ? readsIt(field)
            : lineage.includes(destination) && field.name === plan.name,
        ),
      )
      .find(({ collection }) => collection !== undefined)?.collection
  );
}

/** The field by which an item of a keyed list names a stored one. */
export function keyFieldIn(
  reader: PlanReader,
  item: ObjectPlan,
  collection: CollectionStrategy | undefined,
): RequestField | undefined {
  if (!isObject(collection)) return undefined;
  const [key] = collection.key.split('.');
  const fields = requestFieldsOf(reader, item).filter(({ plan }) => isWritable(plan));
  return (
    fields.find(({ plan }) => plan.name === key) ??
    fields.find(({ declared }) => declared.aliases.includes(collection.key))
  );
}

/** HTTP joins the values of a list, and of a repeated header, with commas. */
export function isCommaHeader({ plan: { value }, readBy, isList }: RequestField): boolean {
  return (
    readBy === undefined &&
    (isList || ((value.kind === 'list' || value.kind === 'set') && !value.orSingle))
  );
}

/** These accept a missing value. */
const BLIND_TO_ABSENCE = new Set<unknown>([
  'whitelistValidation',
  'nestedValidation',
  'promiseValidation',
  'notEquals',
  'isNotIn',
  'isEmpty',
]);

/** Under `validate`: whether the type or a validator refuses a request without the field. */
export function isRequiredInRequest(
  field: RequestField,
  completeness: Completeness,
  groups: readonly string[] = [],
): boolean {
  if (demandsValue(field, completeness)) return true;
  if (excusesAbsence(field, completeness) || hasOwnValue(field.plan)) return false;
  const asked = field.facts.checks.validations.filter(
    (one) =>
      groups.length === 0 || one.always || one.groups?.some((group) => groups.includes(group)),
  );
  return (
    asked.every(({ type }) => type !== 'conditionalValidation') &&
    asked.some(
      ({ type, name, validateIf }) =>
        !validateIf && !BLIND_TO_ABSENCE.has(type) && !BLIND_TO_ABSENCE.has(name),
    )
  );
}
