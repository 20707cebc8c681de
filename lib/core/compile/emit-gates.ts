import { type FieldPlan, isInRange } from '../plan/plan.js';
import { DYNAMIC } from '../runtime/compilation.js';
import { inGroup, isYes, passesAgain } from '../runtime/gates.js';
import { isLimited, takesGroupsOfRequest } from '../runtime/site.js';
import { anyOf, type Code, js, literal } from './code.js';
import { emitUserCall } from './emit-read.js';
import type { Emitter } from './emitter.js';

function emitGroups(emitter: Emitter, groups: readonly string[]): Code {
  const { unit } = emitter;
  if (groups.length === 0) return js`false`;
  const has = (list: Code): Code[] =>
    groups.map((group) => js`${unit.refer(inGroup, js`inGroup`)}(${list}, ${literal(group)})`);
  const mayBeRequest = takesGroupsOfRequest(emitter);
  return js`(${anyOf([...has(js`run.groups`), ...(mayBeRequest ? has(js`${emitter.record}?.groups`) : [])])})`;
}

function emitWhen(emitter: Emitter, { when, name }: FieldPlan): Code[] {
  const { unit, plan } = emitter;
  return when.map((ask) =>
    plan.origin === 'copy'
      ? js`${unit.refer(passesAgain, js`passesAgain`)}(${unit.refer(ask, js`when`)}, ${literal(name)}, ${emitter.record}, source, run)`
      : js`${unit.refer(isYes, js`isYes`)}(${emitUserCall(emitter, ask)})`,
  );
}

/** The tests that a call and a source must pass for the field to be mapped. */
export function emitGates(emitter: Emitter, field: FieldPlan): Code[] {
  const { unit, mode } = emitter;
  const gates: Code[] = [];
  if (isLimited(emitter, field)) {
    gates.push(...field.groups.map((groups) => emitGroups(emitter, groups)));
    for (const range of field.versions)
      gates.push(
        js`${unit.refer(isInRange, js`isInRange`)}(${unit.refer(range, js`range`)}, run.version)`,
      );
  }
  if (mode & DYNAMIC)
    gates.push(
      js`(run.selection = selection.at(${unit.refer(field.path, js`path`)})) !== undefined`,
    );
  return [...gates, ...emitWhen(emitter, field)];
}
