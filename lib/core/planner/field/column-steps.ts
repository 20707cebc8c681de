import { reflectedTypeOf } from '../../fields/class-field.js';
import { entityOf } from '../../interop/orm/entities.js';
import type { ColumnForm } from '../../interop/orm/entity.js';
import { type FieldPlan, hasStep } from '../../plan/field-plan.js';
import { isRequest, isResponse } from '../../plan/nodes.js';
import { FieldContext } from './field-context.js';

function formOf({ planning, pair }: FieldContext, field: FieldPlan): ColumnForm | undefined {
  const owner = field.holders.at(-1)?.type ?? pair.destination.type;
  const name = String(field.path.at(-1));
  const entity = entityOf(owner);
  if (entity === undefined && pair.reverse?.isReverse !== true) return undefined;
  const stored = entity?.columnForm?.(name);
  if (stored !== undefined && stored !== 'bytes') return stored;
  // Text that the application's own function makes, or that its field is typed to hold, is no base64.
  if (field.read.kind === 'function' || hasStep(field, 'convert', 'parse', 'transform'))
    return undefined;
  const reflected = reflectedTypeOf(planning.models.look(owner).field(name));
  if (reflected === Buffer || reflected === Uint8Array) return 'bytes';
  return reflected === String ? undefined : stored;
}

/** Makes each field give its value in the form that its column takes: bytes for base64, a day for a date. */
export function withColumnSteps(context: FieldContext, fields: FieldPlan[]): FieldPlan[] {
  const { node, reverse, destination } = context.pair;
  if (isResponse(node.intent) || isRequest(node.intent)) return fields;
  if (
    !reverse?.isReverse &&
    context.dotted.length === 0 &&
    entityOf(destination.type) === undefined
  )
    return fields;
  return fields.map((field) => {
    const form =
      field.read.kind !== 'none' && field.set === undefined ? formOf(context, field) : undefined;
    return form === undefined
      ? field
      : { ...field, steps: [...field.steps, { kind: 'column', form }] };
  });
}
