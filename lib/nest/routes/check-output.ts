import { isTwoWay } from '../../core/door/declarations.js';
import { nameOf, Problem } from '../../core/door/helpers.js';
import { serializesItself } from '../../core/door/neighbours.js';
import { type ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import {
  hasInputTransform,
  hasOutputTransform,
  isExposedMethod,
  type MappedTarget,
  type SentField,
  sentFields,
} from './mapped-target.js';

// What a route's kind of output would lose of the declarations of its DTOs.

const TO_JSON_SKIPPED = new Problem(
  'skipped_serializer',
  "Plain output would skip its toJSON(). Use `convert`, a rule or a getter instead, or set output: 'instance'.",
);
const AMBIGUOUS_NAME = new Problem(
  'ambiguous_name',
  "The serializer sends this field under the name in @Expose({ name }), while @MapTo reads it by that name and sends it under its own. Set classTransformer: { replaces: 'serializer' } to keep the serializer's key, or mark the @Expose toClassOnly.",
);
const INPUT_TRANSFORM_SKIPPED = new Problem(
  'skipped_transform',
  "The serializer's option `type` runs this field's toClassOnly @Transform, and @MapTo does not. Set classTransformer: { replaces: 'plainToInstance' } to run it, or remove `type` if it is for requests only.",
);
const OR_AS_SERIALIZER = "or set classTransformer: { replaces: 'serializer' } for the route.";
const GETTER_LOST = new Problem(
  'ignored_option',
  `The serializer sends this getter or method, and replaces: 'plainToInstance' does not. Mark its @Expose toPlainOnly, ${OR_AS_SERIALIZER}`,
);
const KEY_LOST = new Problem(
  'ambiguous_name',
  `The serializer sends this field under the name in @Expose({ name }), while replaces: 'plainToInstance' sends it under its own. Mark the @Expose toPlainOnly or toClassOnly, ${OR_AS_SERIALIZER}`,
);
const TAG_LOST = new Problem(
  'ignored_option',
  `The serializer writes the discriminator's tag, and replaces: 'plainToInstance' drops it. Set keepDiscriminatorProperty in its @Type, ${OR_AS_SERIALIZER}`,
);

function ownToJson({ destination: type }: ObjectPlan): MappingIssue[] {
  const isSkipped = 'toJSON' in type.prototype && !serializesItself(type);
  return isSkipped ? [TO_JSON_SKIPPED.at(nameOf(type))] : [];
}

/** A `toJSON` that only calls `instanceToPlain` is no loss, as plain output does that work itself. */
export function skippedToJson(target: MappedTarget): Iterable<MappingIssue> {
  return target.isPlain ? target.gather(ownToJson) : [];
}

function hasTwoWayName({ declared: { facts, name, decorated } }: SentField): boolean {
  return (
    !decorated &&
    facts.transformer.exposes.some((expose) => isTwoWay(expose) && (expose.name ?? name) !== name)
  );
}

/** `plainToInstance` stands for that call alone, while a serializer after it did more. */
function* lostWithSerializer(
  { destination, fields }: ObjectPlan,
  reader: PlanReader,
): Iterable<MappingIssue> {
  for (const { name, key, sent, read } of fields) {
    const declared = reader.modelOf(destination).field(name);
    if (declared.decorated || declared.facts.transformer.excluded) continue;
    const path = `${nameOf(destination)}.${name}`;
    const { exposes, type } = declared.facts.transformer;
    const twoWay = exposes.length > 0 && isTwoWay(exposes[0]) ? exposes[0] : undefined;
    if (twoWay && !sent && read.kind === 'none' && read.reason === 'getter')
      yield GETTER_LOST.at(path);
    if (sent && (twoWay?.name ?? key) !== key) yield KEY_LOST.at(path);
    if (sent && type?.options?.discriminator && !type.options.keepDiscriminatorProperty)
      yield TAG_LOST.at(path);
  }
}

function* plainWarnings(target: MappedTarget): Iterable<MappingIssue> {
  const { route, replaces, graph, node } = target;
  const { outside, inside, options } = route.serializers;
  const hasSerializer = outside.length + inside.length > 0;
  const fillsType = hasSerializer && options.type !== undefined && inside.length === 0;
  if (hasSerializer && replaces === 'plainToInstance') yield* target.gather(lostWithSerializer);
  function* ofFields(plan: ObjectPlan, reader: PlanReader): Iterable<MappingIssue> {
    if (!hasSerializer && !serializesItself(plan.destination)) return;
    for (const field of sentFields(reader, [plan])) {
      if (!replaces && hasTwoWayName(field)) yield AMBIGUOUS_NAME.at(field.path);
      const isInputOnly = hasInputTransform(field) && !hasOutputTransform(field);
      // The planner names the transform itself, unless it takes it to be meant for requests.
      const isUnnamed = replaces
        ? replaces === 'serializer'
        : field.declared.facts.sources.includes('validator');
      if (isInputOnly && fillsType && isUnnamed) yield INPUT_TRANSFORM_SKIPPED.at(field.path);
    }
  }
  yield* graph.gather(node, ofFields, `plain output ${replaces} ${hasSerializer} ${fillsType}`);
}

function isRenamed({ plan: { name, key } }: SentField): boolean {
  return key !== name;
}

function isRenamedBeyondExpose(field: SentField): boolean {
  return isRenamed(field) && field.declared.facts.transformer.exposes[0]?.name !== field.plan.key;
}

function needsSerializer(field: SentField): boolean {
  return hasOutputTransform(field) || isExposedMethod(field);
}

function* instanceWarnings(target: MappedTarget): Iterable<MappingIssue> {
  const { route, replaces, reader, graph, node } = target;
  const isSerialized = route.serializers.outside.length > 0;
  const isGraphql = route.transport === 'graphql';
  const why =
    route.serializers.inside.length > 0
      ? 'after its serializer has run, since that is written above @MapTo'
      : 'with no serializer outside it';
  const losesKey = isSerialized ? isRenamedBeyondExpose : isRenamed;
  // A GraphQL schema has names of its own.
  if (!isGraphql && target.hasField(losesKey)) {
    const lostIn = (plan: ObjectPlan): SentField[] => sentFields(reader, [plan]).filter(losesKey);
    const [renamed] = lostIn(graph.find(node, (plan) => lostIn(plan).length > 0) as ObjectPlan);
    const message = `Instances keep their fields' own names, so ${renamed.path} is not sent as '${renamed.plan.key}'. Set output: 'plain' in its @MapTo.`;
    yield { path: route.name, code: 'ignored_option', message };
  }
  for (const field of isSerialized ? [] : target.fieldsWhere(needsSerializer)) {
    // GraphQL reads an instance field by field: it calls methods, and never `toJSON`.
    const isLeftToUser = !isGraphql && 'toJSON' in field.owner.prototype;
    const ranOnInput = replaces === 'plainToInstance' && hasInputTransform(field);
    const skipped =
      hasOutputTransform(field) && !ranOnInput
        ? 'its @Transform'
        : !isGraphql && isExposedMethod(field) && 'this exposed method';
    if (skipped && !isLeftToUser) {
      const message = `${route.name} sends instances ${why}, so ${skipped} will not run. Set output: 'plain' in its @MapTo.`;
      yield { path: field.path, code: 'skipped_transform', message };
    }
  }
}

export function outputWarnings(target: MappedTarget): Iterable<MappingIssue> {
  return target.isPlain ? plainWarnings(target) : instanceWarnings(target);
}
