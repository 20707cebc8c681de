import { ClassSerializerInterceptor } from '@nestjs/common';
import { type Class, extendsClass, isNil, nameOf } from '../../core/door/helpers.js';
import type { MappingIssue } from '../../core/index.js';
import {
  hasInputTransform,
  hasOutputTransform,
  type MappedTarget,
  type SentField,
} from './mapped-target.js';
import { asCallOption } from './serializers.js';

/** Gives the fix, if leaving the option out would change this route's response. */
type Verdict = (value: unknown, target: MappedTarget) => string | false;

function isRecursive({ reader, plans }: MappedTarget): boolean {
  return plans.some((plan) =>
    reader.reachableFrom(plan.fields.map(({ value }) => value)).has(plan),
  );
}

/** Both options say what a class's initial values become when a source lacks the field. */
function aboutInitialValues(isSet: boolean, target: MappedTarget): string | false {
  return (
    isSet &&
    target.replaces === 'plainToInstance' &&
    target.fields.some(({ plan }) => plan.hasInitialValue) &&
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
  type: (type, { plans, route }) =>
    route.serializers.inside.length === 0 &&
    !plans.some(({ destination }) => extendsClass(destination, type as Class)) &&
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
    isRecursive(target) &&
    'An object that is met again inside itself is not left out here, but keeps its scalar fields. If that will do, remove the option.',
  exposeDefaultValues: (isOn, target) => aboutInitialValues(isOn === true, target),
  exposeUnsetFields: (isOn, target) => aboutInitialValues(isOn === false, target),
  transformerPackage: noEffect,
  // These belong to StandardSchemaSerializerInterceptor, which runs as it did.
  schema: noEffect,
  validateOptions: noEffect,
};

/** class-transformer hands an option that it does not know to each transform. */
const forTransforms: Verdict = (_, { fields }) =>
  fields.some((field) => hasOutputTransform(field) || hasInputTransform(field)) &&
  'A @Transform will not find it in `options`. Pass it as `context` to a `convert`, and remove the option.';

/** The methods in which a subclass can choose options for each request. */
const CHOOSING_METHODS = ['intercept', 'getContextOptions', 'serialize', 'transformToPlain'];

function choosesOptions({ prototype }: Class): boolean {
  return CHOOSING_METHODS.some(
    (name) =>
      Reflect.get(prototype, name) !== Reflect.get(ClassSerializerInterceptor.prototype, name),
  );
}

/** `@TransformInstanceToPlain` and its two siblings leave no metadata, only a wrapper that makes this call. */
const METHOD_WRAPPER =
  /\bclassTransformer\.(instanceToPlain|instanceToInstance|plainToInstance)\(.*, params\)/;

/** Such a decorator's options are out of sight, and the mapper applies the target's decorators after it. */
export function* ignoredMethodDecorator({ route, fields }: MappedTarget): Iterable<MappingIssue> {
  const call = METHOD_WRAPPER.exec(String(route.handler))?.[1];
  const matters = (field: SentField): boolean => {
    const { groups, versions, key, name } = field.plan;
    return (
      groups.length + versions.length > 0 ||
      (call === 'instanceToPlain' && (key !== name || hasOutputTransform(field)))
    );
  };
  if (call === undefined || !fields.some(matters)) return;
  const decorator = `@Transform${call[0].toUpperCase()}${call.slice(1)}`;
  const replaces = call === 'plainToInstance' ? call : 'serializer';
  const message = `@MapTo cannot see the options of ${decorator}, and applies the target's decorators a second time. Remove it, and give @MapTo its options with classTransformer: { replaces: '${replaces}' }.`;
  yield { path: route.name, code: 'ignored_option', message };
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
  if (target.hasPerRequest || !target.fields.some(({ plan }) => plan.groups.length > 0)) return;
  for (const { type } of [...serializers.outside, ...serializers.inside]) {
    const message =
      '@MapTo cannot see groups that this serializer chooses for a request. Return them from the root option `perRequest`.';
    if (choosesOptions(type)) yield { path: nameOf(type), code: 'ignored_option', message };
  }
}
