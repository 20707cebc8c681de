import { started } from '../access/no-loading.js';
import type { Call } from '../expression/expression.js';
import { BUILT_IN_FUNCTIONS, type UserFunction } from '../expression/functions.js';
import { describeRead } from '../plan/describe.js';
import type { FieldPlan } from '../plan/field-plan.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import { nameOf } from '../values/class.js';
import { abandon, isNil, isThenable } from '../values/kinds.js';
import { formatSourcePath } from '../values/path.js';
import type { BuildRecord } from './build-records.js';
import type { Compilation } from './compilation.js';
import { readCandidate } from './reading.js';
import { Run } from './run.js';
import type { Lookup } from './shapes.js';
import type { SettingsOf } from './targets/target-context.js';

// The parts of reading a field that generated code calls, and the interpreter too.

export type Evaluate = (args: unknown[], run: Run) => unknown;

/** A call whose arguments may be promises or methods. */
function generalCall(evaluate: Evaluate): Evaluate {
  return (args, run) => {
    if (args.some(isThenable))
      return Promise.all(args.map((arg) => (isThenable(arg) ? started(arg) : arg))).then((values) =>
        evaluate(values, run),
      );
    return evaluate(
      args.map((value) => (typeof value === 'function' ? undefined : value)),
      run,
    );
  };
}

/** The function that an expression calls by this name. */
export function evaluatorOf(
  { planner }: Compilation,
  { name, delimiter = '' }: Call,
  settingsOf: SettingsOf,
): Evaluate {
  const builtIn = BUILT_IN_FUNCTIONS.get(name.toLowerCase());
  const custom = planner.registry.functions.get(name.toLowerCase()) as UserFunction;
  return generalCall(
    builtIn
      ? (values, run) => builtIn.evaluate(values, settingsOf(run), delimiter)
      : (values) => custom(...values),
  );
}

export function callMethod(source: Record<string, unknown>, name: string): unknown {
  const member = source[name];
  return typeof member === 'function' ? member.call(source) : member;
}

export function isLeftOver(record: BuildRecord | undefined, name: string, value: unknown): boolean {
  return record?.initial?.has(name) === true && record.initial.get(name) === value;
}

export const orNothing = (value: unknown): unknown => value ?? undefined;

/** Logs where a field's value came from. `lookup` holds the places that were tried. */
export function tracer(
  trace: (line: string) => void,
  plan: ObjectPlan,
  field: FieldPlan,
): (source: unknown, raw: unknown, lookup: Lookup | undefined) => void {
  return (source, raw, lookup) => {
    const used = lookup?.rest.find((candidate, index, all) => {
      if (index === all.length - 1) return true;
      const found = readCandidate(source, candidate);
      if (isThenable(found)) abandon(found);
      return raw === null ? found === null : !isNil(found);
    });
    const { from, via } = used
      ? { from: formatSourcePath(used.path), via: used.via }
      : describeRead(field.read);
    trace(`${nameOf(plan.destination)}.${field.name} <- ${from} (${via})`);
  };
}
