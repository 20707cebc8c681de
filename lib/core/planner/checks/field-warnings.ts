import type { FieldOptions } from '../../declarations/field-options.js';
import { isModelClass, itemOf } from '../../declarations/target-kinds.js';
import { type ClassField, isMethod, reflectedTypeOf } from '../../fields/class-field.js';
import { appliesTo, isTwoWay } from '../../interop/class-transformer/decorators.js';
import { Problem } from '../../issues/problem.js';
import { candidatesOf, type FieldPlan, hasStep, isRequest, isResponse } from '../../plan/plan.js';
import { type Class, nameOf } from '../../values/class.js';
import type { FieldContext } from '../field/field-context.js';
import { TransformerTerms } from '../transformer/transformer-terms.js';
import { doubtAboutType } from './type-doubts.js';

const UNTYPED_OBJECT = new Problem(
  'untyped_object',
  'The field holds an object but has no target, so mapping it will fail. Declare what to send: @MapField(() => SomeDto), or @MapField(() => Json) for free-form data that holds no secret.',
);
// `@MapField` would take the field away from the option `classTransformer`, and change what its other decorators do.
const UNTYPED_GOVERNED = new Problem(
  'untyped_object',
  'The field holds an object but has no target, so mapping it will fail. Declare what to send: @Type(() => SomeDto), or @Type(() => Object) for free-form data that holds no secret.',
);
const UNEXPOSED = new Problem(
  'unexposed_field',
  'Other fields of the class have @Expose() and this one has not, but it is sent too. To send only exposed fields, set the option classTransformer: { excludeExtraneousValues: true }. To send this one, add @Expose().',
);
const NONE_EXPOSED = new Problem(
  'unexposed_field',
  "Under `excludeExtraneousValues` or the strategy 'excludeAll' the class is sent as {}, since it exposes no field. Add @Expose() or @MapField() to the fields to send.",
);
const WRITE_ONLY_SENT = new Problem(
  'write_only_sent',
  "Swagger's `writeOnly` changes only the document, so the field is sent. Add @MapField({ writeOnly: true }).",
);
const INPUT_TRANSFORM = new Problem(
  'skipped_transform',
  "Its `toClassOnly` @Transform does not run for a response. If plainToInstance used to fill this class, set the option classTransformer: { replaces: 'plainToInstance' }.",
);
const NOT_GOVERNED =
  "The option `classTransformer` does not cover a field with a rule or one of this library's decorators";
const OWN_INPUT_TRANSFORM = new Problem(
  'skipped_transform',
  `${NOT_GOVERNED}, so its \`toClassOnly\` @Transform does not run. Use @Type in place of @MapField, or remove \`toClassOnly\`.`,
);
const OWN_NAME = new Problem(
  'ambiguous_name',
  `${NOT_GOVERNED}, so its @Expose({ name }) no longer names the JSON key. To keep that key, mark the @Expose toPlainOnly. If it names the source's key, mark it toClassOnly.`,
);

const RIVALS = new Problem(
  'conflicting_converters',
  "Two classes of an intersection convert this field differently, and only the later one's way holds. Leave it out of one of them with OmitType.",
);
const UNSENDABLE = new Problem(
  'unsendable_field',
  'The field is documented as an object, but by a class that cannot be found, or by an entity that nothing restricts, so mapping it will fail. List the class in @ApiExtraModels, or declare what to send: @MapField(() => SomeDto).',
);

/** A class whose instances count as one value: a Decimal, an ObjectId, a date library's. */
const VALUE_METHODS = [
  'toFixed',
  'toHexString',
  'toExtendedJSON',
  'toISO',
  'toISOString',
  'until',
  'toPostgres',
  'negated',
];

function hasFieldsToMap(type: unknown): type is Class {
  return isModelClass(type) && !VALUE_METHODS.some((method) => method in type.prototype);
}

function mustHoldObject(
  { pair }: FieldContext,
  field: ClassField,
  plan: FieldPlan,
  terms: TransformerTerms,
): boolean {
  const reflected = reflectedTypeOf(field);
  if (hasFieldsToMap(reflected) || field.facts.checks.holdsObject) return true;
  if (reflected === Set && pair.node.transformer?.isInferred) return false;
  if (reflected === Map || reflected === Set) return !terms.isGoverned;
  const [read] = candidatesOf(plan.read);
  const related =
    read?.path.length === 1 && pair.source.entityMembers.get(read.path[0] as string)?.();
  return !terms.isGoverned && plan.steps.length === 0 && isModelClass(itemOf(related) ?? related);
}

function isData(field: ClassField): boolean {
  return field.accessor === undefined && !isMethod(field);
}

/** A plain `@Expose()` on a data field does nothing unless the application used an allow-list. */
function looksLikeAllowList({ pair }: FieldContext): boolean {
  return pair.destination.declarations.some(
    (field) =>
      isData(field) &&
      field.facts.transformer.exposes.some((options) => Object.keys(options).length === 0),
  );
}

/** An allow-list that was set for other classes may leave this one nothing to send. */
export function warnOfEmptyOutput(context: FieldContext, fields: readonly FieldPlan[]): void {
  const { node, destination, origin } = context.pair;
  const { transformer: mode } = node;
  const isAllowList = mode?.excludeExtraneousValues === true || mode?.strategy === 'excludeAll';
  if (
    !isAllowList ||
    origin === 'copy' ||
    !isResponse(node.intent) ||
    destination.excludesByDefault
  )
    return;
  if (fields.length > 0 && !fields.some(({ sent }) => sent))
    context.warnings.push(NONE_EXPOSED.at(nameOf(destination.type)));
}

/** Names what a field declares that will not hold, or that will fail, where this plan is used. */
export function warnOfField(
  context: FieldContext,
  field: ClassField,
  plan: FieldPlan,
  terms: TransformerTerms,
  options: FieldOptions,
): void {
  const { node, rules, origin, destination } = context.pair;
  const { name } = field;
  const isSent = isResponse(node.intent) && plan.sent;
  const hasOwnWay =
    options.type !== undefined || options.convert !== undefined || rules.fields.get(name)?.source;
  const { refusal, unknownType } = field.facts;
  if (refusal && isSent && !hasOwnWay) context.report(name, refusal);
  if (origin === 'copy') return;
  if (field.hasRivals || terms.decorators.hasRivals || rules.fields.get(name)?.hasRivals)
    context.warn(name, RIVALS);
  if (!(isSent || isRequest(node.intent))) return;
  const doubt = doubtAboutType(context, field, plan, terms, options);
  if (doubt !== undefined) context.warn(name, doubt);

  const isHandled =
    hasStep(plan, 'transform', 'objects only', 'parse') || terms.decorators.transforms.length > 0;
  if (plan.value.kind === 'untyped' && !isHandled && plan.read.kind !== 'none') {
    if (unknownType !== undefined) context.warn(name, unknownType);
    else if (mustHoldObject(context, field, plan, terms))
      context.warn(name, terms.isGoverned ? UNTYPED_GOVERNED : UNTYPED_OBJECT);
    else if (
      plan.value.described === undefined &&
      (field.facts.documented?.holdsObject || terms.claimed(options).target !== undefined)
    )
      context.warn(name, UNSENDABLE);
  }
  if (!isSent) return;
  if (field.facts.documented?.writeOnly || field.facts.schema?.writeOnly)
    context.warn(name, WRITE_ONLY_SENT);
  if (terms.replaces !== undefined) return;
  const isChosen = field.decorated || rules.fields.has(name) || terms.decorators.exposes.length > 0;
  const isDecided =
    destination.strategy !== undefined ||
    node.transformer?.strategy !== undefined ||
    node.transformer?.excludeExtraneousValues !== undefined;
  if (!isChosen && !isDecided && isData(field) && looksLikeAllowList(context))
    context.warn(name, UNEXPOSED);
  const replaced = node.transformer?.replaces;
  const [expose] = terms.decorators.exposes;
  if (
    replaced === 'serializer' &&
    isTwoWay(expose) &&
    (expose?.name ?? plan.key) !== plan.key &&
    options.as === undefined
  )
    context.warn(name, OWN_NAME);
  // With a validator, the class also serves requests, and ValidationPipe runs the transform there.
  const isInputOnly = terms.decorators.transforms.some(
    (entry) => !appliesTo('toPlain', entry.options),
  );
  if (isInputOnly && replaced === 'plainToInstance') context.warn(name, OWN_INPUT_TRANSFORM);
  else if (isInputOnly && !field.facts.sources.includes('validator'))
    context.warn(name, INPUT_TRANSFORM);
}
