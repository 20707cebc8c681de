import { keysOf } from '../access/read-key.js';
import { MappingError } from '../issues/errors.js';
import type { Problem } from '../issues/problem.js';
import { isPlainObject } from '../values/class.js';
import { type Fields, isList, isMap, isObject, isThenable } from '../values/kinds.js';
import { DEFAULT_LIMITS, tooDeep, tooMany } from '../values/limits.js';
import { formatPath, type Segment } from '../values/path.js';
import { accessorsOf } from '../values/properties.js';
import { isWholeValue } from '../values/value-objects.js';

/** An object that is merged and compared field by field. */
export function hasFields(value: unknown): value is Fields {
  if (!isObject(value) || isThenable(value)) return false;
  return !(value instanceof RegExp || isList(value) || isMap(value) || isWholeValue(value));
}

/** An object's state. A getter with no setter only repeats it. */
export function stateKeys(value: object): string[] {
  if (isPlainObject(value)) return Object.keys(value);
  const accessors = accessorsOf(Object.getPrototypeOf(value));
  return keysOf(value).filter((key) => accessors.get(key)?.writable !== false);
}

export function keysToCompare(value: object): string[] {
  const keys = stateKeys(value);
  return keys.length > 0 ? keys : keysOf(value);
}

/** An object whose state shows only through getters, such as a value object. It cannot be copied. */
export function isSealed(value: object): boolean {
  return (
    !isPlainObject(value) &&
    !isMap(value) &&
    stateKeys(value).length === 0 &&
    keysOf(value).length > 0
  );
}

/** Keeps a walk over users' objects within the default limits, and knows where it is. */
export class Walk {
  readonly #keys: Segment[] = [];
  #objects = 0;

  at<T>(key: Segment, visit: () => T): T {
    if (this.#keys.push(key) > DEFAULT_LIMITS.maxDepth) this.fail(tooDeep(DEFAULT_LIMITS, false));
    const result = visit();
    this.#keys.pop();
    return result;
  }

  countObject(count = 1): void {
    this.#objects += count;
    if (this.#objects > DEFAULT_LIMITS.maxObjects) this.fail(tooMany(DEFAULT_LIMITS, false));
  }

  fail(problem: Problem): never {
    throw new MappingError([problem.at(formatPath(this.#keys))]);
  }
}

/** Remembers a value for each pair of objects, which is what ends a walk over two cyclic graphs. */
export class PairMap<V> {
  readonly #first = new Map<object, { right: object; value: V; others?: Map<object, V> }>();

  get(left: object, right: object): V | undefined {
    const entry = this.#first.get(left);
    return entry?.right === right ? entry.value : entry?.others?.get(right);
  }

  set(left: object, right: object, value: V): void {
    const entry = this.#first.get(left);
    if (entry === undefined) this.#first.set(left, { right, value });
    else (entry.others ??= new Map()).set(right, value);
  }
}
