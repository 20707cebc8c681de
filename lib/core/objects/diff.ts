import { readKey } from '../access/read-key.js';
import { isUnloaded, unwrapReference } from '../interop/orm/orm-wrappers.js';
import { type Fields, isList, isMap, isObject, isSet } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { formatPath, type Segment } from '../values/path.js';
import { bytesOf, timeKey, unboxNumber, valueObjectText } from '../values/value-objects.js';
import { type Change, changeIn, type Part, pathsIn, Visits } from './changes.js';
import { contentKey } from './content-key.js';
import { hasFields, keysToCompare, Walk } from './walk.js';

/** One place where the two values given to `diff()` differ. */
export interface Difference {
  /** Such as `lines[2].price`. Empty when the two values differ as a whole. */
  readonly path: string;
  /** The first value at that path. Undefined if it was added. */
  readonly before: unknown;
  /** The second value at that path. Undefined if it was removed. */
  readonly after: unknown;
}

function wholeKey(value: Fields): string | undefined {
  if (value instanceof RegExp) return String(value);
  const [time, bytes] = [timeKey(value), bytesOf(value)];
  if (time !== undefined) return `time ${time}`;
  return valueObjectText(value) ?? (bytes && `bytes ${bytes.toString('hex')}`);
}

function unless(isSame: boolean, before: unknown, after: unknown): Change | undefined {
  return isSame ? undefined : { kind: 'whole', before, after };
}

class Comparison {
  /** The parts that differ, each counted once however many paths lead to it. */
  found = 0;
  readonly #visits = new Visits();

  constructor(private readonly walk: Walk) {}

  compare(left: unknown, right: unknown): Change | undefined {
    const before = unboxNumber(unwrapReference(left));
    const after = unboxNumber(unwrapReference(right));
    if (before === after || Object.is(before, after)) return undefined;
    if (!isObject(before) || !isObject(after)) return unless(false, before, after);
    if (isSet(before) && isSet(after)) return this.#compareMembers(before, after);
    if (hasFields(before) && hasFields(after)) {
      const keys = (): Set<string> => new Set([...keysToCompare(before), ...keysToCompare(after)]);
      return this.#compareParts(before, after, keys);
    }
    if (isMap(before) && isMap(after)) {
      const keys = new Set([...before.keys(), ...after.keys()]);
      if ([...keys].some(isObject)) return this.#compareMembers(before, after);
      return this.#compareParts(before, after, () => keys as Set<Segment>);
    }
    if (isList(before) && isList(after) && !isSet(before) && !isSet(after)) {
      if (isUnloaded(before) || isUnloaded(after))
        return unless(isUnloaded(before) && isUnloaded(after), before, after);
      return this.#compareParts(before, after, () =>
        Array.from({ length: Math.max([...before].length, [...after].length) }).keys(),
      );
    }
    const key = wholeKey(before);
    return unless(key !== undefined && key === wholeKey(after), before, after);
  }

  #compareParts(before: object, after: object, keys: () => Iterable<Segment>): Change | undefined {
    return this.#visits.once(before, after, () => {
      this.walk.countObject();
      const [left, right] = [before, after].map((side) =>
        isList(side) && !Array.isArray(side) ? [...side] : side,
      );
      const parts: Part[] = [];
      for (const key of keys()) {
        const [was, is] = [readKey(left, key), readKey(right, key)];
        if (was === is) continue;
        const segment = typeof key === 'number' ? key : String(key);
        const change = this.walk.at(segment, () => this.compare(was, is));
        if (change !== undefined) parts.push([segment, change]);
      }
      this.found += parts.length;
      return changeIn(parts);
    });
  }

  #compareMembers(before: Iterable<unknown>, after: Iterable<unknown>): Change | undefined {
    return this.#visits.once(before, after, () =>
      unless(this.#haveSameMembers(before, after), before, after),
    );
  }

  /** Members have no path of their own, so they are paired by a digest and then compared in full. */
  #haveSameMembers(before: Iterable<unknown>, after: Iterable<unknown>): boolean {
    const unpaired = new Map<string, unknown[]>();
    let count = 0;
    for (const member of after) {
      remember(unpaired, contentKey(member), () => []).push(member);
      count++;
    }
    for (const member of before) {
      const candidates = unpaired.get(contentKey(member)) ?? [];
      const index = candidates.findLastIndex(
        (other) => this.walk.at('*', () => this.compare(member, other)) === undefined,
      );
      if (index < 0) return false;
      candidates.splice(index, 1);
      count--;
    }
    return count === 0;
  }
}

function listInto(differences: Difference[], change: Change, path: Segment[]): void {
  if (change.kind === 'whole') {
    differences.push({ path: formatPath(path), before: change.before, after: change.after });
    return;
  }
  for (const [key, part] of change.parts) {
    path.push(key);
    listInto(differences, part, path);
    path.pop();
  }
}

export function haveSameContent(left: unknown, right: unknown): boolean {
  return new Comparison(new Walk()).compare(left, right) === undefined;
}

/**
 * Lists where two values differ, at any depth. Dates, Sets and Maps are compared by content.
 * @example diff(before, after) // [{ path: 'tenant.fullName', before: 'Ada', after: 'Ada Byron' }]
 */
export function diff(before: unknown, after: unknown): Difference[] {
  const walk = new Walk();
  const comparison = new Comparison(walk);
  const change = comparison.compare(before, after);
  const differences: Difference[] = [];
  if (change === undefined) return differences;
  // Objects that are shared at each of many levels have more paths than memory could hold.
  walk.countObject(Math.max(0, pathsIn(change) - comparison.found));
  listInto(differences, change, []);
  return differences;
}
