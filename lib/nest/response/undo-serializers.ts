import { type Class, extendsClass } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import { hasOutputTransform, isExposedMethod, sentFields } from '../routes/mapped-target.js';
import type { Serializers } from '../routes/serializers.js';
import { rememberInputs, unserialized } from './serializer-bridge.js';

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
  return (data) => unserialized(data, isWanted);
}
