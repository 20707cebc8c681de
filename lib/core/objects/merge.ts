import type { Callback, CollectionStrategy } from '../fields/field-options.js';
import { MappingError } from '../issues/errors.js';
import { expected } from '../issues/problem.js';
import { checkOptions, COLLECTION, FLAG, FUNCTION } from '../profile/check-options.js';
import { assign, type UndoLog } from '../run/staging.js';
import { ancestry, classOf, instantiate, isPlainObject } from '../values/class.js';
import { type Fields, isDate, isMap, isNil, isObject, isSet } from '../values/kinds.js';
import type { Segment } from '../values/path.js';
import { accessorsOf, readKey } from '../values/properties.js';
import { keyOf } from '../values/value-objects.js';
import { unite } from './unite.js';
import { hasFields, PairMap, stateKeys, Walk } from './walk.js';

export interface MergeOptions {
  /** How lists and Sets are merged, at every depth. Default: `replace`. */
  readonly collection?: CollectionStrategy;
  /** Whether a null in the patch clears the value. Default: false. */
  readonly mapNull?: boolean;
  /** Further values of the patch that leave the base's alone. */
  readonly isEmpty?: Callback<[value: unknown], boolean>;
}

const CHECKS = { collection: COLLECTION, mapNull: FLAG, isEmpty: FUNCTION };
const NOT_MERGEABLE = expected(
  'two objects with fields, or two Maps',
  'To merge lists, put each in an object.',
);

/** An empty object of the same class. Its constructor runs, for private fields, if it takes nothing. */
function emptyLike(value: object): Fields {
  if (isMap(value)) return new Map() as unknown as Fields;
  const type = classOf(value);
  if (isPlainObject(value) || ancestry(type).some((link) => link.length > 0))
    return Object.create(Object.getPrototypeOf(value)) as Fields;
  const empty = instantiate(type);
  for (const key of Object.keys(empty)) if (!Object.hasOwn(value, key)) delete empty[key];
  return empty;
}

function keysToMerge(value: object): Segment[] {
  // Not even as an own key: a later `Object.assign` of the result would change a prototype.
  return isMap(value)
    ? ([...value.keys()] as Segment[])
    : stateKeys(value).filter((key) => key !== '__proto__');
}

function canMerge(base: unknown, patch: unknown): boolean {
  return isMap(base) ? isMap(patch) : hasFields(base) && hasFields(patch);
}

class Merger {
  readonly #walk = new Walk();
  readonly #copies = new Map<object, unknown>();
  readonly #merged = new PairMap<true>();

  constructor(
    private readonly options: MergeOptions,
    private readonly undo: UndoLog | undefined,
  ) {}

  copy(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (isDate(value)) return new Date(value.getTime());
    const known = this.#copies.get(value);
    if (known !== undefined) return known;
    if (Array.isArray(value) || isSet(value)) return this.#copyItems(value);
    if (!hasFields(value) && !isMap(value)) return value;
    this.#walk.countObject();
    const copy = emptyLike(value);
    this.#copies.set(value, copy);
    for (const key of keysToMerge(value)) {
      const part = readKey(value, key);
      const isMethod =
        part === undefined &&
        !isMap(value) &&
        typeof value[key] === 'function' &&
        Object.hasOwn(value, key);
      // A method that the constructor has just bound to the copy stays.
      if (!isMethod || !Object.hasOwn(copy, key))
        assign(
          copy,
          key,
          isMethod ? value[key] : this.#walk.at(key, () => this.copy(part)),
          undefined,
        );
    }
    return copy;
  }

  mergeInto(base: Fields, patch: Fields): void {
    if (this.#merged.get(base, patch) || base === patch) return;
    this.#merged.set(base, patch, true);
    this.#walk.countObject();
    // Whatever in the patch points back at this object must point at its merged form.
    if (!this.#copies.has(patch)) this.#copies.set(patch, base);
    const accessors = accessorsOf(Object.getPrototypeOf(base));
    for (const key of keysToMerge(patch)) {
      const value = readKey(patch, key);
      if (
        value === undefined ||
        (value === null ? !this.options.mapNull : this.options.isEmpty?.(value))
      )
        continue;
      const isOwnMethod = !isMap(base) && !isPlainObject(base) && typeof base[key] === 'function';
      if (isOwnMethod || (!isMap(base) && accessors.get(key as string)?.writable === false))
        continue;
      const current = readKey(base, key);
      const result = this.#walk.at(key, () => this.#combine(current, value));
      if (result !== current || value === null) assign(base, key, result, this.undo);
    }
  }

  #copyItems(items: unknown[] | Set<unknown>): unknown {
    this.#walk.countObject();
    const copy = isSet(items) ? new Set<unknown>() : ([] as unknown[]);
    this.#copies.set(items, copy);
    for (const [index, item] of [...items].entries()) {
      const copied = this.#walk.at(index, () => this.copy(item));
      if (Array.isArray(copy)) copy.push(copied);
      else copy.add(copied);
    }
    return copy;
  }

  #combine(current: unknown, value: unknown): unknown {
    if (canMerge(current, value)) {
      this.mergeInto(current as Fields, value as Fields);
      return current;
    }
    const { collection = 'replace' } = this.options;
    const areLists = [current, value].every((side) => Array.isArray(side) || isSet(side));
    if (!areLists || collection === 'replace') return this.copy(value);
    const [old, added] = [[...(current as unknown[])], [...(value as unknown[])]];
    const items = isObject(collection)
      ? this.#matchByKey(old, added, collection.key, collection.removeOrphans)
      : collection === 'union'
        ? unite(old, this.#copyItems(added) as unknown[])
        : [...old, ...(this.#copyItems(added) as unknown[])];
    return isSet(current) ? new Set(items) : items;
  }

  #matchByKey(old: unknown[], added: unknown[], key: string, removeOrphans = false): unknown[] {
    // The strategy holds for every list, also one of scalars; those are their own keys.
    const keyIn = (item: unknown): unknown => keyOf(hasFields(item) ? readKey(item, key) : item);
    const positions = new Map(old.map((item, position) => [keyIn(item), position]));
    const kept = new Set<number>();
    for (const [index, item] of added.entries()) {
      const position = (isNil(keyIn(item)) ? undefined : positions.get(keyIn(item))) ?? old.length;
      old[position] = this.#walk.at(index, () => this.#combine(old[position], item));
      positions.set(keyIn(item), position);
      kept.add(position);
    }
    return removeOrphans ? old.filter((_, position) => kept.has(position)) : old;
  }
}

function check(base: unknown, patch: unknown, options: MergeOptions): void {
  const problems = [
    ...checkOptions(options, CHECKS),
    ...(canMerge(base, patch ?? base) ? [] : [NOT_MERGEABLE]),
  ];
  if (problems.length > 0) throw new MappingError(problems.map((problem) => problem.at('')));
}

/**
 * A deep copy of `base`, of its class, with the patch's values where they are not null, undefined or empty.
 * @example merge(defaults, overrides, { collection: 'union' })
 */
export function merge<Base extends object>(
  base: Base,
  patch: object | null | undefined,
  options: MergeOptions = {},
): Base {
  check(base, patch, options);
  const copy = new Merger(options, undefined).copy(base) as Fields;
  if (!isNil(patch)) new Merger(options, undefined).mergeInto(copy, patch as Fields);
  return copy as Base;
}

/** Like `merge`, but in place. If it fails, `base` is as it was. */
export function mergeInto<Base extends object>(
  base: Base,
  patch: object | null | undefined,
  options: MergeOptions = {},
): Base {
  check(base, patch, options);
  const undo: UndoLog = [];
  try {
    if (!isNil(patch)) new Merger(options, undo).mergeInto(base as Fields, patch as Fields);
  } catch (error) {
    for (const takeBack of undo.reverse()) takeBack();
    throw error;
  }
  return base;
}
