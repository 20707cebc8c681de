import { describeRead } from '../plan/describe.js';
import { type FieldPlan, hasStep, isResponse, type ObjectPlan } from '../plan/plan.js';
import type { BuildRecord } from '../runtime/build-records.js';
import { ASYNC, OMIT_NULL, OUTPUT, PLAIN, SEAL, UPDATE } from '../runtime/compilation.js';
import { inclusionMapper, initialValueMapper } from '../runtime/map-field.js';
import { needsWatcher } from '../runtime/missing-needs.js';
import { takeReadAhead } from '../runtime/read-ahead.js';
import { NOT_READ, readCandidate } from '../runtime/reading.js';
import { isReadToSeal } from '../runtime/seal.js';
import type { Lookup } from '../runtime/shapes.js';
import { whenReady } from '../runtime/waiting.js';
import { nameOf } from '../values/class.js';
import { abandon, isNil, isThenable } from '../values/kinds.js';
import { formatSourcePath } from '../values/path.js';
import { allOf, type Code, commaSeparated, js, literal } from './code.js';
import { emitConversion } from './emit-conversion.js';
import { emitGates } from './emit-gates.js';
import { emitPath } from './emit-path.js';
import { emitRead } from './emit-read.js';
import type { Emitter } from './emitter.js';

/** A field, the variable that ends up holding its value, and the code that fills that. */
export interface EmittedField {
  readonly field: FieldPlan;
  readonly value: Code;
  /** The variable that says whether the field passed its gates, where that is needed later. */
  readonly passed: Code | undefined;
  readonly code: Code;
}

function emitTrace(emitter: Emitter, field: FieldPlan, value: Code): Code | undefined {
  const {
    unit,
    plan,
    compilation: { trace },
  } = emitter;
  if (trace === undefined || field.read.kind === 'none') return undefined;
  const log = (source: unknown, raw: unknown, lookup: Lookup | undefined): void => {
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
  const found = field.read.kind === 'match' && js`, ${emitter.local(js`found`)}`;
  return js`if (${value} !== undefined) ${unit.refer(log, js`trace`)}(source, ${value}${found});`;
}

function emitNeedsCheck(
  { unit, compilation, plan, sourceClass }: Emitter,
  { name, watchedNeeds }: FieldPlan,
): Code | undefined {
  if (watchedNeeds.length === 0) return undefined;
  const watch = needsWatcher(
    compilation,
    `${nameOf(plan.destination)}.${name}`,
    watchedNeeds,
    sourceClass,
  );
  return watch && js`${unit.refer(watch, js`checkNeeds`)}(source);`;
}

const orNothing = (value: unknown): unknown => value ?? undefined;

function emitOmitNull({ unit, mode }: Emitter, value: Code): Code | false {
  if (!(mode & OMIT_NULL && mode & OUTPUT)) return false;
  return mode & ASYNC
    ? js`${value} = run.scheduler === undefined ? ${value} ?? undefined : ${unit.refer(whenReady, js`whenReady`)}(run, ${value}, ${unit.refer(orNothing, js`orNothing`)});`
    : js`${value} ??= undefined;`;
}

function isLeftOver(record: BuildRecord | undefined, name: string, value: unknown): boolean {
  return record?.initial?.has(name) === true && record.initial.get(name) === value;
}

function emitRawValue(emitter: Emitter, field: FieldPlan, value: Code): Code | undefined {
  const { unit, plan, mode } = emitter;
  let read = emitRead(emitter, field, value);
  if (read === undefined) return undefined;
  if (mode & UPDATE) {
    const ahead = emitter.local(js`ahead`, 'ahead', js`run.readAhead`);
    const taken = js`${unit.refer(takeReadAhead, js`takeReadAhead`)}(${ahead}, source, ${unit.refer(field, js`field`)})`;
    read = js`if (${ahead} === undefined || (${value} = ${taken}) === ${unit.refer(NOT_READ, js`notRead`)}) {
        ${value} = undefined;
        ${read}
      }`;
  }
  if (emitter.leavesReadAhead)
    read = js`${read}
      run.readAhead = { source, fields: ${unit.refer([field], js`fields`)}, values: [${value}], next: run.readAhead };`;
  if (plan.origin !== 'copy' || !field.hasInitialValue) return read;
  return js`${read}
    if (${unit.refer(isLeftOver, js`isLeftOver`)}(${emitter.record}, ${literal(field.name)}, ${value})) ${value} = undefined;`;
}

function emitValue(
  emitter: Emitter,
  field: FieldPlan,
  value: Code,
  convert: typeof emitConversion,
): Code {
  const { unit, compilation, plan, mode } = emitter;
  const read = js`${emitNeedsCheck(emitter, field)}
    ${emitRawValue(emitter, field, value)}
    ${emitTrace(emitter, field, value)}`;
  const conversion = convert(emitter, field, value);
  if (field.inclusions.length === 0) return js`${read}\n${conversion}`;
  const objects = field.inclusions.map((_, index) =>
    emitter.local(js`object`, `included ${index}`),
  );
  const included = unit.refer(inclusionMapper(compilation, plan, field, mode), js`included`);
  return js`${read}
    if (${value} === undefined) {
      ${field.inclusions.map(({ path }, index) => emitPath(emitter, path, objects[index]))}
      ${value} = ${included}([${commaSeparated(objects)}], run, ${mode & UPDATE ? js`existing` : js`undefined`}, source);
    } else {
      ${conversion}
    }`;
}

/** Whether an instance of a response gets a field that is not sent. Only user code could read it there. */
function fillsHidden(plan: ObjectPlan): boolean {
  return plan.node.intent !== 'respond' || plan.needsInstance || plan.origin === 'copy';
}

function hasValue({ plan, mode }: Emitter, field: FieldPlan): boolean {
  const { read, absence, inclusions } = field;
  if (mode & SEAL) return isReadToSeal(field) && read.kind !== 'none';
  if (!(mode & PLAIN) && (field.write === 'none' || (!field.sent && !fillsHidden(plan))))
    return false;
  if (read.kind !== 'none') return true;
  const needsNoSource =
    absence.fallback !== undefined ||
    absence.onMissing === 'issue' ||
    inclusions.length > 0 ||
    hasStep(field, 'transform');
  return read.reason === 'unmapped' && needsNoSource;
}

/** Whether the writes, the instance's record or its sealing must know that the field was left out. */
function isWatched({ plan, mode }: Emitter, field: FieldPlan): boolean {
  if (mode & OUTPUT) return (mode & SEAL) !== 0;
  const leavesInitialValue = field.hasInitialValue && !isResponse(plan.node.intent);
  return (
    field.when.length > 0 ||
    leavesInitialValue ||
    field.absence.onMissing === 'clear' ||
    field.absenceInHolder !== undefined
  );
}

/** Undefined for a field that this mode never writes. */
export function emitField(
  emitter: Emitter,
  field: FieldPlan,
  index: number,
  convert: typeof emitConversion = emitConversion,
): EmittedField | undefined {
  const { unit, compilation, plan, mode } = emitter;
  if (mode & OUTPUT && !field.sent) return undefined;
  const takesInitial =
    (mode & PLAIN) !== 0 &&
    field.hasInitialValue &&
    plan.origin !== 'copy' &&
    field.absence.onMissing !== 'clear';
  const isMapped = hasValue(emitter, field);
  if (!(isMapped || takesInitial || field.when.length > 0 || mode & SEAL)) return undefined;

  const value = js`value${index}`;
  const gates = emitGates(emitter, field);
  const passed = gates.length > 0 && isWatched(emitter, field) ? js`passed${index}` : undefined;
  const steps = [
    isMapped && emitValue(emitter, field, value, convert),
    takesInitial &&
      js`if (${value} === undefined || run.scheduler !== undefined) ${value} = ${unit.refer(initialValueMapper(compilation, plan, field, mode), js`orInitial`)}(${value}, run);`,
    emitOmitNull(emitter, value),
  ];
  const code = js`let ${value}${passed && js`, ${passed}`};
    try {
      ${gates.length === 0 ? steps : js`if (${passed && js`${passed} = `}${allOf(gates)}) {\n${steps}\n}`}
    } catch (error) {
      ${value} = run.failed(error, ${unit.refer(field.path, js`path`)});
    }`;
  return { field, value, passed, code };
}
