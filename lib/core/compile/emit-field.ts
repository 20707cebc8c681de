import type { FieldPlan } from '../plan/plan.js';
import { ASYNC, OMIT_NULL, OUTPUT, UPDATE } from '../runtime/compilation.js';
import { isLeftOver, orNothing, tracer } from '../runtime/field-reads.js';
import { inclusionMapper, initialValueMapper } from '../runtime/map-field.js';
import { fieldNeedsWatcher } from '../runtime/missing-needs.js';
import { takeReadAhead } from '../runtime/read-ahead.js';
import { NOT_READ } from '../runtime/reading.js';
import { fieldRoleOf } from '../runtime/site.js';
import { whenReady } from '../runtime/waiting.js';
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
  const { unit, plan, compilation } = emitter;
  if (compilation.trace === undefined || field.read.kind === 'none') return undefined;
  const log = tracer(compilation.trace, plan, field);
  const found = field.read.kind === 'match' && js`, ${emitter.local(js`found`)}`;
  return js`if (${value} !== undefined) ${unit.refer(log, js`trace`)}(source, ${value}${found});`;
}

function emitNeedsCheck(emitter: Emitter, field: FieldPlan): Code | undefined {
  const watch = fieldNeedsWatcher(emitter, field);
  return watch && js`${emitter.unit.refer(watch, js`checkNeeds`)}(source);`;
}

function emitOmitNull({ unit, mode }: Emitter, value: Code): Code | false {
  if (!(mode & OMIT_NULL && mode & OUTPUT)) return false;
  return mode & ASYNC
    ? js`${value} = run.scheduler === undefined ? ${value} ?? undefined : ${unit.refer(whenReady, js`whenReady`)}(run, ${value}, ${unit.refer(orNothing, js`orNothing`)});`
    : js`${value} ??= undefined;`;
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

/** Undefined for a field that this mode never writes. */
export function emitField(
  emitter: Emitter,
  field: FieldPlan,
  index: number,
  convert: typeof emitConversion = emitConversion,
): EmittedField | undefined {
  const { unit, compilation, plan, mode } = emitter;
  const role = fieldRoleOf(emitter, field);
  if (role === undefined) return undefined;
  const { isMapped, takesInitial, isWatched } = role;

  const value = js`value${index}`;
  const gates = emitGates(emitter, field);
  const passed = isWatched ? js`passed${index}` : undefined;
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
