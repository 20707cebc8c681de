import { foreignSays, isSchemaField } from '../../core/door/declarations.js';
import { type FieldPlan, hasStep, type ObjectPlan } from '../../core/door/plan-reader.js';
import type { UserProperty } from './user-properties.js';
import { validatorDemands } from './validators.js';
import type { View, ViewField } from './views.js';

/** What the field's TypeScript type or its schema allows, where that is known. */
function declaredAs({ declared }: ViewField, claim: 'optional' | 'nullable'): boolean | undefined {
  return declared.foreign.find((entry) => entry[claim] !== undefined)?.[claim];
}

function writesNull(field: FieldPlan, plan: ObjectPlan): boolean {
  return field.settings?.mapNull ?? plan.settings.mapNull;
}

function hasDefault({ absence }: FieldPlan): boolean {
  return absence.fallback !== undefined;
}

/** Whether the field is left out at times. `mayBeMissing`: its declaration lets the source lack it. */
function mayBeLeftOut(field: FieldPlan, plan: ObjectPlan, mayBeMissing: boolean): boolean {
  if (field.groups.length > 0 || field.when.length > 0) return true;
  if (field.hasInitialValue) return false;
  const mayBeText =
    field.value.kind === 'untyped' ||
    (field.value.kind === 'scalar' && field.value.type === 'string');
  if (mayBeText && !(field.settings?.mapEmptyString ?? plan.settings.mapEmptyString)) return true;
  if (field.absence.onMissing === 'issue' || hasDefault(field)) return false;
  const { read } = field;
  if (mayBeMissing) return true;
  return read.kind === 'none'
    ? read.reason !== 'getter'
    : read.kind === 'batch' || !writesNull(field, plan);
}

function isAlwaysSent(view: View, field: ViewField): boolean {
  const mayBeMissing =
    declaredAs(field, 'optional') === true || foreignSays(field.declared, 'liftsRequired');
  return (
    field.plans.length === view.plans.length &&
    !validatorDemands(view.type, field.name).isConditional &&
    !field.plans.some(([own, plan]) => mayBeLeftOut(own, plan, mayBeMissing))
  );
}

function isDemanded(view: View, field: ViewField, { options }: UserProperty): boolean {
  const [[plan]] = field.plans;
  const isLifted = foreignSays(field.declared, 'liftsRequired');
  const fromSchema = field.declared.foreign.find(isSchemaField);
  if (fromSchema !== undefined) return !fromSchema.optionalInInput && !isLifted;
  if (plan.groups.length > 0 || plan.when.length > 0) return false;

  const isWhole = view.usage !== 'patch';
  if (isWhole && (plan.hasInitialValue || hasDefault(plan))) return false;
  if (isWhole && plan.absence.onMissing === 'issue') return true;
  const { isValidated, isConditional } = validatorDemands(view.type, field.name);
  if (isConditional) return false;
  if (isValidated) return true;
  if (isLifted || options?.readOnly === true) return false;
  const optional = declaredAs(field, 'optional');
  return options === undefined ? isWhole && optional === false : optional !== true;
}

export function isRequired(view: View, field: ViewField, user: UserProperty): boolean {
  if (user.insists) return true;
  if (user.options?.required === false || user.options?.selfRequired === false) return false;
  return view.usage === 'response' ? isAlwaysSent(view, field) : isDemanded(view, field, user);
}

function passesNull([field, plan]: readonly [FieldPlan, ObjectPlan]): boolean {
  if (field.absence.onNull === 'issue') return false;
  const mayComeLate =
    hasStep(field, 'convert', 'transform', 'null if empty') ||
    field.read.kind === 'none' ||
    plan.needsInstance;
  return mayComeLate || (writesNull(field, plan) && !hasDefault(field));
}

function acceptsNull(view: View, field: ViewField): boolean {
  const fromSchema = field.declared.foreign.find(isSchemaField);
  if (fromSchema !== undefined) return fromSchema.shape.input?.nullable ?? true;
  if (field.plans[0][0].absence.onNull === 'issue') return false;
  const { isValidated, isConditional, isOptional } = validatorDemands(view.type, field.name);
  const nullable = declaredAs(field, 'nullable');
  return isValidated ? isOptional || (isConditional && nullable === true) : nullable !== false;
}

/** Where no type is known, a null passes through any field whose options do not stop it. */
export function isNullable(view: View, field: ViewField, user: UserProperty): boolean {
  if (view.usage === 'query') return false;
  const declared = declaredAs(field, 'nullable');
  // Swagger's plugin saw the same type as ours, and knows less of what the mapper does with it.
  const options = user.isDecorated || declared === undefined ? user.options : undefined;
  if (options !== undefined && (options.nullable !== undefined || declared !== true))
    return options.nullable === true;
  if (view.usage !== 'response') return acceptsNull(view, field);
  if (declared === undefined) return field.plans.some(passesNull);
  return declared
    ? field.plans.some((pair) => passesNull(pair) || hasDefault(pair[0]))
    : field.plans.some(([own]) => hasStep(own, 'null if empty'));
}
