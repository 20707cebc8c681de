import { isModelClass, itemOf } from '../../declarations/target-kinds.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import type { Step } from '../../plan/plan.js';
import { type Class, extendsClass } from '../../values/class.js';
import type { PlanningContext } from '../planning-context.js';

/**
 * What becomes of an entity's field, given the classes that were converted one way into the DTO's
 * value: it is not mapped back, or where its type is unknown, an update looks at what it holds.
 */
export function guardOneWay(
  { registry, models }: PlanningContext,
  field: ClassField,
  target: unknown,
  types: readonly Class<unknown>[],
): 'not mapped back' | Step | undefined {
  if (types.length === 0) return undefined;
  const own = itemOf(target) ?? target ?? reflectedTypeOf(field);
  if (own === undefined || own === Object || own === Array) {
    const classes = types.filter(isModelClass);
    const mayHoldOne =
      classes.length > 0 && !models.look(field.owner).scalarKeys.includes(field.name);
    return mayHoldOne ? { kind: 'spare', classes } : undefined;
  }
  if (types.includes(own as Class)) return 'not mapped back';
  // A subclass may have a converter of its own that gives it back.
  const inherits = isModelClass(own) && types.some((type) => extendsClass(own, type as Class));
  return inherits && registry.convertersTo(own).length === 0 ? 'not mapped back' : undefined;
}
