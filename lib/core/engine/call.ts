import { ASYNC, CAREFUL, DYNAMIC, PLAIN, UPDATE } from '../runtime/compilation.js';
import { settingsIn } from '../convert/settings.js';
import { MappingError } from '../issues/errors.js';
import type { Problem } from '../issues/problem.js';
import type { MapOptions } from '../options.js';
import type { Intent } from '../plan/plan.js';
import { checkOptions, type OptionChecks } from '../profile/check-options.js';
import { CALL_CHECKS, UPDATE_CHECKS } from '../options.js';
import type { Run, RunKind } from '../runtime/run.js';
import { Pending, type Scheduler } from '../runtime/scheduler.js';
import { Selection } from '../runtime/selection.js';
import type { Path } from '../values/path.js';
import type { ResolvedTargets, ResolvedTarget } from './resolved-target.js';

/** The kind of a call: what each public method, and each Nest decorator, asks of the engine. */
export interface CallKind extends RunKind {
  readonly mode: number;
  readonly intent: Intent;
  readonly checks: OptionChecks;
}

function kind(mode: number, more?: Partial<CallKind>): CallKind {
  return {
    mode,
    intent: 'map',
    checks: CALL_CHECKS,
    canWait: (mode & ASYNC) !== 0,
    plain: (mode & PLAIN) !== 0,
    response: false,
    blank: false,
    ...more,
  };
}

export const CALLS = {
  map: kind(0),
  mapAsync: kind(ASYNC),
  toPlain: kind(PLAIN),
  mapInto: kind(UPDATE, { intent: 'update', checks: UPDATE_CHECKS }),
  plainResponse: kind(PLAIN | ASYNC),
  instanceResponse: kind(ASYNC, { response: true }),
} as const;

/** A step of reading a request. A partial one applies no defaults and keeps no initial values. */
export function requestCall(intent: Intent, isPartial: boolean): CallKind {
  return kind(isPartial ? UPDATE | ASYNC : ASYNC, { intent, blank: isPartial });
}

const INHERITS_NOTHING = {};

export function isPrototypePolluted(): boolean {
  for (const _ in INHERITS_NOTHING) return true;
  return false;
}

function refuse(run: Run, problems: readonly Problem[]): undefined {
  for (const problem of problems) run.report(problem);
  return undefined;
}

/** Gives the mode that the options add, or undefined when they are at fault. */
function applyOptions(
  run: Run,
  resolved: ResolvedTarget,
  options: MapOptions,
  narrowed: readonly Path[] | undefined,
): number | undefined {
  if (options.groups !== undefined) run.groups = options.groups;
  if (options.context !== undefined) run.context = options.context as Run['context'];
  const settings = (run.settings = settingsIn(options));
  if (options.pick !== undefined || options.omit !== undefined || narrowed !== undefined) {
    const selection = resolved.select(options, narrowed);
    if (!(selection instanceof Selection)) return refuse(run, selection);
    run.selection = selection;
  }
  const changesValues =
    settings !== undefined &&
    (settings.mapNull ?? settings.mapEmptyString ?? settings.trimStrings) !== undefined;
  return changesValues || run.selection !== Selection.ALL ? DYNAMIC : 0;
}

/** Maps as far as it can without waiting. What goes wrong is left in the run; nothing is thrown. */
export function start(
  targets: ResolvedTargets,
  run: Run,
  call: CallKind,
  source: unknown,
  target: unknown,
  options?: MapOptions,
  narrowed?: readonly Path[],
): unknown {
  try {
    const problems = options === undefined ? undefined : checkOptions(options, call.checks);
    if (problems?.length) return refuse(run, problems);
    const resolved = targets.find(target, call.intent, options);
    if (resolved.problems.length > 0) return refuse(run, resolved.problems);
    const added = options === undefined ? 0 : applyOptions(run, resolved, options, narrowed);
    if (added === undefined) return undefined;
    return resolved.mapper(call.mode | added | (isPrototypePolluted() ? CAREFUL : 0))(
      source,
      run,
      run.root,
    );
  } catch (error) {
    return run.abort(error);
  }
}

export function conclude(run: Run, result: unknown): unknown {
  if (run.issueCount > 0) throw new MappingError(run.issues());
  return result;
}

/** The result, or a promise of it if something had to be awaited. */
export function concludeWhenReady(run: Run, result: unknown): unknown {
  return run.scheduler === undefined || !(result instanceof Pending)
    ? conclude(run, result)
    : drain(run, result);
}

async function drain(run: Run, pending: Pending): Promise<unknown> {
  let result: unknown;
  pending.listener = (value) => (result = value);
  try {
    await (run.scheduler as Scheduler).drain();
  } catch (error) {
    run.abort(error);
  }
  return conclude(run, result);
}
