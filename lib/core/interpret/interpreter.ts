import type { FieldPlan } from '../plan/field-plan.js';
import type { ObjectNode } from '../plan/nodes.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import { Assembler } from '../runtime/assembler.js';
import { type Compilation, DYNAMIC, type Link } from '../runtime/compilation.js';
import type { MapFn } from '../runtime/run.js';
import type { Site } from '../runtime/site.js';
import { asItIs } from '../runtime/targets/free-form.js';
import { convertAt, takingAnyValue } from '../runtime/targets/target-context.js';
import { whenAll } from '../runtime/waiting.js';
import { type Tiers, warming } from '../runtime/warming.js';
import type { Class } from '../values/class.js';
import { interpretField } from './field-runner.js';
import { interpretObject } from './interpret-object.js';

/**
 * Runs plans as they are, with no generated code. Most of an application's plans are used too seldom
 * to repay compiling, and some hosts forbid it.
 */
export class Interpreter extends Assembler {
  constructor(private readonly tiers: Tiers & Compilation) {
    super(
      tiers.planner,
      tiers.records,
      tiers.trace,
      (warning) => tiers.warn(warning),
      (warning) => tiers.refuses(warning),
    );
  }

  link(node: ObjectNode, mode: number): Link {
    return this.tiers.link(node, mode);
  }

  /** A call that selects fields is compiled at its first use, so that no later list from a client causes a compile. */
  #warmUpIn(mode: number): number {
    const { warmUp } = this.tiers;
    return mode & DYNAMIC && warmUp !== Infinity ? 0 : warmUp;
  }

  compileField(plan: ObjectPlan, field: FieldPlan, mode: number, sourceClass: Class): MapFn {
    return warming(
      this.#warmUpIn(mode),
      () => interpretField({ compilation: this, plan, mode, sourceClass }, field),
      () => this.tiers.hot.compileField(plan, field, mode, sourceClass),
    );
  }

  protected override assemble(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const cold = super.assemble(plan, mode, sourceClass);
    return warming(
      this.#warmUpIn(mode),
      () => cold,
      () => this.tiers.hot.compile(plan, mode, sourceClass),
    );
  }

  protected assembleList(node: ObjectNode, link: Link, mode: number): MapFn {
    const item = takingAnyValue(node, link.convert);
    const each: MapFn = (items, run) =>
      whenAll(
        run,
        Array.from(items as unknown[], (value, index) => convertAt(index, item, value, run)),
        asItIs,
      );
    return warming(
      this.#warmUpIn(mode),
      () => each,
      () => this.tiers.hot.listOf(node, mode),
    );
  }

  protected assembleFields(site: Site, sharesObjects: boolean): MapFn {
    return interpretObject(site, sharesObjects);
  }
}
