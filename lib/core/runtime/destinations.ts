import { keepsOwnState, unwrapToEdit } from '../interop/orm/orm-wrappers.js';
import { expected, type Problem } from '../issues/problem.js';
import { type Class, instantiate } from '../values/class.js';
import { type Fields, isList, isMap, isObject, isThenable } from '../values/kinds.js';
import { isAtom } from '../values/value-objects.js';

export const LAZY_DESTINATION: Problem = expected(
  'a loaded value in the destination, not a promise',
  'Await the lazy relation and update it by itself.',
  'not_loaded',
);

/** A save would take initial values for data, and write them over the stored row. */
export function dropInitialValues(instance: Fields): Fields {
  if (keepsOwnState(instance)) return instance;
  for (const key of Object.keys(instance))
    if (typeof instance[key] !== 'function') delete instance[key];
  return instance;
}

export function createBlank(type: Class): Fields {
  return dropInitialValues(instantiate(type));
}

/** The object to update in place, or null when what is there cannot be. */
export function updatable(current: unknown): Fields | null {
  const object = unwrapToEdit(current);
  return isObject(object) &&
    !(isThenable(object) || isList(object) || isMap(object) || isAtom(object))
    ? object
    : null;
}

/** Gives a DTO the keys of its source that are no fields, for its getters and transforms to read. */
export function copyOtherKeys(
  source: Fields,
  destination: Fields,
  fields: ReadonlySet<string>,
): void {
  const prototype = Object.getPrototypeOf(destination) ?? {};
  for (const key of Object.keys(source)) {
    if (fields.has(key) || key in prototype || key === '__proto__') continue;
    const value = source[key];
    if (typeof value !== 'function') destination[key] = value;
  }
}
