import {
  isBookkeeping,
  isMachinery,
  isNestedView,
  isOrmCollection,
  isReference,
  isUnloaded,
  keepsOwnState,
  modelBaseOf,
  NOT_LOADED,
} from '../interop/orm/orm-wrappers.js';
import { ProblemError } from '../issues/problem.js';
import { isPlainObject } from '../values/class.js';
import {
  type Fields,
  isBinary,
  isList,
  isMap,
  isNil,
  isObject,
  isThenable,
} from '../values/kinds.js';
import type { Path, Segment } from '../values/path.js';
import { accessorsOf, findProperty, NO_ACCESSORS } from '../values/properties.js';
import { isAtom, isIdentifier } from '../values/value-objects.js';
import { afterwards } from './no-loading.js';

/** The names that a source offers, found without reading any value. */
export function keysOf(source: object): string[] {
  if (isMap(source)) return [...source.keys()].filter((key) => typeof key === 'string');
  const keys = new Set<string>();
  const isModel = keepsOwnState(source);
  if (isModel) {
    for (const key of Object.keys(source)) if (!isBookkeeping(key)) keys.add(key);
  } else {
    for (const key in source) {
      if (!(key in Object.prototype) || findProperty(source, key) !== undefined) keys.add(key);
    }
  }
  const ormOwn = isModel ? accessorsOf(modelBaseOf(source)) : NO_ACCESSORS;
  for (const [name, accessor] of accessorsOf(Object.getPrototypeOf(source)))
    if (accessor.readable && ormOwn.get(name) !== accessor) keys.add(name);
  return [...keys];
}

const atomsByPrototype = new WeakMap<object, boolean>();

/** A URL is the one atom whose parts are all public. */
function hidesItsParts(holder: Fields): boolean {
  const prototype = Object.getPrototypeOf(holder) as object | null;
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === null)
    return false;
  let hides = atomsByPrototype.get(prototype);
  if (hides === undefined) {
    hides = !(holder instanceof URL) && isAtom(holder) && !isPlainObject(holder);
    atomsByPrototype.set(prototype, hides);
  }
  return hides;
}

/** The inside of an atom is not data: an ObjectId's `id` is its bytes, a Buffer's `buffer` a shared pool. */
function readAtom(atom: Fields, key: Segment): unknown {
  if (isIdentifier(atom)) return key === 'id' || key === '_id' ? atom : undefined;
  const isSizeOrByte = key === 'length' || key === 'byteLength' || typeof key === 'number';
  return isSizeOrByte && isBinary(atom) ? atom[key] : undefined;
}

/**
 * Whether `holder[key]` is what `readKey` gives, methods aside, for every object of the holder's
 * class. A plain object can still be a promise, as Prisma's are, which the caller must test.
 */
export function isOrdinaryRead(holder: object, key: Segment): boolean {
  if (key in Object.prototype) return false;
  if (isPlainObject(holder)) return true;
  const object = holder as Fields;
  return !(
    isMap(object) ||
    isList(object) ||
    isThenable(object) ||
    isReference(object) ||
    isOrmCollection(object) ||
    isNestedView(object) ||
    hidesItsParts(object) ||
    isMachinery(object, String(key))
  );
}

/** One step of a path. Null stays null, a promise is read when it settles, methods are no values. */
export function readKey(holder: unknown, key: Segment): unknown {
  if (!isObject(holder)) {
    if (isNil(holder)) return holder;
    return typeof holder === 'string' && key === 'length' ? holder.length : undefined;
  }
  if (isThenable(holder)) return afterwards(holder, (value) => readKey(value, key));
  if (isReference(holder)) return readKey(holder.unwrap(), key);
  if (isUnloaded(holder)) throw new ProblemError(NOT_LOADED);
  if (holder.constructor !== Object) {
    if (hidesItsParts(holder)) return readAtom(holder, key);
    if (typeof key === 'string' && isMachinery(holder, key)) return undefined;
  }
  if (key in Object.prototype && !isMap(holder) && !findProperty(holder, key)) return undefined;
  const value = isMap(holder) ? holder.get(key) : holder[key];
  return typeof value === 'function' ? undefined : value;
}

export function readPath(source: unknown, path: Path): unknown {
  let value = source;
  for (const key of path) value = readKey(value, key);
  return value;
}
