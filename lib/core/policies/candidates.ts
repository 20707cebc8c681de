import { isNil, isObject, isThenable } from '../values/kinds.js';
import { unwrapReference } from '../values/orm-wrappers.js';
import type { Path, Segment } from '../values/path.js';
import { keysOf, readKey } from '../values/properties.js';
import { caseKey, lettersKey, wordsKey } from './words.js';

/** A place where a field's value may be. */
export interface Candidate {
  readonly path: Path;
  /** The policy or kind of rule that proposed it. */
  readonly via: string;
  /** How the steps after the first may differ in spelling. Policies see only the first. */
  readonly spelling?: 'case' | 'words';
  /** Whether a null found here lets the search go on to the next candidate. */
  readonly pastNull?: boolean;
  /** Marks the last of a policy's candidates, where a null found so far ends the search. */
  readonly last?: boolean;
}

export function findSpelling(
  keys: readonly string[],
  key: string,
  spelling: 'case' | 'words',
): string | undefined {
  const fold = spelling === 'case' ? caseKey : wordsKey;
  const wanted = fold(key);
  return keys.includes(key) ? key : keys.filter((other) => fold(other) === wanted).sort()[0];
}

function readLoosely(holder: unknown, key: Segment, spelling: 'case' | 'words'): unknown {
  if (isThenable(holder))
    return Promise.resolve(holder).then((value) => readLoosely(value, key, spelling));
  const value = readKey(holder, key);
  const object = unwrapReference(holder);
  if (value !== undefined || typeof key === 'number' || !isObject(object) || Array.isArray(object))
    return value;
  const found = findSpelling(keysOf(object), key, spelling);
  return found === undefined || found === key ? undefined : readKey(object, found);
}

export function readCandidate(source: unknown, { path, spelling }: Candidate): unknown {
  let value = source;
  for (let step = 0; step < path.length; step++) {
    value =
      step > 0 && spelling ? readLoosely(value, path[step], spelling) : readKey(value, path[step]);
  }
  return value;
}

/** Goes on from `value`, which was read at `candidates[position]`, to the first one that has a value. */
export function readOn(
  source: unknown,
  candidates: readonly Candidate[],
  value: unknown,
  position = 0,
  metNull = false,
): unknown {
  if (isThenable(value)) {
    return Promise.resolve(value).then((ready) =>
      readOn(source, candidates, ready, position, metNull),
    );
  }
  if (!isNil(value)) return value;
  const { pastNull, last } = candidates[position];
  const isNull = metNull || value === null;
  if (position + 1 === candidates.length || (isNull && (!pastNull || last)))
    return isNull ? null : undefined;
  return readOn(
    source,
    candidates,
    readCandidate(source, candidates[position + 1]),
    position + 1,
    isNull,
  );
}

export function readFirst(source: unknown, candidates: readonly Candidate[]): unknown {
  return candidates.length === 0
    ? undefined
    : readOn(source, candidates, readCandidate(source, candidates[0]));
}

function sameLetters(left: Segment, right: Segment): boolean {
  return left === right || lettersKey(String(left)) === lettersKey(String(right));
}

/** Compares loosely, so that no other spelling of a hidden key gets through. */
export function isHidden(path: Path, hidden: readonly Path[]): boolean {
  return hidden.some(
    (prefix) =>
      prefix.length <= path.length &&
      prefix.every((segment, index) => sameLetters(segment, path[index])),
  );
}
