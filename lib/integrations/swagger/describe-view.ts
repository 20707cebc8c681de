import { nameOf } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { describeValue } from './describe-value.js';
import { anyOf, orNull, type Schema } from './schema.js';
import { isHidden, type UserProperty, userProperty } from './user-properties.js';
import { validatorDemands } from './validators.js';
import type { SchemaContext, View, ViewField } from './views.js';

export interface Property {
  readonly name: string;
  readonly schema: Schema;
  readonly required: boolean;
  readonly user: UserProperty;
}

function writesNull(field: FieldPlan, plan: ObjectPlan): boolean {
  return field.settings?.mapNull ?? plan.settings.mapNull;
}

function hasDefault({ absence }: FieldPlan): boolean {
  return absence.fallback !== undefined;
}

/** Whether the mapper itself leaves the field out at times, whatever its type says. */
function mayBeLeftOut(field: FieldPlan, plan: ObjectPlan): boolean {
  if (field.groups.length > 0 || field.when.length > 0) return true;
  if (field.hasInitialValue) return false;
  const mayBeText =
    field.value.kind === 'untyped' ||
    (field.value.kind === 'scalar' && field.value.type === 'string');
  if (mayBeText && !(field.settings?.mapEmptyString ?? plan.settings.mapEmptyString)) return true;
  if (field.absence.onMissing === 'issue' || hasDefault(field)) return false;
  const { read } = field;
  return read.kind === 'none'
    ? read.reason !== 'getter'
    : read.kind === 'batch' || !writesNull(field, plan);
}

function isRequired(view: View, field: ViewField, { options, insists }: UserProperty): boolean {
  if (insists) return true;
  if (options?.required === false || options?.selfRequired === false) return false;
  const { isValidated, isConditional } = validatorDemands(view.type, field.name);
  if (view.usage === 'response') {
    const isInEveryPlan = field.plans.length === view.plans.length;
    return isInEveryPlan && !isConditional && !field.plans.some((pair) => mayBeLeftOut(...pair));
  }
  const [[plan]] = field.plans;
  if (plan.groups.length > 0 || plan.when.length > 0) return false;
  const isFilled = view.usage !== 'patch' && (plan.hasInitialValue || hasDefault(plan));
  const isDemanded = view.usage !== 'patch' && plan.absence.onMissing === 'issue';
  return !isFilled && (isDemanded || (!isConditional && (isValidated || options !== undefined)));
}

/** A null passes through any field whose options do not stop it, whatever its TypeScript type. */
function isNullable(view: View, field: ViewField, { options }: UserProperty): boolean {
  if (view.usage === 'query') return false;
  if (options !== undefined) return options.nullable === true;
  if (view.usage !== 'response')
    return (
      field.plans[0][0].absence.onNull !== 'issue' &&
      validatorDemands(view.type, field.name).allowsNull
    );
  return field.plans.some(([own, plan]) => {
    if (own.absence.onNull === 'issue') return false;
    const mayComeLate =
      hasStep(own, 'convert', 'transform', 'null if empty') ||
      own.read.kind === 'none' ||
      plan.needsInstance;
    return mayComeLate || (writesNull(own, plan) && !hasDefault(own));
  });
}

function describeField(view: View, field: ViewField, context: SchemaContext): Property {
  const { name, selection } = field;
  const { usage, tag } = view;
  const user = userProperty(field);
  if (tag?.name === name)
    return { name, schema: { type: 'string', enum: tag.values }, required: true, user };

  const schema = anyOf(
    field.plans.map(([{ value, settings }, plan]) => {
      const dateFormat =
        usage === 'response' ? undefined : (settings?.dateFormat ?? plan.settings.dateFormat);
      return describeValue(value, { usage, selection, dateFormat }, context);
    }),
  );
  return {
    name,
    schema: isNullable(view, field, user) ? orNull(schema) : schema,
    required: isRequired(view, field, user),
    user,
  };
}

function shownFields({ type, fields }: View): ViewField[] {
  return fields.filter(({ name }) => !isHidden(type, name));
}

export function describeView(view: View, context: SchemaContext): Property[] {
  return shownFields(view).map((field) => describeField(view, field, context));
}

function isUntyped(node: ValueNode): boolean {
  return 'item' in node ? isUntyped(node.item) : node.kind === 'untyped';
}

export function untypedFields(view: View): string[] {
  return shownFields(view)
    .filter(
      ({ name, plans }) => name !== view.tag?.name && plans.some(([{ value }]) => isUntyped(value)),
    )
    .filter((field) => !userProperty(field).givesShape)
    .map(({ name }) => `${nameOf(view.type)}.${name}`);
}
