import { hasPlainRows } from '../../interop/orm/entities.js';
import type { ObjectPlan } from '../../plan/plan.js';
import type { Place } from '../places.js';
import type { MapFn, Run } from '../run.js';
import { whenReady } from '../waiting.js';

/** One row that a run has mapped into. */
export interface FilledRow {
  readonly plan: ObjectPlan;
  readonly source: unknown;
  /** Where its source lay. A list that is matched by key has another order afterwards. */
  readonly place: Place;
  /** What the destination held there before. */
  readonly current: unknown;
  result: unknown;
}

const filledByRun = new WeakMap<Run, FilledRow[]>();

/** The list that the run will add its rows to. */
export function watchFilledRows(run: Run): readonly FilledRow[] {
  const rows: FilledRow[] = [];
  filledByRun.set(run, rows);
  return rows;
}

const keepResult: MapFn = (result, _, row) => ((row as FilledRow).result = result);

/** Plain rows are not saved, so a query is written from what each plan did to each row. */
export function notingFilledRows(plan: ObjectPlan, map: MapFn): MapFn {
  if (!hasPlainRows(plan.destination)) return map;
  return (source, run, current) => {
    const rows = filledByRun.get(run);
    if (rows === undefined) return map(source, run, current);
    const row = { plan, source, place: run.note(), current, result: undefined };
    rows.push(row);
    return whenReady(run, map(source, run, current), keepResult, row);
  };
}
