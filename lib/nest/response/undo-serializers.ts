import {
  type Class,
  classOf,
  extendsClass,
  type Fields,
  isList,
  isMap,
  isObject,
  isPlainObject,
} from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import { hasOutputTransform, isExposedMethod, sentFields } from '../routes/mapped-target.js';
import type { Serializers } from '../routes/serializers.js';
import { rememberInputs, unserialized, withInputs } from './serializer-bridge.js';

/** The keys and values that a serializer finds. A getter is not run again. */
function partsOf(input: object): Iterable<readonly [unknown, unknown]> {
  if (isMap(input)) return input;
  if (Array.isArray(input) || input instanceof Set) return [...input].entries();
  return Object.entries(Object.getOwnPropertyDescriptors(input)).map(([key, { value }]) => [
    key,
    value,
  ]);
}

/** A serializer's output has lost its entities' classes, and with them their `@MapIgnore`. */
function dropIgnored(reader: PlanReader, input: unknown, output: unknown): void {
  if (!isObject(input) || !(Array.isArray(output) || isPlainObject(output)) || input === output)
    return;
  const parts = output as Fields;
  const type = classOf(input);
  const model = type === Object || isList(input) || isMap(input) ? undefined : reader.modelOf(type);
  const keyOf = (name: string): string =>
    model?.fields.get(name)?.facts.transformer.exposes[0]?.name ?? name;
  for (const { name, ignored } of model?.declarations ?? []) if (ignored) delete parts[keyOf(name)];
  for (const [name, part] of partsOf(input))
    if (isObject(part)) dropIgnored(reader, part, parts[keyOf(String(name))]);
}

/**
 * Undoes the work of the serializers inside a route, where they applied the target's own decorators,
 * which the mapper is about to apply. What they did by an entity's decorators stays done.
 */
export function undoSerializers(
  reader: PlanReader,
  plans: readonly ObjectPlan[],
  { inside, options }: Serializers,
  replacesLibrary: boolean,
): (data: unknown) => unknown {
  for (const serializer of inside) rememberInputs(serializer);
  const classes = plans.map(({ destination }) => destination).filter((type) => type !== Object);
  const wouldRunTwice =
    replacesLibrary ||
    sentFields(reader, plans).some((field) => hasOutputTransform(field) || isExposedMethod(field));
  // With `type`, a row of any class is serialized as that class.
  const takesRows =
    wouldRunTwice &&
    typeof options.type === 'function' &&
    classes.some((type) => extendsClass(type, options.type as Class));
  const isWanted = (input: object): boolean =>
    takesRows || classes.some((type) => input instanceof type);
  return (data) => {
    withInputs(data, (input, output) => dropIgnored(reader, input, output));
    return unserialized(data, isWanted);
  };
}
