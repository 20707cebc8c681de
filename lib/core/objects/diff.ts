import { type Fields, isDate, isList, isMap, isObject, isSet } from '../values/kinds.js';
import { isUnloaded, unwrapReference } from '../values/orm-wrappers.js';
import type { Segment } from '../values/path.js';
import { keysOf, readKey } from '../values/properties.js';
import { contentKey } from '../values/content-key.js';
import { bytesOf, isAtom, valueObjectText } from '../values/value-objects.js';
import { hasFields, PairMap, stateKeys, Walk } from './walk.js';

export interface Difference {
  /** Such as `lines[2].price`. Empty when the two values differ as a whole. */
  readonly path: string;
  readonly before: unknown;
  readonly after: unknown;
}

function atomKey(value: Fields): string | undefined {
  if (isDate(value)) return `date ${value.getTime()}`;
  if (value instanceof RegExp) return String(value);
  return isAtom(value)
    ? (valueObjectText(value) ?? `bytes ${bytesOf(value)?.toString('hex')}`)
    : undefined;
}

function keysToCompare(value: Fields): string[] {
  const keys = stateKeys(value);
  return keys.length > 0 ? keys : keysOf(value);
}

class Comparison {
  readonly differences: Difference[] = [];
  readonly #compared = new PairMap<true>();

  constructor(private readonly walk: Walk) {}

  compare(left: unknown, right: unknown): void {
    const [before, after] = [unwrapReference(left), unwrapReference(right)];
    if (before === after || Object.is(before, after)) return;
    if (!isObject(before) || !isObject(after) || !this.#compareObjects(before, after)) {
      this.differences.push({ path: this.walk.path, before, after });
    }
  }

  /** False when the two differ as a whole, and have no parts to report. */
  #compareObjects(before: Fields, after: Fields): boolean {
    if (isSet(before) && isSet(after)) return this.#haveSameMembers(before, after);
    if (hasFields(before) && hasFields(after)) {
      this.#compareParts(
        before,
        after,
        () => new Set([...keysToCompare(before), ...keysToCompare(after)]),
      );
    } else if (isMap(before) && isMap(after)) {
      const keys = new Set([...before.keys(), ...after.keys()]);
      if ([...keys].some(isObject)) return this.#haveSameMembers(before, after);
      this.#compareParts(before, after, () => keys as Set<Segment>);
    } else if (isList(before) && isList(after) && !isSet(before) && !isSet(after)) {
      if (isUnloaded(before) || isUnloaded(after)) return isUnloaded(before) && isUnloaded(after);
      this.#compareParts(before, after, () =>
        Array.from({ length: Math.max([...before].length, [...after].length) }).keys(),
      );
    } else return atomKey(before) !== undefined && atomKey(before) === atomKey(after);
    return true;
  }

  #compareParts(before: object, after: object, keys: () => Iterable<Segment>): void {
    if (this.#compared.get(before, after)) return;
    this.#compared.set(before, after, true);
    this.walk.countObject();
    const [left, right] = [before, after].map((side) =>
      isList(side) && !Array.isArray(side) ? [...side] : side,
    );
    for (const key of keys()) {
      const [was, is] = [readKey(left, key), readKey(right, key)];
      if (was !== is)
        this.walk.at(typeof key === 'number' ? key : String(key), () => this.compare(was, is));
    }
  }

  /** Members have no path of their own, so they are paired by a digest and then compared in full. */
  #haveSameMembers(before: Iterable<unknown>, after: Iterable<unknown>): boolean {
    if (this.#compared.get(before, after)) return true;
    this.#compared.set(before, after, true);
    const unpaired = new Map<unknown, unknown[]>();
    let count = 0;
    for (const member of after) {
      const key = contentKey(member);
      unpaired
        .set(key, unpaired.get(key) ?? [])
        .get(key)
        ?.push(member);
      count++;
    }
    for (const member of before) {
      const candidates = unpaired.get(contentKey(member)) ?? [];
      const index = candidates.findLastIndex((other) => this.#areEqual(member, other));
      if (index < 0) return false;
      candidates.splice(index, 1);
      count--;
    }
    return count === 0;
  }

  #areEqual(before: unknown, after: unknown): boolean {
    const known = this.differences.length;
    this.walk.at('*', () => this.compare(before, after));
    return this.differences.splice(known).length === 0;
  }
}

/**
 * Lists where two values differ, at any depth. Dates, Sets and Maps are compared by content.
 * @example diff(before, after) // [{ path: 'tenant.fullName', before: 'Ada', after: 'Ada Byron' }]
 */
export function diff(before: unknown, after: unknown): Difference[] {
  const comparison = new Comparison(new Walk());
  comparison.compare(before, after);
  return comparison.differences;
}
