import { restore, type UndoLog } from '../access/undo.js';
import { rowsOf } from '../interop/orm/entities.js';
import { tracksWrites } from '../interop/orm/orm-wrappers.js';
import type { Fields } from '../values/kinds.js';
import type { Path } from '../values/path.js';
import { writeMember } from './orm/write-rows.js';
import type { Place } from './places.js';
import type { Run } from './run.js';

// An update writes nothing until every value has been mapped. Each staged record starts with the
// `Commit` that can apply it, and that can take it back if a later write throws.

export interface Commit {
  apply(record: unknown[], run: Run, kept: () => Set<object>): void;
  undo(record: unknown[]): void;
}

export function stage(run: Run, record: unknown[]): void {
  if (run.staged === undefined) run.staged = [record];
  else run.staged.push(record);
}

/** A record is `[commit, destination, ...values]`; `apply` swaps each value for the one it replaced. */
export function assigningCommit(names: readonly string[], swap: Commit['apply']): Commit {
  return {
    apply(record, run, kept) {
      const destination = record[1] as Fields;
      const isRow =
        destination === run.root ? rowsOf(destination) !== undefined : tracksWrites(destination);
      if (isRow) writeRow(names, record, run, kept);
      else swap(record, run, kept);
    },
    undo: (record) =>
      names.forEach((name, index) => restore(record[1] as Fields, name, record[index + 2])),
  };
}

/** An ORM's object is written member by member. The record becomes an action's, to be undone as one. */
function writeRow(
  names: readonly string[],
  record: unknown[],
  run: Run,
  kept: () => Set<object>,
): void {
  const [, row, ...values] = record as [Commit, Fields, ...unknown[]];
  const undo: UndoLog = Object.assign([], { kept: kept() });
  record.splice(0, 3, ACTION, undefined, undo);
  for (const [index, name] of names.entries()) {
    if (values[index] === undefined || values[index] === row[name]) continue;
    try {
      writeMember(row, name, values[index], run, undo);
    } catch (error) {
      return run.failed(error, [name], 'write_failed');
    }
  }
}

type ActionRecord = [Commit, (undo: UndoLog) => void, UndoLog, Place];

const ACTION: Commit = {
  apply(record, run, kept) {
    const [, act, undo, place] = record as ActionRecord;
    undo.kept = kept();
    const mark = run.count;
    try {
      act(undo);
    } catch (error) {
      run.failed(error, [], 'write_failed');
    }
    run.nestAt(mark, place);
  },
  undo(record) {
    for (const takeBack of (record as ActionRecord)[2].toReversed()) takeBack();
  },
};

export function stageAction(run: Run, path: Path, act: (undo: UndoLog) => void): void {
  stage(run, [ACTION, act, [], run.note(path)]);
}

/** Applies all staged writes, or none. */
export function commit(run: Run): void {
  const { staged } = run;
  if (staged === undefined) return;
  let applied = 0;
  let objects: Set<object> | undefined;
  const kept = (): Set<object> => (objects ??= new Set());
  try {
    while (applied < staged.length && run.issueCount === 0) {
      const record = staged[applied++];
      (record[0] as Commit).apply(record, run, kept);
    }
  } catch (error) {
    run.failed(error, [], 'write_failed');
  }
  if (run.issueCount === 0) return;
  for (const record of staged.slice(0, applied).reverse()) {
    try {
      (record[0] as Commit).undo(record);
    } catch (error) {
      run.failed(error, [], 'write_failed');
    }
  }
}
