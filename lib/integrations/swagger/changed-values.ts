// Validators and schemas never run on a response, so they say nothing of a value that was made for it.
import { type FieldPlan, hasStep, type ValueNode } from '../../core/door/plan-reader.js';
import { nearestSetting } from './nearest-setting.js';
import type { Schema } from './schema.js';
import type { View, ViewField } from './views.js';

/** One from another type only supplies the value, and is listed for every field of its result's type. */
function hasConverter(node: ValueNode): boolean {
  if ('item' in node) return hasConverter(node.item);
  return node.kind === 'scalar' && node.converters.some(({ from }) => from === node.target);
}

function isComputed({ read }: FieldPlan): boolean {
  return read.kind === 'none'
    ? read.reason === 'outer rule'
    : ['function', 'expression', 'batch'].includes(read.kind);
}

/** Whether a converter, a rule or a transform makes the value that a response holds. */
export function isChanged({ plans, others, declared }: ViewField): boolean {
  // What a schema's own functions give is what the schema describes.
  const { convert, encode } = declared.facts.schema ?? {};
  const isOfSchema = (call: unknown): boolean => call === convert || call === encode;
  return [...plans.map(([own]) => own), ...others].some(
    (field) =>
      isComputed(field) ||
      hasConverter(field.value) ||
      hasStep(field, 'transform') ||
      field.steps.some((step) => step.kind === 'convert' && !isOfSchema(step.call)),
  );
}

/** Whether a date in a field of text is sent in another form than ISO 8601. */
function formatsDates(view: View, { plans }: ViewField): boolean {
  return plans.some((planned) => nearestSetting('dateFormat', view, planned) !== undefined);
}

function holdsTimes({ format, items, additionalProperties }: Schema): boolean {
  const item = items ?? additionalProperties;
  return typeof item === 'object' ? holdsTimes(item) : format === 'date-time';
}

/** Whether a response may break the limits of `limited`, though its source keeps them. */
export function escapesLimits(view: View, field: ViewField, limited: Schema): boolean {
  return isChanged(field) || (holdsTimes(limited) && formatsDates(view, field));
}
