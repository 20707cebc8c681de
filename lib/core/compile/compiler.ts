import { Interpreter } from '../interpret/interpreter.js';
import type { FieldPlan } from '../plan/field-plan.js';
import type { ObjectNode } from '../plan/nodes.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import { Assembler } from '../runtime/assembler.js';
import { ClassLink } from '../runtime/class-link.js';
import { type Compilation, type Link, UPDATE } from '../runtime/compilation.js';
import type { MapFn } from '../runtime/run.js';
import type { Site } from '../runtime/site.js';
import { takingAnyValue } from '../runtime/targets/target-context.js';
import type { Tiers } from '../runtime/warming.js';
import type { Class } from '../values/class.js';
import { remember } from '../values/memo.js';
import { canGenerateCode } from './code.js';
import { compileList } from './emit-list.js';
import { emitObject, emitSingleField } from './emit-object.js';
import { Emitter } from './emitter.js';

/** Generating and compiling a function costs about as much as interpreting a few hundred objects. */
const OBJECTS_BEFORE_COMPILING = 100;

/** `NESTJS_MAPTO_COMPILE` lets the tests run all of a suite in one way. */
function objectsBeforeCompiling(): number {
  const wanted = process.env.NESTJS_MAPTO_COMPILE;
  if (wanted === 'never' || !canGenerateCode()) return Infinity;
  return wanted === 'always' ? 0 : OBJECTS_BEFORE_COMPILING;
}

/** Turns plans into generated functions, each once it has proved to be needed often. */
export class Compiler extends Assembler implements Tiers {
  readonly warmUp: number = objectsBeforeCompiling();
  readonly hot: Compilation = this;
  readonly cold: Compilation = this.warmUp === 0 ? this : new Interpreter(this);
  readonly #links = new WeakMap<ObjectNode, Link[]>();

  link(node: ObjectNode, mode: number): Link {
    return (remember(this.#links, node, () => [])[mode] ??= new ClassLink(this, node, mode));
  }

  compileField(plan: ObjectPlan, field: FieldPlan, mode: number, sourceClass: Class): MapFn {
    const emitter = new Emitter(this, plan, mode, sourceClass);
    emitter.leavesReadAhead = (mode & UPDATE) !== 0;
    return emitter.unit.build(emitSingleField(emitter, field));
  }

  /** The generated code that maps a plan's fields to an instance. */
  show(plan: ObjectPlan): string {
    const emitter = new Emitter(this, plan, 0, plan.source);
    return emitter.unit.show(emitObject(emitter, this.planner.isRecursive(plan)));
  }

  protected assembleList(node: ObjectNode, link: Link, mode: number): MapFn {
    return compileList(link, takingAnyValue(node, link.convert), mode);
  }

  protected assembleFields({ plan, mode, sourceClass }: Site, sharesObjects: boolean): MapFn {
    const emitter = new Emitter(this, plan, mode, sourceClass);
    return emitter.unit.build(emitObject(emitter, sharesObjects));
  }
}
