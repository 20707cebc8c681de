import { rememberBuilt } from '../runtime/cycles.js';
import { createBlank, hasId, updatable } from '../runtime/destinations.js';
import { whenAll } from '../runtime/scheduler.js';
import { type Code, commaSeparated, js, literal } from './code.js';
import { ASYNC, DYNAMIC, PLAIN, UPDATE } from '../runtime/compilation.js';
import { type EmittedField, emitField } from './emit-field.js';
import { buildsRecord, emitStaging, emitWrites } from './emit-writes.js';
import type { Emitter } from './emitter.js';

function emitCreation(emitter: Emitter, isBlank?: Code): Code {
  if (buildsRecord(emitter)) return js`{}`;
  const type = emitter.unit.refer(emitter.plan.destination, js`Destination`);
  return isBlank
    ? js`${isBlank} ? ${emitter.unit.refer(createBlank, js`createBlank`)}(${type}) : new ${type}()`
    : js`new ${type}()`;
}

/**
 * Decides what an update writes to. `existing` is undefined for a new item of a list, and null for
 * a nested object that is missing. One that is named by another id stands for a stored row, so it
 * gets no initial values that a save would write over that row.
 */
function emitUpdateHead(emitter: Emitter, id: EmittedField | undefined): Code {
  const { unit, plan } = emitter;
  const isBlank = id
    ? js`run.kind.blank || (existing === null && ${id.value} != null)`
    : js`run.kind.blank`;
  const isOther =
    id &&
    js`existing != null && ${id.value} !== undefined && existing.id !== ${id.value} && existing !== run.root && !${unit.refer(hasId, js`hasId`)}(existing, ${id.value})`;
  return js`const given = existing;
    if (existing != null && existing.constructor !== ${unit.refer(plan.destination, js`Destination`)}) existing = ${unit.refer(updatable, js`updatable`)}(existing);
    ${id?.code}
    ${isOther && js`if (${isOther}) existing = null;`}
    const destination = ${plan.construct ? js`{}` : js`existing ?? (${emitCreation(emitter, isBlank)})`};`;
}

/** The source of the function that maps one object by one plan, in one mode. */
export function emitObject(emitter: Emitter, isRecursive: boolean): Code {
  const { unit, plan, mode } = emitter;
  const isUpdate = (mode & UPDATE) !== 0;
  const isAsync = (mode & ASYNC) !== 0;
  const fields = plan.fields.flatMap((field, index) => emitField(emitter, field, index) ?? []);
  const id = isUpdate ? fields.find(({ field }) => field.name === 'id') : undefined;
  const closesCycles = isRecursive && !(mode & PLAIN) && plan.construct === undefined;
  const isCreatedFirst = isUpdate || closesCycles;

  const update =
    isUpdate && plan.construct === undefined ? emitStaging(emitter, fields) : undefined;
  const writes = js`${update?.staging}
    ${emitWrites(emitter, fields, isCreatedFirst ? undefined : emitCreation(emitter))}`;
  const restoreSelection = (mode & DYNAMIC) !== 0 && js`run.selection = selection;`;
  const values = commaSeparated(
    fields.flatMap(({ value, shown }) => (shown ? [value, shown] : [value])),
  );
  const carried = isCreatedFirst && js`, destination, existing`;

  return js`${update?.declaration}
    ${isAsync && js`function finish([${values}], run${carried}) {\n${writes}\n}`}
    return function map(source, run${isCreatedFirst && js`, existing`}) {
      ${isAsync && js`const start = run.count;`}
      ${restoreSelection && js`const selection = run.selection;`}
      ${emitter.declarations}
      ${isUpdate ? [emitUpdateHead(emitter, id), restoreSelection] : closesCycles && js`const destination = ${emitCreation(emitter)};`}
      ${closesCycles && js`${unit.refer(rememberBuilt, js`rememberBuilt`)}(run, ${literal(plan.identity)}, source, ${isUpdate ? js`given` : js`undefined`}, destination);`}
      ${fields.map((field) => field !== id && field.code)}
      ${restoreSelection}
      ${isAsync && js`if (run.count !== start) return ${unit.refer(whenAll, js`whenAll`)}(run, [${values}], finish${carried});`}
      ${writes}
    };`;
}
