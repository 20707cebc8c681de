import type { Compilation } from './compilation.js';
import type { MapFn } from './run.js';

/** The two ways to run a plan, which give the same result. */
export interface Tiers {
  /** Starts at once, and hands over to `hot` when it has been used enough. */
  readonly cold: Compilation;
  /** Generates code. */
  readonly hot: Compilation;
  /** How many objects that takes. Infinite where the host forbids generated code. */
  readonly warmUp: number;
}

/** Runs `cold` until it has been given `warmUp` objects, and from then on what `heat` gives. */
export function warming(warmUp: number, cold: () => MapFn, heat: () => MapFn): MapFn {
  let [objects, isHot] = [0, false];
  let map: MapFn | undefined;
  return (value, run, current, holder) => {
    if (!isHot && (objects += Array.isArray(value) ? value.length : 1) > warmUp)
      [map, isHot] = [heat(), true];
    return (map ??= cold())(value, run, current, holder);
  };
}
