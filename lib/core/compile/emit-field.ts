import { expected, ProblemError } from '../issues/problem.js';
import { describeRead } from '../plan/describe.js';
import type { FieldPlan } from '../plan/plan.js';
import { type Candidate, readCandidate } from '../policies/candidates.js';
import { nameOf } from '../values/class.js';
import { abandon, isNil, isThenable } from '../values/kinds.js';
import { formatSourcePath } from '../values/path.js';
import { allOf, anyOf, type Code, js, literal } from './code.js';
import { DYNAMIC, PLAIN } from '../runtime/compilation.js';
import { initialValueMapper } from '../runtime/map-field.js';
import { emitConversion } from './emit-conversion.js';
import { emitRead, emitUserCall } from './emit-read.js';
import type { Emitter } from './emitter.js';

/** A field, the variable that ends up holding its value, and the code that fills that. */
export interface EmittedField {
  readonly field: FieldPlan;
  readonly value: Code;
  /** For a field with `when`: the variable that says whether it passed. */
  readonly shown: Code | undefined;
  readonly code: Code;
}

/** A promise is truthy, and must not pass for a yes. */
function isYes(answer: unknown): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  abandon(answer);
  throw new ProblemError(
    expected(
      '`when` to answer at once',
      'Load what it needs beforehand, and pass that in `context`.',
      'async_value',
    ),
  );
}

function inGroup(groups: readonly string[], group: string): boolean {
  for (let index = 0; index < groups.length; index++) if (groups[index] === group) return true;
  return false;
}

function emitWhen(emitter: Emitter, field: FieldPlan): Code {
  const { unit, plan, compilation } = emitter;
  const asked = allOf(
    field.when.map((ask) => js`${unit.refer(isYes, js`isYes`)}(${emitUserCall(emitter, ask)})`),
  );
  if (plan.origin !== 'copy') return asked;
  // For an object that this mapper built, `when` was asked then, with the real source.
  const names = emitter.local(
    js`withheldNames`,
    compilation.withheld,
    js`${unit.refer(compilation.withheld, js`withheld`)}.get(source)`,
  );
  return js`(${names} === undefined ? ${asked} : !${names}.includes(${literal(field.name)}))`;
}

function emitGates(emitter: Emitter, field: FieldPlan, shown: Code | undefined): Code[] {
  const { unit, mode } = emitter;
  const gates = field.groups.map(
    (groups) =>
      js`(${anyOf(groups.map((group) => js`${unit.refer(inGroup, js`inGroup`)}(run.groups, ${literal(group)})`))})`,
  );
  if (!field.sent) gates.push(js`!run.kind.response`);
  if (mode & DYNAMIC)
    gates.push(
      js`(run.selection = selection.at(${unit.refer(field.path, js`path`)})) !== undefined`,
    );
  if (shown !== undefined) gates.push(js`(${shown} = ${emitWhen(emitter, field)})`);
  return gates;
}

function emitTrace(emitter: Emitter, field: FieldPlan, value: Code): Code | undefined {
  const {
    unit,
    plan,
    compilation: { trace },
  } = emitter;
  if (trace === undefined || field.read.kind === 'none') return undefined;
  const log = (source: unknown, raw: unknown, candidates: readonly Candidate[] = []): void => {
    const isIt = (candidate: Candidate): boolean => {
      const found = readCandidate(source, candidate);
      if (isThenable(found)) abandon(found);
      return raw === null ? found === null : !isNil(found);
    };
    const used = candidates.find(isIt);
    const { from, via } = used
      ? { from: formatSourcePath(used.path), via: used.via }
      : describeRead(field.read);
    trace(`${nameOf(plan.destination)}.${field.name} <- ${from} (${via})`);
  };
  const found = field.read.kind === 'match' && js`, ${emitter.local(js`found`)}`;
  return js`if (${value} !== undefined) ${unit.refer(log, js`trace`)}(source, ${value}${found});`;
}

/** Undefined for a field that this mode never writes. */
export function emitField(
  emitter: Emitter,
  field: FieldPlan,
  index: number,
): EmittedField | undefined {
  const { unit, compilation, plan, mode } = emitter;
  const isPlain = (mode & PLAIN) !== 0;
  const takesInitial = isPlain && field.hasInitialValue && plan.origin !== 'copy';
  const isUnfillable = field.read.kind === 'none' && field.read.reason === 'unmapped';
  const hasFallback =
    isUnfillable && (field.options.default !== undefined || field.options.required === true);
  const isMapped =
    (field.read.kind !== 'none' || hasFallback) && (isPlain || field.write !== 'none');
  if ((isPlain && !field.sent) || !(isMapped || takesInitial || field.when.length > 0))
    return undefined;

  const value = js`value${index}`;
  const shown = field.when.length > 0 ? js`shown${index}` : undefined;
  const gates = emitGates(emitter, field, shown);
  const steps = [
    isMapped && [
      emitRead(emitter, field, value),
      emitTrace(emitter, field, value),
      emitConversion(emitter, field, value),
    ],
    takesInitial &&
      js`if (${value} === undefined || run.scheduler !== undefined) ${value} = ${unit.refer(initialValueMapper(compilation, plan, field, mode), js`orInitial`)}(${value}, run);`,
  ];
  const code = js`let ${value}${shown && js`, ${shown}`};
    try {
      ${gates.length === 0 ? steps : js`if (${allOf(gates)}) {\n${steps}\n}`}
    } catch (error) {
      ${value} = run.failed(error, ${unit.refer(field.path, js`path`)});
    }`;
  return { field, value, shown, code };
}
