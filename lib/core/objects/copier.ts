import { readKey } from '../access/read-key.js';
import { assign } from '../access/undo.js';
import { ancestry, classOf, instantiate, isPlainObject } from '../values/class.js';
import { type Fields, isDate, isMap, isObject, isSet } from '../values/kinds.js';
import type { Segment } from '../values/path.js';
import { isWrappedDate } from '../values/time-values.js';
import { hasFields, isSealed, stateKeys, type Walk } from './walk.js';

/** An empty object of the same class. Its constructor runs, for private fields, if it takes nothing. */
export function emptyLike(value: object): Fields {
  if (isMap(value)) return new Map() as unknown as Fields;
  const type = classOf(value);
  if (isPlainObject(value) || ancestry(type).some((link) => link.length > 0)) {
    return Object.create(Object.getPrototypeOf(value)) as Fields;
  }
  const empty = instantiate(type);
  for (const key of Object.keys(empty)) if (!Object.hasOwn(value, key)) delete empty[key];
  return empty;
}

export function keysToCopy(value: object): Segment[] {
  // Not even as an own key: a later `Object.assign` of the result would change a prototype.
  return isMap(value)
    ? ([...value.keys()] as Segment[])
    : stateKeys(value).filter((key) => key !== '__proto__');
}

/** Makes deep copies that keep classes, cycles and shared objects. */
export class Copier {
  /** Objects that are being merged, each with its merged form, which is what points back at it must get. */
  readonly open: Map<object, object> = new Map();
  readonly #copies = new Map<object, unknown>();

  constructor(private readonly walk: Walk) {}

  copy(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (isDate(value)) return new Date(value.getTime());
    // A Moment is changed in place, so a shared one would tie the copy to the original.
    if (isWrappedDate(value)) return (value as { clone(): unknown }).clone();
    const known = this.open.get(value) ?? this.#copies.get(value);
    if (known !== undefined) return known;
    if (Array.isArray(value) || isSet(value)) return this.#copyItems(value);
    if (!isMap(value) && (!hasFields(value) || isSealed(value))) return value;
    this.walk.countObject();
    const copy = emptyLike(value);
    this.#copies.set(value, copy);
    for (const key of keysToCopy(value)) this.copyKey(value, copy, key);
    return copy;
  }

  copyKey(from: Fields, to: Fields, key: Segment): void {
    const isFunction = !isMap(from) && typeof from[key] === 'function';
    // A method that the constructor has just bound to the copy stays.
    if (isFunction && Object.hasOwn(to, key)) return;
    this.walk.at(key, () =>
      assign(to, key, isFunction ? from[key] : this.copy(readKey(from, key)), undefined),
    );
  }

  #copyItems(items: unknown[] | Set<unknown>): unknown {
    this.walk.countObject();
    const copy = isSet(items) ? new Set<unknown>() : ([] as unknown[]);
    this.#copies.set(items, copy);
    for (const [index, item] of [...items].entries()) {
      const copied = this.walk.at(index, () => this.copy(item));
      if (Array.isArray(copy)) copy.push(copied);
      else copy.add(copied);
    }
    return copy;
  }
}
