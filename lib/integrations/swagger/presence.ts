import { isDeepStrictEqual } from 'node:util';
import { instantiate } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  isConditional,
  PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import {
  collectionOf,
  type Completeness,
  completenessInside,
  forbidsNull,
  isRequiredInRequest,
  keyFieldIn,
  type RequestField,
  requestFieldsOf,
} from '../../nest/routes/request-fields.js';
import type { ValuePlace } from './describe-value.js';
import { nearestSetting, type PlannedField } from './nearest-setting.js';
import type { Schema } from './schema.js';
import type { UserProperty } from './user-properties.js';
import type { View, ViewField } from './views.js';

/** If the route names a version, the view holds only that version's fields, so versions hide no more. */
function isHiddenAtTimes(field: FieldPlan, { version }: View): boolean {
  return isConditional(version === undefined ? field : { ...field, versions: [] });
}

function mayBeEmptyText(node: ValueNode): boolean {
  if (node.kind === 'transformed') return mayBeEmptyText(node.declared);
  if (node.kind === 'either') return node.members.some(mayBeEmptyText);
  if (node.kind === 'enum') return node.members.some(([, member]) => member === '');
  return node.kind === 'scalar' ? node.type === 'string' : ['untyped', 'json'].includes(node.kind);
}

function hasDefault({ absence }: FieldPlan): boolean {
  return absence.fallback !== undefined;
}

/** Whether the field is left out at times. */
function mayBeLeftOut(view: View, shown: ViewField, planned: PlannedField): boolean {
  const [field] = planned;
  if (field.hasInitialValue && field.absence.onMissing !== 'clear') return false;
  if (mayBeEmptyText(field.value) && !nearestSetting('mapEmptyString', view, planned)) return true;
  if (field.absence.onMissing === 'issue' || hasDefault(field)) return false;
  const { read } = field;
  if (shown.declared.facts.optional === true || shown.declared.facts.isLifted) return true;
  const mayBeNull = shown.declared.facts.nullable !== false || hasStep(field, 'null if empty');
  const losesNull = mayBeNull && !nearestSetting('mapNull', view, planned);
  return read.kind === 'none'
    ? read.reason !== 'getter' && (field.inclusions.length === 0 || losesNull)
    : read.kind === 'batch' || losesNull;
}

function isAlwaysSent(view: View, field: ViewField): boolean {
  return (
    field.plans.length === view.plans.length &&
    field.declared.accessor?.readable !== false &&
    !field.declared.facts.checks.isConditional &&
    ![...field.plans.map(([own]) => own), ...field.others].some((own) =>
      isHiddenAtTimes(own, view),
    ) &&
    !field.plans.some((planned) => mayBeLeftOut(view, field, planned))
  );
}

function isDemanded(view: View, field: ViewField, { options }: UserProperty): boolean {
  const [[plan]] = field.plans;
  const { schema, checks, isLifted, optional } = field.declared.facts;
  if (schema !== undefined) return !schema.optionalInInput && !isLifted;
  if (isConditional(plan)) return false;

  const isWhole = view.usage !== 'patch';
  if (isWhole && (plan.hasInitialValue || hasDefault(plan))) return false;
  if (isWhole && plan.absence.onMissing === 'issue') return true;
  if (checks.isConditional) return false;
  if (checks.isValidated) return true;
  if (isLifted || options?.readOnly === true) return false;
  return options === undefined ? isWhole && optional === false : optional !== true;
}

function requestFieldOf(reader: PlanReader, { plans: [[own, plan]] }: ViewField): RequestField {
  return requestFieldsOf(reader, plan)[plan.fields.indexOf(own)];
}

function completenessOf({ usage }: View): Completeness {
  return usage === 'patch' || usage === 'partial' ? usage : 'whole';
}

/** Whether the field is the key that lets an item of a list be partial. */
function namesItem(reader: PlanReader, view: View, field: ViewField): boolean {
  return keyFieldIn(reader, field.plans[0][1], view.keyedBy)?.plan.name === field.name;
}

/** Where the values inside a field stand. */
export function placeInside(
  view: View,
  field: ViewField,
  reader: PlanReader,
): Pick<ValuePlace, 'usage' | 'validate' | 'collection'> {
  const { usage, validate } = view;
  if (validate === undefined) return { usage };
  const requested = requestFieldOf(reader, field);
  const isPartial = completenessInside(requested, completenessOf(view)) === 'partial';
  return isPartial
    ? { usage: 'partial', validate, collection: collectionOf(reader, requested) }
    : { usage, validate };
}

function isConstant(value: unknown): boolean {
  return Array.isArray(value)
    ? value.every(isConstant)
    : ['string', 'number', 'boolean'].includes(typeof value);
}

/** The value that a request without the field gets, if that is always the same. */
export function defaultOf(view: View, { declared, plans: [[field, plan]] }: ViewField): Schema {
  const isFilled =
    view.usage !== 'response' && completenessOf(view) === 'whole' && !isConditional(field);
  if (!isFilled || hasStep(field, 'parse') || declared.facts.schema !== undefined) return {};
  const canSample =
    field.hasInitialValue && plan.construct === undefined && plan.creation === 'new';
  const sample = (): unknown =>
    hasDefault(field)
      ? declared.options.default
      : canSample
        ? instantiate(plan.destination)[field.name]
        : undefined;
  const value = sample();
  return isConstant(value) && isDeepStrictEqual(value, sample()) ? { default: value } : {};
}

export function isRequired(
  view: View,
  field: ViewField,
  user: UserProperty,
  reader: PlanReader,
): boolean {
  const isValidated = view.validate !== undefined && field.declared.facts.schema === undefined;
  if (isValidated && view.usage === 'partial') return namesItem(reader, view, field);
  if (user.insists) return true;
  if (user.options?.required === false || user.options?.selfRequired === false) return false;
  if (isValidated) {
    const requested = requestFieldOf(reader, field);
    return (
      !isConditional(requested.plan) &&
      isRequiredInRequest(requested, completenessOf(view), view.validate?.groups)
    );
  }
  return view.usage === 'response' ? isAlwaysSent(view, field) : isDemanded(view, field, user);
}

function passesNull(view: View, planned: PlannedField): boolean {
  const [field, plan] = planned;
  if (field.absence.onNull === 'issue') return false;
  const mayComeLate =
    hasStep(field, 'convert', 'transform', 'null if empty') ||
    field.read.kind === 'none' ||
    plan.needsInstance;
  return mayComeLate || (nearestSetting('mapNull', view, planned) && !hasDefault(field));
}

/** What a response holds when the field's source is null. Undefined for a value or an error. */
export function resultOfNull(view: View, { plans }: ViewField): 'null' | 'left out' | undefined {
  const [result, ...others] = plans.map((planned) => {
    const [field] = planned;
    if (hasDefault(field) || field.absence.onNull === 'issue') return undefined;
    if (nearestSetting('mapNull', view, planned)) return 'null';
    return field.hasInitialValue ? undefined : 'left out';
  });
  return others.every((other) => other === result) ? result : undefined;
}

function acceptsNull(field: ViewField): boolean {
  const { schema, checks, nullable } = field.declared.facts;
  if (schema !== undefined) return schema.shape.input?.nullable ?? true;
  if (field.plans[0][0].absence.onNull === 'issue') return false;
  return checks.isValidated
    ? checks.isOptional || (checks.isConditional && nullable === true)
    : nullable !== false;
}

/** Where no type is known, a null passes through any field whose options do not stop it. */
export function isNullable(
  view: View,
  field: ViewField,
  user: UserProperty,
  reader: PlanReader,
): boolean {
  if (view.usage === 'query') return false;
  if (view.validate !== undefined && field.declared.facts.schema === undefined) {
    if (namesItem(reader, view, field) || forbidsNull(requestFieldOf(reader, field))) return false;
    const written = user.isDecorated ? user.options?.nullable : undefined;
    const isReplaced = completenessOf(view) === 'whole' && hasDefault(field.plans[0][0]);
    return written === undefined ? isReplaced || acceptsNull(field) : written === true;
  }
  const declared = field.declared.facts.nullable;
  // Swagger's plugin saw the same type as ours, and knows less of what the mapper does with it.
  const options = user.isDecorated || declared === undefined ? user.options : undefined;
  if (options !== undefined && (options.nullable !== undefined || declared !== true))
    return options.nullable === true;
  if (view.usage !== 'response') return acceptsNull(field);
  if (declared === undefined) return field.plans.some((planned) => passesNull(view, planned));
  return declared
    ? field.plans.some((planned) => passesNull(view, planned) || hasDefault(planned[0]))
    : field.plans.some(([own]) => hasStep(own, 'null if empty'));
}
