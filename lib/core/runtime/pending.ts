import { keepingLoadingRule } from '../access/no-loading.js';
import { keysAbove } from './places.js';
import { LimitReached, type Run } from './run.js';

/** A value that is not there yet. It is not a promise, so that a call with none stays synchronous. */
export class Pending {
  listener: ((value: unknown) => void) | undefined = undefined;

  settle(value: unknown): void {
    if (value instanceof Pending) value.listener = (inner) => this.settle(inner);
    else this.listener?.(value);
  }
}

/** Goes on with `work` at the place in the data where it was left. */
export type Resume = (work: () => unknown) => void;

export function suspend(run: Run, pending: Pending): Resume {
  const place = run.note();
  const { selection, depth, trail } = run;
  return keepingLoadingRule((work) => {
    run.selection = selection;
    run.depth = run.stackBase = depth;
    run.trail = trail;
    const mark = run.count;
    let result: unknown;
    try {
      result = work();
    } catch (error) {
      if (error instanceof LimitReached) for (const key of keysAbove(place)) error.keys.push(key);
      run.failed(error);
    }
    if (run.count !== mark) run.nestAt(mark, place);
    pending.settle(result);
  });
}
