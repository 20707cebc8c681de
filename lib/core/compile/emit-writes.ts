import { ABSENT, UNTOUCHED } from '../access/undo.js';
import { PLAIN, SEAL, UPDATE } from '../runtime/compilation.js';
import { isNotedInRecord, recordingFor } from '../runtime/recording.js';
import { stageForeignKeys } from '../runtime/row-identity.js';
import { sealerOf } from '../runtime/seal.js';
import { isAssignment, mayShowTooMuch, movesRelation } from '../runtime/site.js';
import { assigningCommit, stage } from '../runtime/staging.js';
import { holderCompleter, writerOf } from '../runtime/writers.js';
import { allOf, anyOf, type Code, commaSeparated, js, literal } from './code.js';
import type { EmittedField } from './emit-field.js';
import type { Emitter } from './emitter.js';

function emitWrite(emitter: Emitter, emitted: EmittedField, inPlace: boolean): Code | undefined {
  const { unit, compilation, mode } = emitter;
  const { field, value, passed } = emitted;
  if (isAssignment(emitter, field)) {
    const assignment = js`destination[${literal(mode & PLAIN ? field.key : field.name)}] = ${value};`;
    if (field.absence.onMissing !== 'clear' || mode & (PLAIN | UPDATE))
      return js`if (${value} !== undefined) ${assignment}`;
    return passed ? js`if (${passed}) ${assignment}` : assignment;
  }
  if (field.write === 'none' || field.write === 'values') return undefined;
  const write = unit.refer(writerOf(compilation, field, mode), js`write`);
  return js`if (${value} !== undefined) ${write}(destination, ${value}, run, source, ${literal(inPlace)});`;
}

function emitCompletion(
  { unit, compilation, plan, mode }: Emitter,
  { field, value, passed }: EmittedField,
): Code | false {
  if (field.absenceInHolder === undefined || mode & UPDATE) return false;
  const complete = unit.refer(holderCompleter(compilation, plan, field, mode), js`complete`);
  return js`if (${value} == null${passed && js` && ${passed}`}) ${complete}(destination, ${value}, run, source);`;
}

function emitRecord(emitter: Emitter, fields: readonly EmittedField[]): Code | undefined {
  const { unit } = emitter;
  const watched = fields.filter(({ field, passed }) => passed && isNotedInRecord(field));
  const recording = recordingFor(
    emitter,
    watched.map(({ field }) => field),
  );
  if (recording === undefined) return undefined;
  const record =
    typeof recording.record === 'function'
      ? js`${unit.refer(recording.record, js`makeRecord`)}(destination, source, run, [${commaSeparated(watched.map(({ passed }) => passed as Code))}])`
      : unit.refer(recording.record, js`builtByPlan`);
  return js`${unit.refer(recording.write, js`stamp`)}(destination, ${record});`;
}

/** A literal gives V8 the whole shape at once, which also makes `JSON.stringify` faster. */
function emitLiteral(emitter: Emitter, fields: readonly EmittedField[]): Code | undefined {
  if (
    !(emitter.mode & PLAIN) ||
    fields.length === 0 ||
    !fields.every(({ field }) => isAssignment(emitter, field))
  )
    return undefined;
  const entries = fields.map(({ field, value }) => js`${literal(field.key)}: ${value}`);
  return js`if (${allOf(fields.map(({ value }) => js`${value} !== undefined`))}) {
      return { ${commaSeparated(entries)} };
    }`;
}

/** Writes the values to a new object and returns it. `prepare` declares or readies that object. */
export function emitWrites(emitter: Emitter, fields: readonly EmittedField[], prepare: Code): Code {
  const { unit, plan, mode } = emitter;
  if (mode & SEAL && plan.isOutput) {
    const seal = unit.refer(
      sealerOf(
        plan,
        fields.map(({ field }) => field),
      ),
      js`seal`,
    );
    const passed = fields.map((field) => field.passed ?? js`true`);
    return js`return ${seal}(source, [${commaSeparated(fields.map(({ value }) => value))}], [${commaSeparated(passed)}]);`;
  }
  return js`${emitLiteral(emitter, fields)}
    ${prepare}
    ${fields.map((field) => emitWrite(emitter, field, false))}
    ${fields.map((field) => emitCompletion(emitter, field))}
    ${emitRecord(emitter, fields)}
    ${mayShowTooMuch(emitter) && js`run.mustSeal = true;`}
    return destination;`;
}

function emitForeignKeys({ unit, plan }: Emitter, fields: readonly EmittedField[]): Code | false {
  const moving = fields.filter(({ field }) => movesRelation(plan, field));
  return (
    moving.length > 0 &&
    js`if (${anyOf(moving.map(({ value }) => js`${value} !== undefined`))}) ${unit.refer(stageForeignKeys, js`stageForeignKeys`)}(run, destination, ${unit.refer(plan.foreignKeys, js`foreignKeys`)});`
  );
}

/** Declares the function that commits an update, and gives the code that stages one. */
export function emitStaging(
  emitter: Emitter,
  fields: readonly EmittedField[],
): { declaration: Code; staging: Code } {
  const { unit } = emitter;
  const assigned = fields.filter(({ field }) => isAssignment(emitter, field));
  const names = assigned.map(({ field }) => field.name);
  const swaps = names.map((name, index) => {
    const key = literal(name);
    return js`if ((value = staged[${index + 2}]) !== undefined && (old = destination[${key}]) !== value) {
        if (old === undefined && !(${key} in destination)) old = ${unit.refer(ABSENT, js`absent`)};
        destination[${key}] = value;
        old${index} = old;
      }`;
  });
  const declaration = js`const commit = ${unit.refer(assigningCommit, js`assigningCommit`)}(${unit.refer(names, js`names`)}, swap);
    function swap(staged) {
      const destination = staged[1];
      let value, old;
      ${names.map((_, index) => js`let old${index} = ${unit.refer(UNTOUCHED, js`untouched`)};`)}
      try {
        ${swaps}
      } finally {
        ${names.map((_, index) => js`staged[${index + 2}] = old${index};`)}
      }
    }`;
  const record = commaSeparated([
    js`commit`,
    js`destination`,
    ...assigned.map(({ value }) => value),
  ]);
  const staging = js`if (destination === existing) {
      ${unit.refer(stage, js`stage`)}(run, [${record}]);
      ${fields.map((field) => !isAssignment(emitter, field.field) && emitWrite(emitter, field, true))}
      ${emitForeignKeys(emitter, fields)}
      return destination;
    }`;
  return { declaration, staging };
}
