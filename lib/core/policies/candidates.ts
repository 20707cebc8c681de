import type { Path, Segment } from '../values/path.js';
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
  /** Whether a null found here counts as missing. */
  readonly skipsNull?: boolean;
  /** Whether a list on the way counts as missing. Otherwise the path goes on in each of its items. */
  readonly skipsLists?: boolean;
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
