import { type ClassField, reflectedTypeOf } from '../../core/door/declarations.js';
import { nameOf } from '../../core/door/helpers.js';
import {
  describeValue,
  isRequest,
  objectNodesIn,
  type ObjectPlan,
  PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';

function isListTyped(field: ClassField): boolean {
  return reflectedTypeOf(field) === Array || field.facts.checks.holdsList;
}

/** The fields whose type is a list while their target takes one object, so that every list fails. */
export function listsTakenAsObjects(plan: ObjectPlan, reader: PlanReader): MappingIssue[] {
  const { destination, fields, node } = plan;
  if (plan.isReverse) return [];
  return fields.flatMap((field) => {
    const { name, value, steps, sent, read } = field;
    const isUsed = read.kind !== 'none' && (sent || isRequest(node.intent));
    if (!isUsed || steps.length > 0 || !takesOneObject(value)) return [];
    if (!isListTyped(reader.modelOf(destination).field(name))) return [];
    const target = describeValue(value);
    const message = `The field is typed as a list, but its target is one ${target}, so mapping a list will fail. Put the target in brackets, as in @MapField(() => [${target}]).`;
    return { path: `${nameOf(destination)}.${name}`, code: 'list_as_object', message };
  });
}

export function takesOneObject(node: ValueNode): boolean {
  return (
    (node.kind === 'object' || node.kind === 'union') &&
    objectNodesIn(node).every(
      ({ converters, transformer }) => converters.length === 0 && !transformer?.takesAnyShape,
    )
  );
}
