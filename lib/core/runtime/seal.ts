import type { FieldPlan, ObjectPlan } from '../plan/plan.js';
import { type Fields, isObject } from '../values/kinds.js';
import { findProperty } from '../values/properties.js';

/** `values` and `passed` follow the order of the fields that the function was made for. */
export type Sealer = (
  instance: Fields,
  values: readonly unknown[],
  passed: readonly unknown[],
) => object;

type Changes = Map<string, PropertyDescriptor>;

const EDITABLE = { writable: true, configurable: true };
const CLEARED: PropertyDescriptor = { ...EDITABLE, value: undefined, enumerable: false };

/** A list goes through its target item by item, and so comes back as a new array. */
function isUnchanged(value: unknown, old: unknown): boolean {
  if (Object.is(value, old)) return true;
  if (!Array.isArray(value) || !Array.isArray(old)) return false;
  return value.length === old.length && value.every((item, index) => isUnchanged(item, old[index]));
}

/** A copy that may be changed. It has no `#private` state, so it is made only when there is no other way. */
export function editableCopy(instance: object): Fields {
  const copy: Fields = Object.create(Object.getPrototypeOf(instance));
  for (const [key, found] of Object.entries(Object.getOwnPropertyDescriptors(instance)))
    Object.defineProperty(
      copy,
      key,
      'value' in found ? { ...found, ...EDITABLE } : { ...found, configurable: true },
    );
  return copy;
}

function apply(instance: Fields, changes: Changes): object {
  for (const [key, change] of changes)
    if (!Reflect.defineProperty(instance, key, change))
      return apply(editableCopy(instance), changes);
  return instance;
}

/** Whether sealing reads the field. A getter that gives a scalar is left for the serializer to call, once. */
export function isReadToSeal({ read, write, value }: FieldPlan): boolean {
  const isScalar = value.kind === 'scalar' || value.kind === 'enum';
  return read.kind !== 'method' && !(isScalar && write === 'none');
}

/** Makes an instance of a response show only what its plan sends. What its own getters may need stays readable. */
export function sealerOf(plan: ObjectPlan, sent: readonly FieldPlan[]): Sealer {
  const names = new Set(sent.map(({ name }) => name));
  const alwaysCleared = plan.fields.filter(
    ({ name, isReadByName }) => isReadByName && !names.has(name),
  );
  return (instance, values, passed) => {
    const changes: Changes = new Map();
    for (const key of Object.keys(instance))
      if (!names.has(key) && instance[key] !== undefined) changes.set(key, { enumerable: false });
    const clear = ({ name }: FieldPlan): void => {
      const found = findProperty(instance, name);
      if (found?.get !== undefined || found?.value !== undefined) changes.set(name, CLEARED);
    };
    alwaysCleared.forEach(clear);
    for (const [index, field] of sent.entries()) {
      if (!passed[index]) clear(field);
      else if (isReadToSeal(field)) {
        const value = values[index];
        const own = Object.getOwnPropertyDescriptor(instance, field.name);
        const isRight = own && 'value' in own ? isUnchanged(value, own.value) : !isObject(value);
        if (!isRight)
          changes.set(field.name, { ...EDITABLE, value, enumerable: own?.enumerable ?? false });
      }
    }
    return apply(instance, changes);
  };
}
