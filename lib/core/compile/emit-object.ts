import type { FieldPlan } from '../plan/plan.js';
import { ASYNC, DYNAMIC, PLAIN, UPDATE } from '../runtime/compilation.js';
import { rememberBuilt } from '../runtime/cycles.js';
import { whenAll } from '../runtime/waiting.js';
import { type Code, commaSeparated, js, literal } from './code.js';
import { emitCreation, emitPreparation, emitUpdateHead, keysAmong } from './emit-creation.js';
import { emitField } from './emit-field.js';
import { emitStaging, emitWrites } from './emit-writes.js';
import type { Emitter } from './emitter.js';

/** The source of the function that maps one object by one plan, in one mode. */
export function emitObject(emitter: Emitter, sharesObjects: boolean): Code {
  const { unit, plan, mode } = emitter;
  const isUpdate = (mode & UPDATE) !== 0;
  const isAsync = (mode & ASYNC) !== 0;
  const fields = plan.fields.flatMap((field, index) => emitField(emitter, field, index) ?? []);
  const keys = isUpdate ? keysAmong(emitter, fields) : [];
  const closesCycles = sharesObjects && !(mode & PLAIN) && plan.construct === undefined;
  const isCreatedFirst = isUpdate || closesCycles;

  const update =
    isUpdate && plan.construct === undefined ? emitStaging(emitter, fields) : undefined;
  const creation = js`const destination = ${emitCreation(emitter)};`;
  const writes = js`${update?.staging}
    ${emitWrites(emitter, fields, js`${!isCreatedFirst && creation}\n${emitPreparation(emitter, fields)}`)}`;
  const head = isUpdate ? emitUpdateHead(emitter, keys) : closesCycles && creation;
  const restoreSelection = (mode & DYNAMIC) !== 0 && js`run.selection = selection;`;
  const values = commaSeparated(
    fields.flatMap(({ value, passed }) => (passed ? [value, passed] : [value])),
  );
  const carried = isUpdate ? js`[destination, existing, given]` : closesCycles && js`destination`;

  // The parentheses make V8 compile the function at once, instead of parsing it twice.
  return js`${update?.declaration}
    ${isAsync && js`function finish([${values}], run, source${carried && js`, ${carried}`}) {\n${writes}\n}`}
    return (function map(source, run${isUpdate && js`, existing`}) {
      ${isAsync && js`const start = run.count;`}
      ${restoreSelection && js`const selection = run.selection;`}
      ${emitter.declarations}
      ${head}
      ${isUpdate && restoreSelection}
      ${closesCycles && js`${unit.refer(rememberBuilt, js`rememberBuilt`)}(run, ${literal(plan.identity)}, source, ${isUpdate ? js`given` : js`undefined`}, destination);`}
      ${fields.map((field) => !keys.includes(field) && field.code)}
      ${restoreSelection}
      ${isAsync && js`if (run.count !== start) return ${unit.refer(whenAll, js`whenAll`)}(run, [${values}], finish, source${carried && js`, ${carried}`});`}
      ${writes}
    });`;
}

/** The source of a function that gives one field's value. In an update, it leaves what it read for the object's own function. */
export function emitSingleField(emitter: Emitter, field: FieldPlan): Code {
  const emitted = emitField(emitter, field, 0);
  const isDynamic = (emitter.mode & DYNAMIC) !== 0;
  return js`return function mapField(source, run, existing) {
      ${isDynamic && js`const selection = run.selection;`}
      ${emitter.declarations}
      ${emitted?.code}
      ${isDynamic && js`run.selection = selection;`}
      return ${emitted?.value};
    };`;
}
