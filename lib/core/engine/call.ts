import { withoutLoading } from '../access/no-loading.js';
import { settingsIn } from '../convert/settings.js';
import { MappingError } from '../issues/errors.js';
import type { MappingIssue } from '../issues/issue.js';
import type { Problem } from '../issues/problem.js';
import { CALL_CHECKS, type MapOptions, UPDATE_CHECKS } from '../options.js';
import { isResponse } from '../plan/nodes.js';
import type { Intent } from '../plan/plan.js';
import { checkOptions, type OptionChecks } from '../profile/check-options.js';
import {
  ASYNC,
  CAREFUL,
  DYNAMIC,
  JSON_TEXT,
  OMIT_NULL,
  PLAIN,
  SEAL,
  UPDATE,
} from '../runtime/compilation.js';
import { Pending } from '../runtime/pending.js';
import { Run, type RunKind } from '../runtime/run.js';
import { Scheduler } from '../runtime/scheduler.js';
import { Selection } from '../runtime/selection.js';
import { whenWhole } from '../runtime/waiting.js';
import type { Limits } from '../values/limits.js';
import type { Path } from '../values/path.js';
import type { ResolvedTarget, ResolvedTargets } from './resolved-target.js';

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
    parses: false,
    blank: false,
    ...more,
  };
}

export const CALLS = {
  map: kind(0),
  mapAsync: kind(ASYNC),
  toPlain: kind(PLAIN, { intent: 'send' }),
  toJson: kind(PLAIN | JSON_TEXT, { intent: 'send' }),
  mapInto: kind(UPDATE, { intent: 'update', checks: UPDATE_CHECKS }),
  plainResponse: kind(PLAIN | ASYNC, { intent: 'send' }),
  jsonResponse: kind(PLAIN | JSON_TEXT | ASYNC, { intent: 'send' }),
  instanceResponse: kind(ASYNC, { intent: 'respond' }),
} as const;

/** A step of reading a request. A partial one applies no defaults and keeps no initial values. */
export function requestCall(intent: Intent, isPartial: boolean, parses: boolean): CallKind {
  return kind(isPartial ? UPDATE | ASYNC : ASYNC, { intent, blank: isPartial, parses });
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
  run.version = options.version;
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

/** A hook may write anywhere below its own object, so instances are sealed last, from the root. */
function sealed(run: Run, resolved: ResolvedTarget, mode: number, result: unknown): unknown {
  return whenWhole(run, result, (built) =>
    run.mustSeal && run.issueCount === 0 ? resolved.mapper(mode | SEAL)(built, run) : built,
  );
}

/** Does the work that was put off to spare the stack. The result stays pending only if it awaits something. */
function finishAtOnce(run: Run, result: unknown): unknown {
  if (run.scheduler === undefined || !(result instanceof Pending)) return result;
  let outcome: unknown = result;
  result.listener = (value) => (outcome = value);
  Scheduler.of(run).runAtOnce();
  return outcome;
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
    const omitsNull = isResponse(call.intent) && (options?.omitNull ?? targets.omitsNull);
    const mode =
      call.mode | added | (omitsNull ? OMIT_NULL : 0) | (isPrototypePolluted() ? CAREFUL : 0);
    const result = resolved.mapper(mode)(source, run, run.root);
    return finishAtOnce(
      run,
      call.intent === 'respond' ? sealed(run, resolved, mode, result) : result,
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
    : drain(run, result, conclude);
}

/** What a response would be, as far as it could be mapped. */
export interface Rehearsal {
  readonly value: unknown;
  readonly issues: readonly MappingIssue[];
}

/** Maps a response that will not be sent. It loads nothing, and gives its issues instead of throwing. */
export function rehearse(
  targets: ResolvedTargets,
  limits: Limits,
  source: unknown,
  target: unknown,
  options: MapOptions | undefined,
): Rehearsal | Promise<Rehearsal> {
  const call = CALLS.plainResponse;
  const run = new Run(limits, call);
  const finish = (_run: Run, value: unknown): Rehearsal => ({ value, issues: run.issues() });
  const result = withoutLoading(() => start(targets, run, call, source, target, options));
  return result instanceof Pending ? drain(run, result, finish) : finish(run, result);
}

async function drain<Result>(
  run: Run,
  pending: Pending,
  finish: (run: Run, result: unknown) => Result,
): Promise<Result> {
  let result: unknown;
  pending.listener = (value) => (result = value);
  try {
    await Scheduler.of(run).drain();
  } catch (error) {
    run.abort(error);
  }
  return finish(run, result);
}
