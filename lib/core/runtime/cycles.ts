import { expected } from '../issues/problem.js';
import { Pending } from './pending.js';
import type { MapFn, Run } from './run.js';
import type { Selection } from './selection.js';
import { putOff, whenReady } from './waiting.js';

interface Built {
  readonly identity: string;
  readonly selection: Selection;
  readonly existing: unknown;
  readonly destination: object;
  readonly earlier: Built | undefined;
  /** While some of its fields are pending: what to do once they are there. */
  waiting: (() => void)[] | undefined;
}

type BuiltBySource = Map<unknown, Built>;

/** The objects that are being mapped around the current one, innermost first. */
interface Trail {
  readonly source: unknown;
  readonly destination: unknown;
  readonly outer: Trail | undefined;
  /** Far down, the sources met below `top` are kept in a set, so that no check walks the whole trail. */
  readonly deep: { readonly top: Trail | undefined; readonly sources: Set<unknown> } | undefined;
}

const LONGEST_WALK = 16;

const CONSTRUCTED_CYCLE = expected(
  'no cycle through a class that `construct` builds, as it cannot hold itself before it exists',
  'Ignore the field that points back.',
  'cycle',
);

/** Called before an object's fields are mapped, so that one which points back finds it. */
export function rememberBuilt(
  run: Run,
  identity: string,
  source: unknown,
  existing: unknown,
  destination: object,
): void {
  const built = (run.cycles ??= new Map()) as BuiltBySource;
  const { selection } = run;
  built.set(source, {
    identity,
    selection,
    existing,
    destination,
    earlier: built.get(source),
    waiting: undefined,
  });
}

/** Whether the call has begun to build an object of this source. */
export function wasMet(run: Run, source: unknown): boolean {
  return (run.cycles as BuiltBySource | undefined)?.has(source) === true;
}

function findBuilt(
  run: Run,
  identity: string,
  source: unknown,
  existing: unknown,
): Built | undefined {
  let built = (run.cycles as BuiltBySource | undefined)?.get(source);
  for (; built !== undefined; built = built.earlier) {
    const isSameUpdate = existing === undefined || existing === null || existing === built.existing;
    if (built.identity === identity && built.selection === run.selection && isSameUpdate) break;
  }
  return built;
}

/** A hook or a setter above must not get half an object. In a cycle it has to, as each waits for the other. */
function whenFilled(run: Run, { destination }: Built, waiting: (() => void)[]): Pending {
  return putOff(run, (scheduler, resume) => {
    let isReleased = false;
    const release = (): void => {
      if (!isReleased) scheduler.soon(() => resume(() => destination));
      isReleased = true;
    };
    waiting.push(release);
    scheduler.ifStuck(release);
  });
}

function markUnfinished(run: Run, built: Built, result: Pending): unknown {
  const waiting: (() => void)[] = (built.waiting = []);
  return whenReady(run, result, (destination) => {
    built.waiting = undefined;
    for (const release of waiting) release();
    return destination;
  });
}

/** Counts one level of nesting. */
export function countingDepth(map: MapFn): MapFn {
  return (source, run, existing) => {
    run.enter();
    try {
      return map(source, run, existing);
    } finally {
      run.depth--;
    }
  };
}

/** For instances: a source that was met before gives the same object. */
export function sharingObjects(identity: string, map: MapFn): MapFn {
  const mapNew = countingDepth(map);
  return (source, run, existing) => {
    const known = findBuilt(run, identity, source, existing);
    if (known !== undefined)
      return known.waiting ? whenFilled(run, known, known.waiting) : known.destination;
    const result = mapNew(source, run, existing);
    const built =
      result instanceof Pending ? findBuilt(run, identity, source, existing) : undefined;
    return built === undefined ? result : markUnfinished(run, built, result as Pending);
  };
}

function isOnTrail(trail: Trail | undefined, source: unknown, destination: unknown): boolean {
  let met = trail?.deep === undefined || trail.deep.sources.has(source) ? trail : trail.deep.top;
  while (met !== undefined && (met.source !== source || met.destination !== destination))
    met = met.outer;
  return met !== undefined;
}

/** For output that cannot hold a cycle: an object met inside itself is mapped by `whenMet`, or is an issue. */
export function cuttingCycles(destination: unknown, map: MapFn, whenMet: MapFn | undefined): MapFn {
  return (source, run, existing) => {
    const outer = run.trail as Trail | undefined;
    const next = isOnTrail(outer, source, destination) ? whenMet : map;
    if (next === undefined) return run.report(CONSTRUCTED_CYCLE);
    run.enter();
    const deep =
      outer?.deep ?? (run.depth > LONGEST_WALK ? { top: outer, sources: new Set() } : undefined);
    deep?.sources.add(source);
    run.trail = { source, destination, outer, deep } satisfies Trail;
    try {
      return next(source, run, existing);
    } finally {
      run.trail = outer;
      run.depth--;
    }
  };
}

/** For an object that an outer rule writes into. Each place gets its own, unless the data leads back to one that is being built. */
export function closingCycles(identity: string, map: MapFn): MapFn {
  const ancestor: MapFn = (source, run, existing) =>
    findBuilt(run, identity, source, existing)?.destination ?? map(source, run, existing);
  return cuttingCycles(identity, map, ancestor);
}
