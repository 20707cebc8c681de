import { expected } from '../issues/problem.js';
import type { BatchRule } from '../profile/rule-sources.js';
import { isMap } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { keyOf } from '../values/value-objects.js';
import type { Resume } from './pending.js';
import type { Run } from './run.js';

const BAD_BATCH = expected(
  'a Map, or an array with one value for each key',
  "Change what the batch's loader returns.",
  'rule_failed',
);

export interface Waiter {
  readonly resume: Resume;
  readonly next: (value: unknown) => unknown;
}

type Task = () => void;

type Outcome = { readonly value: unknown } | { readonly error: unknown };

interface Wait {
  readonly outcome: Promise<Outcome>;
  deliver(outcome: Outcome): void;
}

type BatchWaiters = Map<unknown, { readonly key: unknown; readonly waiters: Waiter[] }>;

function outcomeOf(start: () => unknown): Promise<Outcome> {
  // Handled at once, so that a rejection is never unhandled while others are still awaited.
  return new Promise((resolve) => resolve(start())).then(
    (value) => ({ value }),
    (error: unknown) => ({ error }),
  );
}

/** Runs the work that a call has put off. It awaits in waves, and loads batches only once nothing else is pending, so each gets every key. */
export class Scheduler {
  #waits: Wait[] = [];
  #batches = new Map<BatchRule, BatchWaiters>();
  /** A queue, so that a long chain of results does not deepen the stack. */
  #ready: Task[] = [];
  readonly #blocked: Task[] = [];
  #idle: Task[] = [];

  constructor(private readonly run: Run) {}

  static of(run: Run): Scheduler {
    return (run.scheduler ??= new Scheduler(run)) as Scheduler;
  }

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

  soon(task: Task): void {
    this.#ready.push(task);
  }

  /** For a wait that may be part of a cycle. `release` ends it if nothing else can go on. */
  ifStuck(release: Task): void {
    this.#blocked.push(release);
  }

  /** Runs the task once every object that was begun is whole. */
  whenIdle(task: Task): void {
    this.#idle.push(task);
  }

  /** Does all that needs no promise, and tells whether that was everything. */
  runAtOnce(): boolean {
    for (;;) {
      this.#runReady();
      if (this.#waits.length > 0 || this.#batches.size > 0) return false;
      // The latest wait is the one that closed the cycle.
      const release = this.#blocked.pop();
      if (release !== undefined) release();
      else if (this.#idle.length === 0) return true;
      else [this.#ready, this.#idle] = [this.#idle, []];
    }
  }

  async drain(): Promise<void> {
    while (!this.runAtOnce()) {
      if (this.#waits.length === 0) this.#loadBatches();
      const wave = this.#waits;
      this.#waits = [];
      const outcomes = await Promise.all(wave.map(({ outcome }) => outcome));
      for (const [index, wait] of wave.entries()) {
        wait.deliver(outcomes[index]);
        this.#runReady();
      }
    }
  }

  #runReady(): void {
    if (this.#ready.length === 0) return;
    for (const task of this.#ready) task();
    this.#ready = [];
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
