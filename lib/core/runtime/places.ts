import type { Path, Segment } from '../values/path.js';

/**
 * A place in the data where something happened. Paths are not tracked on the way down. Each level
 * wraps the places below it on the way back up, so a call with no issue pays nothing for them.
 */
export interface Place {
  readonly path: Path;
  outer: Place | undefined;
  /** The run's `count` when the first place inside this one was noted. */
  readonly since: number;
}

/** The keys from a place up to the root, innermost first. */
export function keysAbove(place: Place | undefined): Segment[] {
  const keys: Segment[] = [];
  for (let link = place; link !== undefined; link = link.outer)
    keys.push(...link.path.toReversed());
  return keys;
}

/** Puts the places that were noted since `mark` inside `outer`, and takes them off the list. */
export function moveInside(open: Place[], mark: number, outer: Place): boolean {
  const before = open.length;
  while (open.length > 0 && open[open.length - 1].since >= mark)
    (open.pop() as Place).outer = outer;
  return open.length < before;
}
