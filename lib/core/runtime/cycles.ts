import { expected } from '../issues/problem.js';
import type { MapFn, Run } from './run.js';
import type { Selection } from './selection.js';

interface Built {
  readonly identity: string;
  readonly selection: Selection;
  readonly existing: unknown;
  readonly destination: object;
  readonly earlier: Built | undefined;
}

type BuiltBySource = Map<unknown, Built>;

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
  built.set(source, {
    identity,
    selection: run.selection,
    existing,
    destination,
    earlier: built.get(source),
  });
}

/** For instances: a source that was met before gives the same object. */
export function sharingObjects(identity: string, map: MapFn): MapFn {
  return (source, run, existing) => {
    let built = (run.cycles as BuiltBySource | undefined)?.get(source);
    for (; built !== undefined; built = built.earlier) {
      const isSameUpdate =
        existing === undefined || existing === null || existing === built.existing;
      if (built.identity === identity && built.selection === run.selection && isSameUpdate)
        return built.destination;
    }
    run.enter();
    try {
      return map(source, run, existing);
    } finally {
      run.depth--;
    }
  };
}

/** For output that cannot hold a cycle: an object met inside itself gets its scalar fields only. */
export function cuttingCycles(destination: unknown, map: MapFn, scalarsOnly: () => MapFn): MapFn {
  let shallow: MapFn | undefined;
  return (source, run, existing) => {
    const outer = run.trail;
    let met = outer;
    while (met !== undefined && (met.source !== source || met.destination !== destination))
      met = met.outer;
    if (met !== undefined && !run.kind.plain) return run.report(CONSTRUCTED_CYCLE);
    run.enter();
    run.trail = { source, destination, outer };
    try {
      return met === undefined
        ? map(source, run, existing)
        : (shallow ??= scalarsOnly())(source, run);
    } finally {
      run.trail = outer;
      run.depth--;
    }
  };
}
