import { isLoadingForbidden, NOT_STARTED, started } from '../access/no-loading.js';
import { expected } from '../issues/problem.js';
import type { BatchRule } from '../profile/rule-sources.js';
import { abandon } from '../values/kinds.js';
import { Pending, type Resume, suspend } from './pending.js';
import type { MapFn, Run } from './run.js';
import { Scheduler } from './scheduler.js';

const NOT_AWAITED = expected(
  'a value, not a promise or a batch',
  'Call mapAsync instead.',
  'async_value',
);

/** Leaves the current place, and lets `arrange` say when the work there goes on. */
export function putOff(run: Run, arrange: (scheduler: Scheduler, resume: Resume) => void): Pending {
  const pending = new Pending();
  arrange(Scheduler.of(run), suspend(run, pending));
  return pending;
}

/** Goes on with a promise's value, or reports it in a call that cannot wait. */
export function whenResolved(
  run: Run,
  promise: PromiseLike<unknown>,
  next: MapFn,
  current?: unknown,
  holder?: unknown,
): unknown {
  if (!run.kind.canWait) {
    abandon(promise);
    return run.report(NOT_AWAITED);
  }
  return putOff(run, (scheduler, resume) =>
    scheduler.wait(started(promise), {
      resume,
      next: (value) => next(value, run, current, holder),
    }),
  );
}

export function whenLoaded(
  run: Run,
  rule: BatchRule,
  key: unknown,
  next: MapFn,
  current?: unknown,
  holder?: unknown,
): unknown {
  if (!run.kind.canWait) return run.report(NOT_AWAITED);
  if (isLoadingForbidden()) return run.report(NOT_STARTED);
  return putOff(run, (scheduler, resume) =>
    scheduler.lookUp(rule, key, { resume, next: (value) => next(value, run, current, holder) }),
  );
}

type Continuation = (values: unknown[], run: Run, first?: unknown, second?: unknown) => unknown;

function awaitAll(run: Run, values: unknown[], next: () => unknown): Pending {
  return putOff(run, (scheduler, resume) => {
    let remaining = 0;
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (!(value instanceof Pending)) continue;
      remaining++;
      value.listener = (ready) => {
        values[index] = ready;
        if (--remaining === 0) scheduler.soon(() => resume(next));
      };
    }
  });
}

/** Goes on once none of the values is pending: at once, in the usual case. */
export function whenAll(
  run: Run,
  values: unknown[],
  next: Continuation,
  first?: unknown,
  second?: unknown,
): unknown {
  const waits = run.scheduler !== undefined && values.some(isPending);
  return waits
    ? awaitAll(run, values, next.bind(undefined, values, run, first, second))
    : next(values, run, first, second);
}

export function whenReady(
  run: Run,
  value: unknown,
  next: MapFn,
  current?: unknown,
  holder?: unknown,
): unknown {
  if (run.scheduler === undefined || !isPending(value)) return next(value, run, current, holder);
  return awaitOne(run, value, next, current, holder);
}

function awaitOne(
  run: Run,
  value: unknown,
  next: MapFn,
  current: unknown,
  holder: unknown,
): Pending {
  const values = [value];
  return awaitAll(run, values, () => next(values[0], run, current, holder));
}

/** Like `whenReady`, but also waits for the objects that the value shares with other parts of the data. */
export function whenWhole(run: Run, value: unknown, next: MapFn): unknown {
  if (run.scheduler === undefined || run.cycles === undefined) return whenReady(run, value, next);
  return whenReady(run, value, (ready) =>
    putOff(run, (scheduler, resume) => scheduler.whenIdle(() => resume(() => next(ready, run)))),
  );
}

function isPending(value: unknown): boolean {
  return value instanceof Pending;
}
