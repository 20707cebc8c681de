import { carryKeyFrom } from '../runtime/carried-keys.js';
import { SEAL, UPDATE } from '../runtime/compilation.js';
import { copyOtherKeys, dropInitialValues, updatable } from '../runtime/destinations.js';
import { callCreate } from '../runtime/hooks.js';
import { isSameKey } from '../runtime/orm/same-key.js';
import { buildsPlainObject, referenceRule } from '../runtime/site.js';
import { otherRowFinder } from '../runtime/unplanned-rows.js';
import { allOf, anyOf, type Code, js, literal } from './code.js';
import type { EmittedField } from './emit-field.js';
import type { Emitter } from './emitter.js';

/** An expression for the empty object. */
export function emitCreation(emitter: Emitter): Code {
  const { unit, plan, mode } = emitter;
  if (mode & SEAL && plan.isOutput) return js`source`;
  if (buildsPlainObject(emitter)) return js`{}`;
  const { creation } = plan;
  if (typeof creation === 'object')
    return js`${unit.refer(callCreate, js`callCreate`)}(${unit.refer(creation, js`create`)}, source, run)`;
  const type = unit.refer(plan.destination, js`Destination`);
  return creation === 'new' ? js`new ${type}()` : js`Object.create(${type}.prototype)`;
}

export function keysAmong({ plan }: Emitter, fields: readonly EmittedField[]): EmittedField[] {
  return fields.filter(({ field }) => plan.keyFields.includes(field.name));
}

/**
 * Decides what an update writes to. `given` is undefined for a new item of a list, and null for a
 * nested object that is missing. A key that differs names another row, so that gets a new object.
 */
export function emitUpdateHead(emitter: Emitter, keys: readonly EmittedField[]): Code {
  const { unit, plan } = emitter;
  const differs = keys.map(({ field, value }) => {
    const stored = js`existing[${literal(field.name)}]`;
    return js`(${value} !== undefined && ${stored} !== ${value} && !${unit.refer(isSameKey, js`isSameKey`)}(${stored}, ${value}))`;
  });
  const { compilation, mode, sourceClass } = emitter;
  const other = plan.destination === Object && emitter.local(js`otherRow`);
  const findOther =
    other && unit.refer(otherRowFinder(compilation, plan, mode, sourceClass), js`findOtherRow`);
  const created = other ? js`${other} ?? ${emitCreation(emitter)}` : emitCreation(emitter);
  return js`const given = existing;
    if (existing != null && existing.constructor !== ${unit.refer(plan.destination, js`Destination`)}) existing = ${unit.refer(updatable, js`updatable`)}(existing);
    ${other && js`if (existing != null && existing.constructor !== Object && existing !== run.root && (${other} = ${findOther}(existing, source, run)) !== undefined) existing = null;`}
    ${keys.map(({ code }) => code)}
    ${keys.length > 0 && js`if (existing != null && existing !== run.root && (${anyOf(differs)})) existing = null;`}
    const destination = ${plan.construct ? js`{}` : js`existing ?? ${created}`};`;
}

/** A test for a new object that stands for a stored row. */
function emitIsReference(emitter: Emitter, fields: readonly EmittedField[]): Code | undefined {
  const { mode } = emitter;
  const keys = keysAmong(emitter, fields);
  if (keys.length === 0) return undefined;
  const isNamed = anyOf(keys.map(({ value }) => js`${value} != null`));
  const rule = referenceRule(emitter);
  if (rule === 'key') return isNamed;
  const others = fields.filter((field) => !keys.includes(field));
  const reasons = [
    ...(mode & UPDATE ? [js`existing === null`] : []),
    ...(rule === 'key alone'
      ? [allOf([js`true`, ...others.map(({ value }) => js`${value} === undefined`)])]
      : []),
  ];
  return reasons.length === 0 ? undefined : js`(${isNamed}) && (${anyOf(reasons)})`;
}

/** Readies a new object for its values. */
export function emitPreparation(
  emitter: Emitter,
  fields: readonly EmittedField[],
): Code | undefined {
  const { unit, plan, mode } = emitter;
  if (buildsPlainObject(emitter)) return undefined;
  const isUpdate = (mode & UPDATE) !== 0;
  const reasons = [
    isUpdate ? js`run.kind.blank` : undefined,
    emitIsReference(emitter, fields),
  ].filter((test) => test !== undefined);
  const { keyFields, copiesKeysExcept } = plan;
  return js`${reasons.length > 0 && js`if (${anyOf(reasons)}) ${unit.refer(dropInitialValues, js`dropInitialValues`)}(destination);`}
    ${isUpdate && keyFields.length > 1 && js`${unit.refer(carryKeyFrom, js`carryKeyFrom`)}(given, destination, ${unit.refer(keyFields, js`keyFields`)});`}
    ${copiesKeysExcept && js`${unit.refer(copyOtherKeys, js`copyOtherKeys`)}(source, destination, ${unit.refer(copiesKeysExcept, js`fieldNames`)});`}`;
}
