import { writerOf } from '../runtime/destinations.js';
import { assigningStep, stage } from '../runtime/staging.js';
import { ABSENT, UNTOUCHED } from '../values/undo.js';
import { allOf, type Code, commaSeparated, js, literal } from './code.js';
import { PLAIN, UPDATE } from '../runtime/compilation.js';
import type { EmittedField } from './emit-field.js';
import type { Emitter } from './emitter.js';

/** Whether the fields go into a plain object: plain output, `construct`'s values, or a dictionary's rules. */
export function buildsRecord({ plan, mode }: Emitter): boolean {
  return (
    (mode & PLAIN) !== 0 ||
    plan.construct !== undefined ||
    plan.node.entry !== undefined ||
    plan.destination === Object
  );
}

function isAssignment(emitter: Emitter, { field }: EmittedField): boolean {
  return field.holders.length === 0 && (field.write === 'assign' || buildsRecord(emitter));
}

function emitWrite(emitter: Emitter, emitted: EmittedField, inPlace: boolean): Code | undefined {
  const { field, value } = emitted;
  if (isAssignment(emitter, emitted))
    return js`if (${value} !== undefined) destination[${literal(field.name)}] = ${value};`;
  if (field.write === 'none' || field.write === 'values') return undefined;
  const write = emitter.unit.refer(writerOf(field, (emitter.mode & UPDATE) !== 0), js`write`);
  return js`if (${value} !== undefined) ${write}(destination, ${value}, run, ${literal(inPlace)});`;
}

function emitWithheld(
  { unit, compilation, mode }: Emitter,
  fields: readonly EmittedField[],
): Code | undefined {
  const names = fields.flatMap(({ field, shown }) =>
    shown ? js`${shown} ? "" : ${literal(field.name)}` : [],
  );
  if (names.length === 0 || mode & PLAIN) return undefined;
  return js`${unit.refer(compilation.withheld, js`withheld`)}.set(destination, [${commaSeparated(names)}]);`;
}

/** A literal gives V8 the whole shape at once, which also makes `JSON.stringify` faster. */
function emitLiteral(emitter: Emitter, fields: readonly EmittedField[]): Code | undefined {
  if (
    !(emitter.mode & PLAIN) ||
    fields.length === 0 ||
    !fields.every((field) => isAssignment(emitter, field))
  )
    return undefined;
  const entries = fields.map(({ field, value }) => js`${literal(field.name)}: ${value}`);
  return js`if (${allOf(fields.map(({ value }) => js`${value} !== undefined`))}) {
      return { ${commaSeparated(entries)} };
    }`;
}

/** Writes the values to a new object and returns it. */
export function emitWrites(
  emitter: Emitter,
  fields: readonly EmittedField[],
  create: Code | undefined,
): Code {
  return js`${emitLiteral(emitter, fields)}
    ${create && js`const destination = ${create};`}
    ${fields.map((field) => emitWrite(emitter, field, false))}
    ${emitWithheld(emitter, fields)}
    return destination;`;
}

/** Declares the step that commits an update, and gives the code that stages one. */
export function emitStaging(
  emitter: Emitter,
  fields: readonly EmittedField[],
): { declaration: Code; staging: Code } {
  const { unit } = emitter;
  const assigned = fields.filter((field) => isAssignment(emitter, field));
  const names = assigned.map(({ field }) => field.name);
  const swaps = names.map((name, index) => {
    const key = literal(name);
    return js`if ((value = record[${index + 2}]) !== undefined && (old = destination[${key}]) !== value) {
        if (old === undefined && !(${key} in destination)) old = ${unit.refer(ABSENT, js`absent`)};
        destination[${key}] = value;
        old${index} = old;
      }`;
  });
  const declaration = js`const step = ${unit.refer(assigningStep, js`assigningStep`)}(${unit.refer(names, js`names`)}, commit);
    function commit(record) {
      const destination = record[1];
      let value, old;
      ${names.map((_, index) => js`let old${index} = ${unit.refer(UNTOUCHED, js`untouched`)};`)}
      try {
        ${swaps}
      } finally {
        ${names.map((_, index) => js`record[${index + 2}] = old${index};`)}
      }
    }`;
  const record = commaSeparated([js`step`, js`destination`, ...assigned.map(({ value }) => value)]);
  const staging = js`if (destination === existing) {
      ${unit.refer(stage, js`stage`)}(run, [${record}]);
      ${fields.map((field) => !isAssignment(emitter, field) && emitWrite(emitter, field, true))}
      return destination;
    }`;
  return { declaration, staging };
}
