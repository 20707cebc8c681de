import type { MapFn, Run } from './run.js';
import { putOff } from './waiting.js';

/** With the most frames that one level can take, this many fit Node's default stack. */
const SAFE_LEVELS = 96;
const LEVELS_BETWEEN_CHECKS = 48;
/** As arguments these take 256 KB of stack, which is enough for the levels up to the next check. */
const BALLAST_LENGTH = 32_768;
/** Data that is both that deep and that wide would fill the heap with waiting work. */
const MOST_PUT_OFF = 10_000;

let ballast: number[] | undefined;

function hasRoom(): boolean {
  try {
    Reflect.apply(
      Math.abs,
      undefined,
      (ballast ??= Array.from({ length: BALLAST_LENGTH }, () => 0)),
    );
    return true;
  } catch {
    return false;
  }
}

/** With no `maxDepth`, the stack is the limit. */
function mustPutOff(run: Run): boolean {
  if (
    run.depth === run.roomyDepth ||
    run.limits.maxDepth === Infinity ||
    run.timesPutOff === MOST_PUT_OFF
  )
    return false;
  if (!hasRoom()) return true;
  run.roomyDepth = run.depth;
  return false;
}

function mapOnEmptyStack(map: MapFn, source: unknown, run: Run, existing: unknown): unknown {
  run.timesPutOff++;
  return putOff(run, (scheduler, resume) =>
    scheduler.soon(() => resume(() => map(source, run, existing))),
  );
}

/** When the stack is nearly full, goes on later from an empty one. So only `maxDepth` limits how deep data may be. */
export function sparingTheStack(map: MapFn): MapFn {
  return (source, run, existing) => {
    const levels = run.depth - run.stackBase;
    const isChecked = levels >= SAFE_LEVELS && levels % LEVELS_BETWEEN_CHECKS === 0;
    return isChecked && mustPutOff(run)
      ? mapOnEmptyStack(map, source, run, existing)
      : map(source, run, existing);
  };
}
