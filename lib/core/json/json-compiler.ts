import { Unit } from '../compile/code.js';
import { Compiler } from '../compile/compiler.js';
import { Emitter } from '../compile/emitter.js';
import { isReference } from '../interop/orm/orm-wrappers.js';
import type { ObjectNode, ObjectPlan } from '../plan/plan.js';
import { JSON_TEXT, type Link } from '../runtime/compilation.js';
import type { MapFn } from '../runtime/run.js';
import { takingAnyValue } from '../runtime/targets/target-context.js';
import type { Class } from '../values/class.js';
import { isObject, isThenable } from '../values/kinds.js';
import { emitListWriter, emitWriter } from './emit-writer.js';

/** Short enough for a key and its value to fit the buffer's slack, however it is escaped. */
const LONGEST_KEY = 100;

/** An object lists keys that look like integers first, whatever the order of its fields. */
function isWrittenInOrder(key: string): boolean {
  return key.length <= LONGEST_KEY && !/^\d+$/.test(key);
}

/** Adds the mode `JSON_TEXT`. What it does not write itself, it maps to plain data for the caller to write. */
export class JsonCompiler extends Compiler {
  protected override assemble(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    if (!(mode & JSON_TEXT)) return super.assemble(plan, mode, sourceClass);
    const plainMode = mode & ~JSON_TEXT;
    if (!this.#canWrite(plan)) return this.compile(plan, plainMode, sourceClass);
    for (const warning of plan.warnings) this.warn(warning);
    const emitter = new Emitter(this, plan, plainMode, sourceClass);
    return emitter.unit.build(emitWriter(emitter));
  }

  protected override assembleList(node: ObjectNode, link: Link, mode: number): MapFn {
    if (!(mode & JSON_TEXT)) return super.assembleList(node, link, mode);
    const unit = new Unit();
    return unit.build(emitListWriter(unit, link, this.anyValueWriter(node, mode)));
  }

  /** A promise's value arrives when the buffer has moved on, so it is mapped to plain data. */
  anyValueWriter(node: ObjectNode, mode: number): MapFn {
    const write = takingAnyValue(node, this.link(node, mode).convert);
    const toPlain = takingAnyValue(node, this.link(node, mode & ~JSON_TEXT).convert);
    return (value, run) =>
      (isThenable(value) || (isObject(value) && isReference(value)) ? toPlain : write)(value, run);
  }

  #canWrite(plan: ObjectPlan): boolean {
    const { planner } = this;
    return (
      plan.faults.length + plan.before.length === 0 &&
      !planner.buildsInstanceFirst(plan) &&
      !planner.isRecursive(plan) &&
      plan.fields.every(({ key, holders }) => holders.length === 0 && isWrittenInOrder(key))
    );
  }
}
