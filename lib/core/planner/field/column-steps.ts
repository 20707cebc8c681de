import { reflectedTypeOf } from '../../fields/class-field.js';
import { entityOf } from '../../interop/orm/entities.js';
import type { ColumnForm } from '../../interop/orm/entity.js';
import { type FieldPlan, hasStep, isRequest, isResponse } from '../../plan/plan.js';
import type { FieldContext } from './field-context.js';

function formOf({ planning, pair }: FieldContext, field: FieldPlan): ColumnForm | undefined {
  const owner = field.holders.at(-1)?.type ?? pair.destination.type;
  const name = String(field.path.at(-1));
  const entity = entityOf(owner);
  const isWrittenBack = pair.reverse?.isReverse === true;
  if (entity === undefined && !isWrittenBack) return undefined;
  const stored = entity?.columnForm?.(name);
  if (stored !== undefined && stored !== 'bytes') return stored;
  // Text that the application's own function makes, or that its field is typed to hold, is no base64.
  if (field.read.kind === 'function' || hasStep(field, 'convert', 'parse', 'transform'))
    return undefined;
  const reflected = reflectedTypeOf(planning.models.look(owner).field(name));
  if (reflected === Buffer || reflected === Uint8Array) return 'bytes';
  return reflected === String ? undefined : stored;
}

/** Makes a field give its value in the form that its column takes: bytes for base64, a day for a date. */
export function withColumnStep(context: FieldContext, field: FieldPlan): FieldPlan {
  const { intent } = context.pair.node;
  const isStored =
    !isResponse(intent) &&
    !isRequest(intent) &&
    field.read.kind !== 'none' &&
    field.set === undefined;
  const form = isStored ? formOf(context, field) : undefined;
  return form === undefined
    ? field
    : { ...field, steps: [...field.steps, { kind: 'column', form }] };
}
