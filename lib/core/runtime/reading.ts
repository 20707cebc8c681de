import { isIgnoredBy } from '../fields/declarations.js';
import { type Candidate, findSpelling } from '../policies/candidates.js';
import { type Class, classOf } from '../values/class.js';
import { type Fields, isList, isNil, isObject, isThenable } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { isUnloaded, unwrapReference } from '../values/orm-wrappers.js';
import type { Segment } from '../values/path.js';
import { isOrdinaryRead, keysOf, readKey } from '../values/properties.js';

/** Stands in a variable or a list for a value that has not been read yet. */
export const NOT_READ: unique symbol = Symbol('not read');

/** How the steps of a path after the first are taken. */
export type Stepping = Pick<Candidate, 'via' | 'spelling' | 'skipsLists'>;

/** What was read of one source so far, where several fields may pass through one getter. */
export class ReadMemo {
  readonly #entries: unknown[] = [];

  /** `getters` are the source's own. Of other keys, only the ones that a path goes on from are kept. */
  constructor(readonly getters: ReadonlySet<Segment>) {}

  read(holder: unknown, key: Segment, read: () => unknown): unknown {
    const entries = this.#entries;
    for (let at = 0; at < entries.length; at += 3)
      if (entries[at] === holder && entries[at + 1] === key) return entries[at + 2];
    const value = read();
    entries.push(holder, key, value);
    return value;
  }
}

const ignoredKeys = new WeakMap<Class, Map<string, boolean>>();

/** A rule may read what `@MapIgnore` hides, and a policy may not. */
function isOffLimits(holder: Fields, key: Segment, { via }: Stepping): boolean {
  if (via === 'rule' || typeof key !== 'string' || holder.constructor === Object) return false;
  const type = classOf(holder);
  return remember(
    remember(ignoredKeys, type, () => new Map()),
    key,
    () => isIgnoredBy(type, key),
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
export function readStep(given: unknown, key: Segment, stepping: Stepping): unknown {
  if (isThenable(given))
    return Promise.resolve(given).then((value) => readStep(value, key, stepping));
  const holder = unwrapReference(given);
  if (!isObject(holder) || typeof key === 'number') return readKey(given, key);
  if (isOffLimits(holder, key, stepping)) return undefined;
  const value = readKey(holder, key);
  if (value !== undefined) return value;
  if (isList(holder)) return readItems(holder, key, stepping);
  const found = stepping.spelling && findSpelling(keysOf(holder), key, stepping.spelling);
  return found === undefined || found === key || isOffLimits(holder, found, stepping)
    ? undefined
    : readKey(holder, found);
}

/** One step in generated code. It notes the last class whose key could simply be read. */
export class StepSite {
  plainClass: unknown = NOT_READ;

  constructor(
    private readonly key: Segment,
    private readonly stepping: Stepping,
  ) {}

  read(holder: unknown): unknown {
    const { key, stepping } = this;
    if (
      isObject(holder) &&
      holder.constructor === classOf(holder) &&
      isOrdinaryRead(holder, key) &&
      !isOffLimits(holder, key, stepping)
    )
      this.plainClass = holder.constructor;
    return readStep(holder, key, stepping);
  }
}

export function readCandidate(source: unknown, candidate: Candidate, memo?: ReadMemo): unknown {
  const { path } = candidate;
  let value = source;
  for (let step = 0; step < path.length; step++) {
    const [holder, key] = [value, path[step]];
    const isKept =
      memo !== undefined && (step + 1 < path.length || (step === 0 && memo.getters.has(key)));
    if (isKept)
      value = memo.read(holder, key, () =>
        step === 0 ? readKey(holder, key) : readStep(holder, key, candidate),
      );
    else value = step === 0 ? readKey(holder, key) : readStep(holder, key, candidate);
  }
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
    return Promise.resolve(found).then((ready) =>
      readOn(source, candidates, ready, memo, position, metNull),
    );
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
