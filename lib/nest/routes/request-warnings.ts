import type { ClassField, ClassModel } from '../../core/door/declarations.js';
import { nameOf, Problem } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import type { RequestMapping } from './request-metadata.js';
import { textFieldOf } from './text-fields.js';

const READ_ONLY_WRITTEN = new Problem(
  'read_only_written',
  "Swagger's `readOnly` changes only the document, so a client can write the field. Add @MapField({ readOnly: true }).",
);
const EXCLUDED_WRITABLE = new Problem(
  'excluded_writable',
  '@Exclude keeps the field out of responses, but a client can write it unless a pipe drops it. Add @MapField({ readOnly: true }), or write @Exclude({ toPlainOnly: true }) if clients may.',
);
const DEMANDED_AND_DROPPED = new Problem(
  'unused_request_field',
  'The schema refuses a request without the field, yet the field is then dropped, and OpenAPI does not list it. Make it optional in the schema, or give the request a schema without it.',
);
const ONE_WAY_CONVERT = new Problem(
  'one_way_convert',
  "Its `convert` has no reverse function, so it does not run on a request, and the field is not mapped to an entity. Use the option `parse` for a request's value, a named converter with a reverse function, or `oneWay: true` if this is meant.",
);
const UNTYPED_QUERY_FIELD = new Problem(
  'untyped_query_field',
  'The type of the field is not known at run time, so it stays the string that was sent. Declare it, as in @MapField(() => Number) or @MapField(() => [String]).',
);
const SKIPPED_TRANSFORM = new Problem(
  'skipped_transform',
  'The handler does not get what its @Transform makes of a request: only a pipe runs that. Use a ValidationPipe with `transform: true`, or the option `parse`.',
);

export function isWritable({ read }: FieldPlan): boolean {
  return read.kind !== 'none';
}

export function hasOneWayConvert(reader: PlanReader, { options, facts }: ClassField): boolean {
  const { convert, oneWay } = options;
  // A schema's own transform is the way back.
  if (convert === undefined || oneWay === true || facts.schema?.transforms) return false;
  return typeof convert !== 'string' || reader.isOneWayConverter(convert);
}

function isExcludedBothWays(model: ClassModel, field: ClassField): boolean {
  if (field.facts.transformer.excludedFromInput !== undefined) return true;
  const isChosen = field.decorated || field.facts.transformer.exposes.length > 0;
  return model.excludesByDefault && !isChosen;
}

function staysText(reader: PlanReader, plan: ObjectPlan, field: FieldPlan): boolean {
  if (field.value.kind !== 'untyped' || hasStep(field, 'parse')) return false;
  const { schema, checks } = reader.modelOf(plan.destination).field(field.name).facts;
  // These have a schema to judge them, or a warning of their own.
  if (schema !== undefined || checks.holdsObject) return false;
  const { readBy, holdsText, initialType, validatedType } = textFieldOf(reader, plan, field);
  return readBy === undefined && !holdsText && (validatedType ?? initialType) === undefined;
}

function isDemandedBySchema({ facts }: ClassField): boolean {
  return !facts.isLifted && facts.schema?.optionalInInput === false;
}

/** What the fields of one class declare that a request will not honour. */
export function fieldWarnings(
  reader: PlanReader,
  plan: ObjectPlan,
  { part }: RequestMapping,
  skipsTransforms: boolean,
): MappingIssue[] {
  const model = reader.modelOf(plan.destination);
  return plan.fields.flatMap((field) => {
    const declared = model.field(field.name);
    const path = `${nameOf(plan.destination)}.${field.name}`;
    if (!isWritable(field))
      return isDemandedBySchema(declared) ? DEMANDED_AND_DROPPED.at(path) : [];
    const problems = [
      declared.facts.documented?.readOnly && READ_ONLY_WRITTEN,
      isExcludedBothWays(model, declared) && EXCLUDED_WRITABLE,
      hasOneWayConvert(reader, declared) && !hasStep(field, 'parse') && ONE_WAY_CONVERT,
      part !== 'body' && staysText(reader, plan, field) && UNTYPED_QUERY_FIELD,
      skipsTransforms && declared.facts.transformer.transformsInput && SKIPPED_TRANSFORM,
    ];
    return problems.flatMap((problem) => (problem ? problem.at(path) : []));
  });
}
