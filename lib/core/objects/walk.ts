import { MappingError } from '../issues/errors.js';
import type { Problem } from '../issues/problem.js';
import { isPlainObject } from '../values/class.js';
import { type Fields, isList, isMap, isObject, isThenable } from '../values/kinds.js';
import { DEFAULT_LIMITS, tooDeep, tooMany } from '../values/limits.js';
import { formatPath, type Segment } from '../values/path.js';
import { accessorsOf, keysOf } from '../values/properties.js';
import { isAtom } from '../values/value-objects.js';

/** An object that is merged and compared field by field. */
export function hasFields(value: unknown): value is Fields {
  if (!isObject(value) || isThenable(value)) return false;
  return !(value instanceof RegExp || isList(value) || isMap(value) || isAtom(value));
}

/** An object's state. A getter with no setter only repeats it. */
export function stateKeys(value: object): string[] {
  if (isPlainObject(value)) return Object.keys(value);
  const accessors = accessorsOf(Object.getPrototypeOf(value));
  return keysOf(value).filter((key) => accessors.get(key)?.writable !== false);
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

  get path(): string {
    return formatPath(this.#keys);
  }

  at<T>(key: Segment, visit: () => T): T {
    if (this.#keys.push(key) > DEFAULT_LIMITS.maxDepth) this.fail(tooDeep(DEFAULT_LIMITS));
    const result = visit();
    this.#keys.pop();
    return result;
  }

  countObject(): void {
    if (++this.#objects > DEFAULT_LIMITS.maxObjects) this.fail(tooMany(DEFAULT_LIMITS));
  }

  fail(problem: Problem): never {
    // These functions have no options for the limits, so the advice to raise one does not hold.
    const issue = problem.at(this.path);
    throw new MappingError([{ ...issue, message: issue.message.replace(/, or raise `\w+`/, '') }]);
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
