import type { Fields } from '../values/kinds.js';
import type { Path, Segment } from '../values/path.js';
import { restore, type UndoLog } from '../values/undo.js';
import type { Run } from './run.js';

// An update writes nothing until every value has been mapped. Each staged record starts with the
// step that can apply it, and that can take it back if a later write throws.

export interface Step {
  apply(record: unknown[], run: Run): void;
  undo(record: unknown[]): void;
}

export function stage(run: Run, record: unknown[]): void {
  if (run.staged === undefined) run.staged = [record];
  else run.staged.push(record);
}

/** A record is `[step, destination, ...values]`; `apply` swaps each value for the one it replaced. */
export function assigningStep(names: readonly string[], apply: Step['apply']): Step {
  return {
    apply,
    undo: (record) =>
      names.forEach((name, index) => restore(record[1] as Fields, name, record[index + 2])),
  };
}

type ActionRecord = [Step, (undo: UndoLog) => void, UndoLog, Segment[]];

const ACTION: Step = {
  apply(record, run) {
    const [, act, undo, keys] = record as ActionRecord;
    const mark = run.count;
    try {
      act(undo);
    } catch (error) {
      run.failed(error, [], 'write_failed');
    }
    run.nest(mark, keys.toReversed());
  },
  undo(record) {
    for (const takeBack of (record as ActionRecord)[2].toReversed()) takeBack();
  },
};

export function stageAction(run: Run, path: Path, act: (undo: UndoLog) => void): void {
  const { keys } = run.note();
  keys.push(...path.toReversed());
  stage(run, [ACTION, act, [], keys]);
}

/** Applies all staged writes, or none. */
export function commit(run: Run): void {
  const { staged } = run;
  if (staged === undefined) return;
  let applied = 0;
  try {
    while (applied < staged.length && run.issueCount === 0) {
      const record = staged[applied++];
      (record[0] as Step).apply(record, run);
    }
  } catch (error) {
    run.failed(error, [], 'write_failed');
  }
  if (run.issueCount === 0) return;
  for (const record of staged.slice(0, applied).reverse()) {
    try {
      (record[0] as Step).undo(record);
    } catch (error) {
      run.failed(error, [], 'write_failed');
    }
  }
}
