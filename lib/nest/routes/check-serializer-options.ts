import { ClassSerializerInterceptor } from '@nestjs/common';
import {
  type Class,
  extendsClass,
  isNil,
  lenient,
  nameOf,
  Problem,
} from '../../core/door/helpers.js';
import { type ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import {
  hasInputTransform,
  hasOutputTransform,
  isTransformedAtTimes,
  type MappedTarget,
  type SentField,
} from './mapped-target.js';
import { PlanGraph } from './plan-graph.js';
import { asCallOption } from './serializers.js';

/** Gives the fix, if leaving the option out would change this route's response. */
type Verdict = (value: unknown, target: MappedTarget) => string | false;

function isRecursive(plan: ObjectPlan, reader: PlanReader): boolean {
  return PlanGraph.of(reader).isInCycle(plan);
}

function hasInitialValue({ plan }: SentField): boolean {
  return plan.hasInitialValue;
}

function hasTransform(field: SentField): boolean {
  return hasOutputTransform(field) || hasInputTransform(field);
}

function hasGroups({ plan }: SentField): boolean {
  return plan.groups.length > 0;
}

function isGated({ plan }: SentField): boolean {
  return plan.groups.length + plan.versions.length > 0;
}

function isChangedBySerializer(field: SentField): boolean {
  return field.plan.key !== field.plan.name || hasOutputTransform(field);
}

/** Both options say what a class's initial values become when a source lacks the field. */
function aboutInitialValues(isSet: boolean, target: MappedTarget): string | false {
  return (
    isSet &&
    target.replaces === 'plainToInstance' &&
    target.hasField(hasInitialValue) &&
    'Give those fields a `default` with @MapField, and remove the option.'
  );
}

const noEffect: Verdict = () => false;
const invalid: Verdict = () =>
  'Its value is not of the type that class-transformer declares. Correct it.';

/** Every option of class-transformer 0.5 and of Nest's serializers. */
const VERDICTS: Readonly<Record<string, Verdict>> = {
  groups: invalid,
  version: invalid,
  strategy: invalid,
  excludePrefixes: invalid,
  excludeExtraneousValues: invalid,
  enableImplicitConversion: invalid,
  type: (type, { graph, node, route }) =>
    route.serializers.inside.length === 0 &&
    !graph.find(node, ({ destination }) => extendsClass(destination, type as Class)) &&
    `The response has the fields of @MapTo's target, not of ${nameOf(type as Class)}. Make that class the target, or remove the option.`,
  ignoreDecorators: (isOn) =>
    isOn === true &&
    "The target's decorators still hold. Map to a class without them, and remove the option.",
  targetMaps: (maps) =>
    Array.isArray(maps) &&
    maps.length > 0 &&
    'Name each nested class with @Type or @MapField, and remove the option.',
  enableCircularCheck: (isOn, target) =>
    isOn === true &&
    target.some(isRecursive) &&
    'An object that is met again inside itself is not left out here, but keeps its scalar fields. If that will do, remove the option.',
  exposeDefaultValues: (isOn, target) => aboutInitialValues(isOn === true, target),
  exposeUnsetFields: (isOn, target) => aboutInitialValues(isOn === false, target),
  transformerPackage: noEffect,
  // These belong to StandardSchemaSerializerInterceptor, which runs as it did.
  schema: noEffect,
  validateOptions: noEffect,
};

/** class-transformer hands an option that it does not know to each transform. */
const forTransforms: Verdict = (_, target) =>
  target.hasField(hasTransform) &&
  'A @Transform will not find it in `options`. Pass it as `context` to a `convert`, and remove the option.';

/** The methods in which a subclass can choose options for each request. */
const CHOOSING_METHODS = ['intercept', 'getContextOptions', 'serialize', 'transformToPlain'];

const GROUPS_UNSEEN = new Problem(
  'ignored_option',
  '@MapTo cannot see groups that this serializer chooses for a request. Return them from the root option `perRequest`.',
);
const OPTIONS_UNSEEN = new Problem(
  'serializer_subclass',
  "This subclass may choose the serializer's options for each request, and @MapTo cannot see them. Return them from the root option `perRequest`: `groups`, `version`, and the others under `classTransformer`.",
);

function overrides({ prototype }: Class, method: string): boolean {
  return (
    Reflect.get(prototype, method) !== Reflect.get(ClassSerializerInterceptor.prototype, method)
  );
}

function unseenOptions(target: MappedTarget, type: Class, stillApply: boolean): Problem | false {
  if (target.hasPerRequest || !CHOOSING_METHODS.some((name) => overrides(type, name))) return false;
  if (target.hasField(hasGroups)) return GROUPS_UNSEEN;
  // The other methods are as often overridden to wrap the response, so they count only where groups or versions do.
  const matters =
    overrides(type, 'getContextOptions') ||
    target.hasField(isGated) ||
    target.hasField(isTransformedAtTimes);
  return matters && !stillApply && OPTIONS_UNSEEN;
}

/** `@TransformInstanceToPlain` and its two siblings leave no metadata, only a wrapper. A minifier keeps these parts of it. */
const METHOD_WRAPPER =
  /\.apply\(this,.*\.then\(.*\.(instanceToPlain|instanceToInstance|plainToInstance)\(.*\.\1\(/s;

/** Such a decorator's options are out of sight, and the mapper applies the target's decorators after it. */
export function* ignoredMethodDecorator(target: MappedTarget): Iterable<MappingIssue> {
  const { name: path, handler } = target.route;
  const text = String(handler);
  const call = METHOD_WRAPPER.exec(text)?.[1];
  if (call === undefined) return;
  const isChangedTwice = call === 'instanceToPlain' && target.hasField(isChangedBySerializer);
  if (!isChangedTwice && !target.hasField(isGated)) return;
  const decorator = `@Transform${call[0].toUpperCase()}${call.slice(1)}`;
  const replaces = call === 'plainToInstance' ? call : 'serializer';
  const message = `@MapTo cannot see the options of ${decorator}, and applies the target's decorators a second time. Remove it, and give @MapTo its options with classTransformer: { replaces: '${replaces}' }.`;
  const warning: MappingIssue = { path, code: 'ignored_option', message };
  // `strict: true` covers only the wrapper as the package ships it.
  yield text.includes('classTransformer.') ? warning : lenient(warning);
}

export function* ignoredSerializerOptions(target: MappedTarget): Iterable<MappingIssue> {
  const { name: path, serializers } = target.route;
  // With instances, a serializer outside does its own work, by all its options.
  const stillApply = !target.isPlain && serializers.outside.length > 0;
  for (const [name, value] of stillApply ? [] : Object.entries(serializers.options)) {
    if (isNil(value) || asCallOption(name, value) !== undefined) continue;
    const fix = (Object.hasOwn(VERDICTS, name) ? VERDICTS[name] : forTransforms)(value, target);
    const message = `@MapTo does not follow the serializer's option \`${name}\`. ${fix}`;
    if (fix) yield { path, code: 'ignored_option', message };
  }
  for (const { type } of [...serializers.outside, ...serializers.inside]) {
    const problem = unseenOptions(target, type, stillApply);
    if (problem) yield problem.at(nameOf(type));
  }
}
