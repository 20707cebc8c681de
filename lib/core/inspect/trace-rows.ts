import { type CallKind, CALLS, start } from '../engine/call.js';
import type { Engine } from '../engine/engine.js';

import type { MappingIssue } from '../issues/issue.js';
import type { MapOptions } from '../options.js';
import { type FilledRow, watchFilledRows } from '../runtime/orm/filled-rows.js';
import { keysAbove } from '../runtime/places.js';
import { Run } from '../runtime/run.js';
import { commit } from '../runtime/staging.js';
import type { Class } from '../values/class.js';
import type { Path } from '../values/path.js';

export interface TracedRow extends Omit<FilledRow, 'place'> {
  readonly path: Path;
}

/** A mapping to an entity, with how each of its rows came about. */
export interface RowTrace {
  readonly result: unknown;
  readonly rows: readonly TracedRow[];
  readonly issues: readonly MappingIssue[];
}

/** With `from`, the source is a client's data, as it is for `mapInto`. */
const FROM_CLIENT: CallKind = { ...CALLS.map, intent: 'back' };

/** Does what `mapInto` does to `existing`, or with none, what `map` does. It throws nothing. */
export function traceRows(
  { engine }: { readonly engine: Engine },
  source: unknown,
  target: Class,
  options: MapOptions,
  existing?: object,
): RowTrace {
  const kind = existing ? CALLS.mapInto : options.from ? FROM_CLIENT : CALLS.map;
  const run = new Run(engine.limits, kind);
  const filled = watchFilledRows(run);
  run.root = existing;
  const result = start(engine.targets, run, kind, source, target, options);
  commit(run);
  const rows = filled.map(({ place, ...row }) => ({ ...row, path: keysAbove(place).reverse() }));
  return { result, rows, issues: run.issues() };
}
