import { readKey } from '../access/read-key.js';
import { assign, type UndoLog } from '../access/undo.js';
import type { Callback, CollectionStrategy } from '../declarations/field-options.js';
import { refuseAny } from '../issues/errors.js';
import { expected, Problem } from '../issues/problem.js';
import { checkOptions, COLLECTION, FLAG, FUNCTION } from '../profile/check-options.js';
import { isPlainObject } from '../values/class.js';
import { type Fields, isMap, isNil, isObject, isSet } from '../values/kinds.js';
import type { Segment } from '../values/path.js';
import { findProperty } from '../values/properties.js';
import { keyOf } from '../values/value-objects.js';
import { Copier, emptyLike, keysToCopy } from './copier.js';
import { REPEATED_KEY, UNKNOWN_KEY } from './item-keys.js';
import { unite } from './unite.js';
import { hasFields, isSealed, PairMap, Walk } from './walk.js';

/** Options for `merge()` and `mergeInto()`. */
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

function canMerge(base: unknown, patch: unknown): boolean {
  return isMap(base)
    ? isMap(patch)
    : hasFields(base) && hasFields(patch) && !isSealed(base) && !isSealed(patch);
}

/** A class's methods and computed getters are not a patch's to replace. */
function isWritable(base: Fields, key: Segment): boolean {
  if (isMap(base) || isPlainObject(base)) return true;
  const found = findProperty(base, key);
  return (
    found === undefined ||
    ('value' in found ? typeof found.value !== 'function' : found.set !== undefined)
  );
}

type ByKey = Extract<CollectionStrategy, object> & { readonly unknown?: string };

function isArrayOrSet(value: unknown): value is unknown[] | Set<unknown> {
  return Array.isArray(value) || isSet(value);
}

/** The strategy holds for every list, also one of scalars; those are their own keys. */
function keyIn(item: unknown, key: string): unknown {
  return keyOf(hasFields(item) ? readKey(item, key) : item);
}

class Merger {
  readonly #walk = new Walk();
  readonly #copier = new Copier(this.#walk);
  readonly #merged = new PairMap<Fields>();

  /** With an undo log, the base is changed in place. */
  constructor(
    private readonly options: MergeOptions,
    private readonly undo: UndoLog | undefined,
  ) {}

  merge(base: Fields, patch: Fields): Fields {
    const known = this.#merged.get(base, patch);
    if (known !== undefined) return known;
    this.#walk.countObject();
    const result = this.undo ? base : emptyLike(base);
    this.#merged.set(base, patch, result);
    const opened = [base, patch].filter((side) => !this.#copier.open.has(side));
    for (const side of opened) this.#copier.open.set(side, result);

    const winning = new Set(
      keysToCopy(patch).filter((key) => this.#wins(readKey(patch, key)) && isWritable(base, key)),
    );
    for (const key of this.undo ? winning : new Set([...keysToCopy(base), ...winning])) {
      if (winning.has(key))
        this.#walk.at(key, () => this.#write(result, key, readKey(base, key), readKey(patch, key)));
      else this.#copier.copyKey(base, result, key);
    }
    for (const side of opened) this.#copier.open.delete(side);
    return result;
  }

  #wins(value: unknown): boolean {
    return value === null
      ? this.options.mapNull === true
      : value !== undefined && !this.options.isEmpty?.(value);
  }

  #write(holder: Fields, key: Segment, current: unknown, value: unknown): void {
    const combined = this.#combine(current, value);
    try {
      if (!this.undo || combined !== current) assign(holder, key, combined, this.undo);
    } catch (error) {
      this.#walk.fail(
        new Problem('write_failed', 'The value could not be written. See the cause.', error),
      );
    }
  }

  #combine(current: unknown, value: unknown): unknown {
    if (canMerge(current, value)) return this.merge(current as Fields, value as Fields);
    const { collection = 'replace' } = this.options;
    const areLists = isArrayOrSet(current) && isArrayOrSet(value);
    if (isObject(collection) && isArrayOrSet(value))
      this.#checkKeys(areLists ? [...current] : [], [...value], collection);
    if (!areLists || collection === 'replace') return this.#copier.copy(value);
    const [old, added] = [[...current], [...value]];
    let items: unknown[];
    if (isObject(collection))
      items = this.#matchByKey(old, added, collection.key, collection.removeOrphans);
    else {
      const [kept, copied] = [
        old.map((item) => this.#keep(item)),
        this.#copier.copy(added) as unknown[],
      ];
      items = collection === 'union' ? unite(kept, copied) : [...kept, ...copied];
    }
    return isSet(current) ? new Set(items) : items;
  }

  #keep(item: unknown): unknown {
    return this.undo ? item : this.#copier.copy(item);
  }

  #checkKeys(old: unknown[], added: unknown[], { key, unknown }: ByKey): void {
    const known = new Set(unknown === 'refuse' ? old.map((item) => keyIn(item, key)) : []);
    const seen = new Set<unknown>();
    for (const [index, item] of added.entries()) {
      const itemKey = hasFields(item) ? keyIn(item, key) : undefined;
      if (isNil(itemKey)) continue;
      const isUnknown = unknown === 'refuse' && !known.has(itemKey);
      if (isUnknown || seen.has(itemKey))
        this.#walk.at(index, () => this.#walk.fail(isUnknown ? UNKNOWN_KEY : REPEATED_KEY));
      seen.add(itemKey);
    }
  }

  #matchByKey(items: unknown[], added: unknown[], key: string, removeOrphans = false): unknown[] {
    const positions = new Map(items.map((item, position) => [keyIn(item, key), position]));
    const matched = new Set<number>();
    for (const [index, item] of added.entries()) {
      const position =
        (isNil(keyIn(item, key)) ? undefined : positions.get(keyIn(item, key))) ?? items.length;
      items[position] = this.#walk.at(index, () => this.#combine(items[position], item));
      positions.set(keyIn(item, key), position);
      matched.add(position);
    }
    if (removeOrphans) return items.filter((_, position) => matched.has(position));
    return items.map((item, position) => (matched.has(position) ? item : this.#keep(item)));
  }
}

function mergeWith(
  base: object,
  patch: object | null | undefined,
  options: MergeOptions,
  undo?: UndoLog,
): unknown {
  const problems = [
    ...checkOptions(options, CHECKS),
    ...(canMerge(base, patch ?? base) ? [] : [NOT_MERGEABLE]),
  ];
  refuseAny(problems);
  return new Merger(options, undo).merge(base as Fields, (patch ?? {}) as Fields);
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
  return mergeWith(base, patch, options) as Base;
}

/** Like `merge`, but in place. If it fails, `base` is as it was. */
export function mergeInto<Base extends object>(
  base: Base,
  patch: object | null | undefined,
  options: MergeOptions = {},
): Base {
  const undo: UndoLog = [];
  try {
    mergeWith(base, patch, options, undo);
  } catch (error) {
    for (const takeBack of undo.reverse()) takeBack();
    throw error;
  }
  return base;
}
