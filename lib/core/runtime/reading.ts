import { afterwards } from '../access/no-loading.js';
import { isOrdinaryRead, keysOf, readKey } from '../access/read-key.js';
import { isIgnoredBy } from '../declarations/field-declarations.js';
import { declaringClassOf } from '../interop/orm/entities.js';
import { isUnloaded, unwrapReference } from '../interop/orm/orm-wrappers.js';
import { type Candidate, findSpelling } from '../policies/candidates.js';
import { type Class, classOf, isPlainObject } from '../values/class.js';
import { type Fields, isList, isNil, isObject, isThenable } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import type { Path, Segment } from '../values/path.js';

/** Stands in a variable or a list for a value that has not been read yet. */
export const NOT_READ: unique symbol = Symbol('not read');

/** How the steps of a path after the first are taken. */
export type Stepping = Pick<Candidate, 'via' | 'spelling' | 'skipsLists'>;

/** The keys that were read on the way through one source. Any of them may be a getter. */
export class ReadMemo {
  /** A holder, a key and its value, again and again. There are few, so a list beats a Map. */
  readonly #entries: unknown[] = [];

  read(holder: unknown, key: Segment): unknown {
    const known = this.#find(holder, key);
    if (known !== NOT_READ) return known;
    const value = readKey(holder, key);
    this.#entries.push(holder, key, value);
    return value;
  }

  /** For a key that no path goes on from. A row may have many of those, so they are not kept. */
  readLeaf(holder: unknown, key: Segment): unknown {
    const known = this.#find(holder, key);
    return known === NOT_READ ? readKey(holder, key) : known;
  }

  /** Adds what generated code has read. Each path comes after the one that it extends. */
  knowing(source: unknown, paths: readonly Path[], values: readonly unknown[]): this {
    for (const [index, path] of paths.entries()) {
      let holder = source;
      for (let step = 0; step + 1 < path.length; step++) holder = this.#find(holder, path[step]);
      const [key, value] = [path[path.length - 1], values[index]];
      // A step into a list gave its items' values, which is not what the list holds under that key.
      if (
        value !== NOT_READ &&
        isObject(holder) &&
        !isList(holder) &&
        this.#find(holder, key) === NOT_READ
      )
        this.#entries.push(holder, key, typeof value === 'function' ? undefined : value);
    }
    return this;
  }

  #find(holder: unknown, key: Segment): unknown {
    const entries = this.#entries;
    for (let at = 0; at < entries.length; at += 3)
      if (entries[at] === holder && entries[at + 1] === key) return entries[at + 2];
    return NOT_READ;
  }
}

function readWith(memo: ReadMemo | undefined, holder: unknown, key: Segment): unknown {
  return memo === undefined ? readKey(holder, key) : memo.read(holder, key);
}

const ignoredKeys = new WeakMap<Class, Map<string, boolean>>();

/** A rule may read what `@MapIgnore` hides, and a policy may not. */
function isOffLimits(holder: Fields, key: Segment, { via }: Stepping): boolean {
  if (via === 'rule' || typeof key !== 'string' || holder.constructor === Object) return false;
  const type = classOf(holder);
  return remember(
    remember(ignoredKeys, type, () => new Map()),
    key,
    () => isIgnoredBy(declaringClassOf(type) ?? type, key),
  );
}

/** `tags.id` gives each tag's id. If there are tags and none has one, the path leads nowhere. */
function readItems(list: Iterable<unknown>, key: string, stepping: Stepping): unknown {
  if (stepping.skipsLists) return undefined;
  const items = [...list];
  const values = items
    .map((item) => (isNil(item) ? undefined : readStep(item, key, stepping)))
    .filter((value) => value !== undefined);
  if (values.length === 0 && items.length > 0) return undefined;
  return values.flatMap((value) => (isList(value) && !isUnloaded(value) ? [...value] : [value]));
}

/** A step of a path after the first. */
function readStep(given: unknown, key: Segment, stepping: Stepping, memo?: ReadMemo): unknown {
  if (isThenable(given)) return afterwards(given, (value) => readStep(value, key, stepping));
  const holder = unwrapReference(given);
  if (!isObject(holder) || typeof key === 'number') return readKey(given, key);
  if (isOffLimits(holder, key, stepping)) return undefined;
  const value = readWith(memo, holder, key);
  if (value !== undefined) return value;
  if (isList(holder)) return readItems(holder, key, stepping);
  // An ORM's document shows its `_id` as `id` too, and the plain row must give the same.
  if (key === 'id' && isPlainObject(holder) && holder._id !== undefined) return holder._id;
  const found = stepping.spelling && findSpelling(keysOf(holder), key, stepping.spelling);
  return found === undefined || found === key || isOffLimits(holder, found, stepping)
    ? undefined
    : readWith(memo, holder, found);
}

/** One step in generated code. It notes the last class whose key could simply be read. */
export class StepSite {
  plainClass: unknown = NOT_READ;

  constructor(
    private readonly key: Segment,
    private readonly stepping: Stepping,
  ) {}

  read(holder: unknown, memo?: ReadMemo): unknown {
    const { key, stepping } = this;
    if (
      isObject(holder) &&
      holder.constructor === classOf(holder) &&
      isOrdinaryRead(holder, key) &&
      (key !== 'id' || key in holder) &&
      !isOffLimits(holder, key, stepping)
    )
      this.plainClass = holder.constructor;
    return readStep(holder, key, stepping, memo);
  }
}

export function readCandidate(source: unknown, candidate: Candidate, memo?: ReadMemo): unknown {
  const { path } = candidate;
  if (path.length === 0) return source;
  if (path.length === 1 && candidate.via !== 'alias')
    return memo === undefined ? readKey(source, path[0]) : memo.readLeaf(source, path[0]);
  let value = readWith(memo, source, path[0]);
  for (let step = 1; step < path.length; step++)
    value = readStep(value, path[step], candidate, memo);
  return value;
}

/** Goes on from `found`, which was read at `candidates[position]`, to the first one that has a value. */
export function readOn(
  source: unknown,
  candidates: readonly Candidate[],
  found: unknown,
  memo?: ReadMemo,
  position = 0,
  metNull = false,
): unknown {
  if (isThenable(found))
    return afterwards(found, (ready) => readOn(source, candidates, ready, memo, position, metNull));
  if (!isNil(found)) return found;
  const { pastNull, skipsNull, last } = candidates[position];
  const isNull = metNull || (found === null && !skipsNull);
  if (position + 1 === candidates.length || (isNull && (!pastNull || last)))
    return isNull ? null : undefined;
  return readOn(
    source,
    candidates,
    readCandidate(source, candidates[position + 1], memo),
    memo,
    position + 1,
    isNull,
  );
}

export function readFirst(
  source: unknown,
  candidates: readonly Candidate[],
  memo?: ReadMemo,
): unknown {
  return candidates.length === 0
    ? undefined
    : readOn(source, candidates, readCandidate(source, candidates[0], memo), memo);
}
