import { isModelClass, schemaOf, validationsOf } from '../../core/door/declarations.js';
import { isObject, nameOf, NONE, Problem } from '../../core/door/helpers.js';
import {
  hasStep,
  type ObjectPlan,
  PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import {
  collectionOf,
  isRequiredInRequest,
  isWritable,
  keyFieldIn,
  type RequestField,
  requestFieldsOf,
} from './request-fields.js';
import type { RequestUse } from './request-pipes.js';

// What `ValidationPipe` cannot do for a DTO, and the root option `validate` can.

const DROPPED = new Problem(
  'dropped_by_whitelist',
  "ValidationPipe's `whitelist` drops the field, since it has no validator. Add @Allow(), or set the root option `validate: true`.",
);

function issueAt({ owner, plan }: RequestField, problem: Problem): MappingIssue {
  return problem.at(`${nameOf(owner.destination)}.${plan.name}`);
}

function fieldsInside(reader: PlanReader, node: ValueNode): RequestField[] {
  return reader
    .plansInside(node, Object)
    .flatMap((plan) => requestFieldsOf(reader, plan))
    .filter(({ plan, facts }) => isWritable(plan) && facts.schema === undefined);
}

/** For the classes directly inside a value that the pipe is shown. */
export function droppedByWhitelist(
  reader: PlanReader,
  node: ValueNode,
  { validatorOptions }: RequestUse,
): MappingIssue[] {
  if (!validatorOptions.some(({ whitelist }) => whitelist)) return [];
  const isShownToPipe = ({ owner: { destination } }: RequestField): boolean =>
    schemaOf(destination) === undefined || validationsOf(destination).length > 0;
  return fieldsInside(reader, node)
    .filter((field) => field.facts.checks.validations.length === 0 && isShownToPipe(field))
    .map((field) => issueAt(field, DROPPED));
}

/** The pipe goes by `@Type`, which still names the whole class where a deep partial type has made another. */
function nodeForPipe(reader: PlanReader, { plan, facts }: RequestField): ValueNode {
  const { typeFunction, options } = facts.transformer.type ?? {};
  const type: unknown =
    typeFunction?.length === 0 && !options?.discriminator ? typeFunction() : undefined;
  return isModelClass(type) ? reader.resolve(type, 'request').node : plan.value;
}

function refusesPart(
  reader: PlanReader,
  field: RequestField,
  { isPatch, validatorOptions }: RequestUse,
): Problem | undefined {
  const { plan, facts } = field;
  const isSkipping = validatorOptions.every(
    (options) => options.skipMissingProperties || options.skipUndefinedProperties,
  );
  if (!isPatch || isSkipping || !facts.isLifted || !facts.checks.isNested) return undefined;
  // The items of any other list replace what is stored, and so have to be whole.
  const isList = 'item' in plan.value && (field.isList || !('orSingle' in plan.value));
  if (isList && !isObject(collectionOf(reader, field))) return undefined;
  const required = fieldsInside(reader, nodeForPipe(reader, field)).filter(
    (inner) => inner.facts.checks.isValidated && isRequiredInRequest(inner, 'whole'),
  );
  const key =
    isList &&
    required.length === 1 &&
    keyFieldIn(reader, required[0].owner, collectionOf(reader, field));
  if (required.length === 0 || key === required[0]) return undefined;
  const name = nameOf(required[0].owner.destination);
  return new Problem(
    'nested_partial',
    `The field is optional, but ValidationPipe refuses a PATCH that sends only a part of its ${name}. Set the root option \`validate: true\`, or declare the field again with a partial type of ${name}.`,
  );
}

function unvalidatedText(reader: PlanReader, { plan, facts }: RequestField): Problem | undefined {
  const isText =
    hasStep(plan, 'parse') &&
    !facts.checks.isNested &&
    (facts.checks.holdsText || !facts.checks.holdsObject);
  const validated =
    isText && fieldsInside(reader, plan.value).find((inner) => inner.facts.checks.isValidated);
  if (!validated) return undefined;
  return new Problem(
    'unvalidated_text',
    `The validators of ${nameOf(validated.owner.destination)} do not run on what \`parse\` makes of the text. Replace \`parse\` with \`sentAs: 'json'\`, or set the root option \`validate: true\`.`,
  );
}

export function pipeLimits(reader: PlanReader, plan: ObjectPlan, use: RequestUse): MappingIssue[] {
  return requestFieldsOf(reader, plan)
    .filter((field) => isWritable(field.plan))
    .flatMap((field) => [
      ...[refusesPart(reader, field, use), unvalidatedText(reader, field)].flatMap((problem) =>
        problem ? issueAt(field, problem) : [],
      ),
      ...(field.facts.checks.isNested ? droppedByWhitelist(reader, field.plan.value, use) : NONE),
    ]);
}
