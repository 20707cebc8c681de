import { expected } from '../issues/problem.js';
import type { BatchRule } from '../profile/rule-sources.js';
import { abandon, isMap } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { keyOf } from '../values/value-objects.js';
import { type MapFn, LimitReached, type Run } from './run.js';

const NOT_AWAITED = expected(
  'a value, not a promise or a batch',
  'Call mapAsync instead.',
  'async_value',
);
const BAD_BATCH = expected(
  'a Map, or an array with one value for each key',
  "Change what the batch's loader returns.",
  'rule_failed',
);

/** A value that is not there yet. It is not a promise, so that a call with none stays synchronous. */
export class Pending {
  listener: ((value: unknown) => void) | undefined = undefined;

  settle(value: unknown): void {
    if (value instanceof Pending) value.listener = (inner) => this.settle(inner);
    else this.listener?.(value);
  }
}

/** Goes on with `work` at the place in the data where it was left. */
type Resume = (work: () => unknown) => void;

interface Waiter {
  readonly resume: Resume;
  readonly next: (value: unknown) => unknown;
}

type Outcome = { readonly value: unknown } | { readonly error: unknown };

interface Wait {
  readonly outcome: Promise<Outcome>;
  deliver(outcome: Outcome): void;
}

type BatchWaiters = Map<unknown, { readonly key: unknown; readonly waiters: Waiter[] }>;

function suspend(run: Run, pending: Pending): Resume {
  const { keys } = run.note();
  const { selection, depth, trail } = run;
  return (work) => {
    Object.assign(run, { selection, depth, trail });
    const mark = run.count;
    let result: unknown;
    try {
      result = work();
    } catch (error) {
      if (error instanceof LimitReached) error.keys.push(...keys);
      run.failed(error);
    }
    if (run.count !== mark) run.nest(mark, keys.toReversed());
    pending.settle(result);
  };
}

function outcomeOf(start: () => unknown): Promise<Outcome> {
  // Handled at once, so that a rejection is never unhandled while others are still awaited.
  return new Promise((resolve) => resolve(start())).then(
    (value) => ({ value }),
    (error: unknown) => ({ error }),
  );
}

/** Awaits in waves. Batches load only once nothing else is pending, so each gets every key. */
export class Scheduler {
  #waits: Wait[] = [];
  #batches = new Map<BatchRule, BatchWaiters>();

  constructor(private readonly run: Run) {}

  wait(promise: PromiseLike<unknown>, { resume, next }: Waiter): void {
    this.#waits.push({
      outcome: outcomeOf(() => promise),
      deliver: (outcome) =>
        resume(() => ('value' in outcome ? next(outcome.value) : this.run.failed(outcome.error))),
    });
  }

  lookUp(rule: BatchRule, key: unknown, waiter: Waiter): void {
    const waiters = remember(this.#batches, rule, (): BatchWaiters => new Map());
    remember(waiters, keyOf(key), () => ({ key, waiters: [] })).waiters.push(waiter);
  }

  async drain(): Promise<void> {
    while (this.#waits.length > 0 || this.#batches.size > 0) {
      if (this.#waits.length === 0) this.#loadBatches();
      const wave = this.#waits;
      this.#waits = [];
      const outcomes = await Promise.all(wave.map(({ outcome }) => outcome));
      for (const [index, wait] of wave.entries()) wait.deliver(outcomes[index]);
    }
  }

  #loadBatches(): void {
    for (const [rule, byKey] of this.#batches) {
      const keys = [...byKey.values()].map(({ key }) => key);
      const outcome = outcomeOf(() => rule.load(keys, this.run.context));
      this.#waits.push({ outcome, deliver: (result) => this.#deliverBatch(byKey, result) });
    }
    this.#batches = new Map();
  }

  #deliverBatch(byKey: BatchWaiters, outcome: Outcome): void {
    const loaded = 'value' in outcome ? outcome.value : undefined;
    let values: unknown[] | undefined;
    if (isMap(loaded)) {
      const found = new Map([...loaded].map(([key, value]) => [keyOf(key), value]));
      values = [...byKey.keys()].map((key) => found.get(key));
    } else if (Array.isArray(loaded) && loaded.length === byKey.size) values = loaded;

    // One failed look-up is one issue, however many objects waited for it.
    let reported = false;
    const fail = (): void => {
      if (reported) return;
      reported = true;
      if ('error' in outcome) this.run.failed(outcome.error);
      else this.run.report(BAD_BATCH);
    };
    for (const [index, { waiters }] of [...byKey.values()].entries()) {
      for (const { resume, next } of waiters) resume(values ? () => next(values[index]) : fail);
    }
  }
}

function enqueue(
  run: Run,
  next: Waiter['next'],
  add: (scheduler: Scheduler, waiter: Waiter) => void,
): Pending {
  const pending = new Pending();
  add((run.scheduler ??= new Scheduler(run)) as Scheduler, { resume: suspend(run, pending), next });
  return pending;
}

/** Goes on with a promise's value, or reports it in a call that cannot wait. */
export function whenResolved(
  run: Run,
  promise: PromiseLike<unknown>,
  next: MapFn,
  current?: unknown,
): unknown {
  if (run.kind.canWait)
    return enqueue(
      run,
      (value) => next(value, run, current),
      (scheduler, waiter) => scheduler.wait(promise, waiter),
    );
  abandon(promise);
  return run.report(NOT_AWAITED);
}

export function whenLoaded(
  run: Run,
  rule: BatchRule,
  key: unknown,
  next: MapFn,
  current?: unknown,
): unknown {
  if (!run.kind.canWait) return run.report(NOT_AWAITED);
  return enqueue(
    run,
    (value) => next(value, run, current),
    (scheduler, waiter) => scheduler.lookUp(rule, key, waiter),
  );
}

type Continuation = (values: unknown[], run: Run, first?: unknown, second?: unknown) => unknown;

function awaitAll(run: Run, values: unknown[], next: () => unknown): Pending {
  const pending = new Pending();
  const resume = suspend(run, pending);
  let remaining = 0;
  for (const [index, value] of values.entries()) {
    if (!(value instanceof Pending)) continue;
    remaining++;
    value.listener = (settled) => {
      values[index] = settled;
      if (--remaining === 0) resume(next);
    };
  }
  return pending;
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

export function whenReady(run: Run, value: unknown, next: MapFn, current?: unknown): unknown {
  if (run.scheduler === undefined || !isPending(value)) return next(value, run, current);
  return whenAll(run, [value], continueWithFirst, next, current);
}

const continueWithFirst: Continuation = ([value], run, next, current) =>
  (next as MapFn)(value, run, current);

function isPending(value: unknown): boolean {
  return value instanceof Pending;
}
