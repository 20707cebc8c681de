import { expected, type Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import { type Fields, isObject } from '../../values/kinds.js';
import { isMikroCollection, isMikroEntity, isMikroReference } from './mikro-entity.js';
import {
  isDocument,
  isDocumentMachinery,
  isNestedView,
  leanValue,
  viewedValue,
} from './mongoose-documents.js';
import { isSequelizeBookkeeping, isSequelizeModel } from './sequelize-entity.js';

// How the values of all ORMs are read. Each read passes here, so these ask by shape and look up nothing.

export {
  isDocumentMachinery as isMachinery,
  isMikroCollection as isOrmCollection,
  isMikroReference as isReference,
  isNestedView,
  leanValue as unwrapNestedView,
};

/** Keys that an object has if it may stand for another value. Generated code tests them inline. */
export const WRAPPER_MARKS: readonly string[] = ['unwrap', '$__isNested'];

export const NOT_LOADED: Problem = expected(
  'a loaded collection',
  'Load it in the query (populate), or leave the field out with `omit` or `groups`.',
  'not_loaded',
);

/** What a wrapper stands for. */
export function unwrapReference(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isMikroReference(value)) return value.unwrap();
  return isNestedView(value) ? viewedValue(value) : value;
}

/** The same for an update. A part that looks empty may only be unselected, so it is written in place. */
export function unwrapToEdit(value: unknown): unknown {
  const unwrapped = unwrapReference(value);
  return unwrapped === undefined ? value : unwrapped;
}

export function isUnloaded(value: unknown): boolean {
  return isMikroCollection(value) && !value.isInitialized();
}

/** Whether its own keys are bookkeeping, and its data is behind accessors. */
export function keepsOwnState(value: object): boolean {
  return (
    typeof (value as Fields).get === 'function' && (isSequelizeModel(value) || isDocument(value))
  );
}

/** Whether its ORM sees what is written to it, so that even a write that is taken back leaves a mark. */
export function tracksWrites(value: object): boolean {
  return keepsOwnState(value) || isMikroEntity(value as Fields);
}

export function isBookkeeping(key: string): boolean {
  return key.startsWith('$') || isSequelizeBookkeeping(key);
}

/** The prototype that the ORM's own accessors are on. They are not data. */
export function modelBaseOf(model: object): object | null {
  let base: object | null = null;
  for (let link = model; link !== null; link = Object.getPrototypeOf(link))
    if (link !== model && Object.hasOwn(link, 'get')) base = link;
  return base;
}

/**
 * Whether a key of this class's objects must be read with `readKey`, since it may be machinery.
 * All nested paths share one class, so only `readKey` can tell for each of them.
 */
export function isMachineryOf(type: Class, key: string): boolean {
  return isDocumentMachinery(type.prototype, key);
}
