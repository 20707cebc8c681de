import type { ClassField, ClassModel } from '../../core/door/declarations.js';
import { nameOf, Problem } from '../../core/door/helpers.js';
import { hasStep, type ObjectPlan, type PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { isWritable, type RequestField, requestFieldsOf } from './request-fields.js';
import type { RequestUse } from './request-pipes.js';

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

const SWALLOWED_NULL = new Problem(
  'swallowed_null',
  'A PATCH cannot clear the field, since the root option `mapNull: false` drops the null that a client sends. To leave nulls out of responses alone, use `omitNull: true`.',
);

const SPLITS_A_LIST = new Problem(
  'unvalidated_text',
  "Its validators ask for a list, so they and `parse` get a list that holds the text unsplit. Replace `parse` with `sentAs: 'commas'`, which splits first.",
);

function mayBeCleared({ owner, plan, facts: { nullable, checks } }: RequestField): boolean {
  if (
    owner.settings.mapNull ||
    plan.settings?.mapNull !== undefined ||
    plan.absence.onNull === 'issue'
  )
    return false;
  return nullable !== false && (checks.isConditional || !checks.isValidated);
}

/** Only the function's text shows that it expects a string. */
function splitsAList({ plan, declared, readBy, facts }: RequestField): boolean {
  if (readBy !== 'parse' || plan.sentAs !== undefined || !facts.checks.holdsList) return false;
  const text = String(declared.options.parse);
  return (
    /\.split\(/.test(text) &&
    !/\.(?:flatMap|join)\(|\bisArray\(|\btypeof\b|\bString\(|\.map\([^]*\.split\(/.test(text)
  );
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

function staysText({ plan, facts: { schema, checks }, readBy, textType }: RequestField): boolean {
  // These have a schema to judge them, or a warning of their own.
  if (plan.value.kind !== 'untyped' || schema !== undefined || checks.holdsObject) return false;
  return (
    readBy === undefined && !checks.holdsText && textType === undefined && plan.sentAs !== 'json'
  );
}

function isDemandedBySchema({ facts }: ClassField): boolean {
  return !facts.isLifted && facts.schema?.optionalInInput === false;
}

/** What the fields of one class declare that a request will not honour. */
export function fieldWarnings(
  reader: PlanReader,
  plan: ObjectPlan,
  use: RequestUse,
): MappingIssue[] {
  const model = reader.modelOf(plan.destination);
  return requestFieldsOf(reader, plan).flatMap((requested) => {
    const { plan: field, declared } = requested;
    const path = `${nameOf(plan.destination)}.${field.name}`;
    if (!isWritable(field))
      return isDemandedBySchema(declared) ? DEMANDED_AND_DROPPED.at(path) : [];
    const problems = [
      declared.facts.documented?.readOnly && READ_ONLY_WRITTEN,
      isExcludedBothWays(model, declared) && EXCLUDED_WRITABLE,
      hasOneWayConvert(reader, declared) && !hasStep(field, 'parse') && ONE_WAY_CONVERT,
      use.isText && staysText(requested) && UNTYPED_QUERY_FIELD,
      use.skipsTransforms && declared.facts.transformer.transformsInput && SKIPPED_TRANSFORM,
      use.swallowsNull && mayBeCleared(requested) && SWALLOWED_NULL,
      use.isText && splitsAList(requested) && SPLITS_A_LIST,
    ];
    return problems.flatMap((problem) => (problem ? problem.at(path) : []));
  });
}
