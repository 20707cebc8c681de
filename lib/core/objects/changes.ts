import type { Segment } from '../values/path.js';
import { PairMap } from './walk.js';

/** How two values differ: as a whole, or in some of their parts. Shared objects share one. */
export type Change =
  | { readonly kind: 'whole'; readonly before: unknown; readonly after: unknown }
  | { readonly kind: 'parts'; readonly parts: readonly Part[]; readonly paths: number };

export type Part = readonly [key: Segment, change: Change];

export function changeIn(parts: readonly Part[]): Change | undefined {
  if (parts.length === 0) return undefined;
  return { kind: 'parts', parts, paths: parts.reduce((sum, [, part]) => sum + pathsIn(part), 0) };
}

export function pathsIn(change: Change): number {
  return change.kind === 'whole' ? 1 : change.paths;
}

interface Visit {
  readonly order: number;
  /** Whether it is part of a cycle that is still being compared. */
  isInOpenCycle: boolean;
  change: Change | undefined;
}

/**
 * Compares each pair of objects once, and gives the same answer wherever the pair is met again.
 * The paths around a cycle are too many to list, so a pair that is met again from within its own
 * cycle gives only the changes that do not lead further round. Cycles are found as Tarjan does.
 */
export class Visits {
  readonly #visits = new PairMap<Visit>();
  readonly #unfinished: Visit[] = [];
  readonly #fromWithin = new Map<Visit, Change | undefined>();
  readonly #ofCycles = new Set<Change>();
  #count = 0;
  /** The earliest unfinished pair that the current one leads back to. */
  #earliest = Infinity;

  once(before: object, after: object, compare: () => Change | undefined): Change | undefined {
    const known = this.#visits.get(before, after);
    if (known !== undefined) {
      if (!known.isInOpenCycle) return known.change;
      this.#earliest = Math.min(this.#earliest, known.order);
      return this.#fromWithin.get(known);
    }
    const visit: Visit = { order: this.#count++, isInOpenCycle: true, change: undefined };
    this.#visits.set(before, after, visit);
    this.#unfinished.push(visit);
    const outer = this.#earliest;
    this.#earliest = Infinity;
    visit.change = compare();
    if (this.#earliest >= visit.order) {
      while (visit.isInOpenCycle) (this.#unfinished.pop() as Visit).isInOpenCycle = false;
      this.#earliest = outer;
    } else {
      if (visit.change !== undefined) this.#keepForCycle(visit, visit.change);
      this.#earliest = Math.min(outer, this.#earliest);
    }
    return visit.change;
  }

  #keepForCycle(visit: Visit, change: Change): void {
    const own =
      change.kind === 'whole'
        ? change
        : changeIn(change.parts.filter(([, part]) => !this.#ofCycles.has(part)));
    this.#fromWithin.set(visit, own);
    if (change.kind === 'parts') this.#ofCycles.add(change);
    if (own?.kind === 'parts') this.#ofCycles.add(own);
  }
}
