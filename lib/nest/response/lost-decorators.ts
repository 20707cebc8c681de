import { type ClassModel, strategyOf } from '../../core/door/declarations.js';
import { classOf, extendsClass, nameOf } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isConditional,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { keyReadBy } from './source-checks.js';

/** The decorator by which a serializer hides or changes a key of this class. */
function guardOf(model: ClassModel, key: string): string | undefined {
  const { excluded, exposed, isLimited, transformsOutput } = model.field(key).facts.transformer;
  if (excluded || (!exposed && strategyOf(model.type) === 'excludeAll')) return '@Exclude';
  if (isLimited) return '@Expose';
  return transformsOutput ? '@Transform' : undefined;
}

/** The source's key, if the field finds it by name and sends it with no say of its own. */
function keyCopiedBy(reader: PlanReader, plan: ObjectPlan, field: FieldPlan): string | undefined {
  const key = keyReadBy(field);
  const isByName = field.read.kind === 'match' || key === field.name;
  if (!field.sent || !isByName || isConditional(field) || field.steps.length > 0) return undefined;
  const declared = reader.modelOf(plan.destination).field(field.name);
  return declared.decorated || declared.facts.transformer.transformsOutput ? undefined : key;
}

/**
 * A serializer outside a route used to get the entity, and applied its decorators. Now it gets the
 * DTO, which may have a field that the entity hid.
 */
export function* lostDecorators(
  reader: PlanReader,
  plan: ObjectPlan,
  object: object,
): Iterable<MappingIssue> {
  const [source, { destination }] = [classOf(object), plan];
  if (extendsClass(source, destination) || extendsClass(destination, source)) return;
  for (const field of plan.fields) {
    const key = keyCopiedBy(reader, plan, field);
    const decorator = key && guardOf(reader.modelOf(source), key);
    if (!decorator) continue;
    const message = `The field is sent as it is, without the ${decorator} that the serializer would have applied to ${nameOf(source)}.${key}. Give it that decorator too, or @MapField() if this is meant.`;
    yield { path: `${nameOf(destination)}.${field.name}`, code: 'ignored_option', message };
  }
}
