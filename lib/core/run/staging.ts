import { type Fields, isMap } from '../values/kinds.js';
import type { Path, Segment } from '../values/path.js';
import type { Run } from './run.js';

// An update writes nothing until every value has been mapped. Each staged record starts with the
// step that can apply it, and that can take it back if a later write throws.

export interface Step {
  apply(record: unknown[], run: Run): void;
  undo(record: unknown[]): void;
}

/** Collects the ways to take writes back. */
export type UndoLog = (() => void)[];

export const UNTOUCHED: unique symbol = Symbol('untouched');
export const ABSENT: unique symbol = Symbol('absent');

export function stage(run: Run, record: unknown[]): void {
  if (run.staged === undefined) run.staged = [record];
  else run.staged.push(record);
}

function restore(holder: Fields, key: Segment, old: unknown): void {
  if (old === ABSENT) delete holder[key];
  else if (old !== UNTOUCHED) holder[key] = old;
}

/** A record is `[step, destination, ...values]`; `apply` swaps each value for the one it replaced. */
export function assigningStep(names: readonly string[], apply: Step['apply']): Step {
  return {
    apply,
    undo: (record) =>
      names.forEach((name, index) => restore(record[1] as Fields, name, record[index + 2])),
  };
}

export function assign(
  holder: Fields,
  key: Segment,
  value: unknown,
  undo: UndoLog | undefined,
): void {
  if (isMap(holder)) {
    const old = holder.has(key) ? holder.get(key) : ABSENT;
    holder.set(key, value);
    undo?.push(() => (old === ABSENT ? holder.delete(key) : holder.set(key, old)));
    return;
  }
  const old = undo !== undefined && key in holder ? holder[key] : ABSENT;
  if (Array.isArray(holder)) keepState(holder, undo);
  holder[key] = value;
  undo?.push(() => restore(holder, key, old));
}

/** For user code that may write anything: remembers all of the object's own properties. */
export function keepState(holder: object, undo: UndoLog | undefined): void {
  if (undo === undefined) return;
  const saved = Object.getOwnPropertyDescriptors(holder);
  undo.push(() => {
    for (const key of Reflect.ownKeys(holder))
      if (!Object.hasOwn(saved, key)) Reflect.deleteProperty(holder, key);
    Object.defineProperties(holder, saved);
  });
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
