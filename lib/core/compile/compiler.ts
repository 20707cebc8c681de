import { Problem } from '../issues/problem.js';
import type { FieldPlan, ObjectNode, ObjectPlan } from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { cuttingCycles, sharingObjects } from '../runtime/cycles.js';
import { withAfter, withBefore, withConstruct, type Withheld } from '../runtime/hooks.js';
import type { MapFn } from '../runtime/run.js';
import { whenReady } from '../runtime/scheduler.js';
import { Selection } from '../runtime/selection.js';
import type { Class } from '../values/class.js';
import { remember } from '../values/memo.js';
import { ClassLink } from '../runtime/class-link.js';
import { type Compilation, type Link, PLAIN, UPDATE } from '../runtime/compilation.js';
import { takingAnyValue } from '../runtime/targets/target-context.js';
import { compileList } from './emit-list.js';
import { emitObject } from './emit-object.js';
import { Emitter } from './emitter.js';

function isScalarField({ value }: FieldPlan): boolean {
  return value.kind === 'scalar' || value.kind === 'enum' || value.kind === 'untyped';
}

function reportingFaults({ faults }: ObjectPlan): MapFn {
  const problems = faults.map(
    ({ path, code, message, cause }) => new Problem(code, `${path}: ${message}`, cause),
  );
  return (_, run) => problems.forEach((problem) => run.report(problem));
}

/** Turns plans into functions, each when it is first needed. */
export class Compiler implements Compilation {
  readonly #links = new WeakMap<ObjectNode, Link[]>();
  readonly #lists = new WeakMap<Link, MapFn>();
  readonly #compiled = new WeakMap<ObjectPlan, WeakMap<Class, MapFn[]>>();

  constructor(
    readonly planner: Planner,
    readonly withheld: Withheld,
    readonly trace: ((line: string) => void) | undefined,
  ) {}

  link(node: ObjectNode, mode: number): Link {
    return (remember(this.#links, node, () => [])[mode] ??= new ClassLink(this, node, mode));
  }

  listOf(node: ObjectNode, mode: number): MapFn {
    const link = this.link(node, mode);
    return remember(this.#lists, link, () =>
      compileList(link, takingAnyValue(node, link.convert), mode),
    );
  }

  /** A function for each class of source, so that V8 sees one shape of object in each. */
  compile(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const byClass = remember(this.#compiled, plan, () => new WeakMap());
    return (remember(byClass, sourceClass, (): MapFn[] => [])[mode] ??= this.#assemble(
      plan,
      mode,
      sourceClass,
    ));
  }

  /** The generated code that maps a plan's fields to an instance. */
  show(plan: ObjectPlan): string {
    const emitter = new Emitter(this, plan, 0, plan.source);
    return emitter.unit.show(emitObject(emitter, this.planner.isRecursive(plan)));
  }

  #assemble(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    if (plan.faults.length > 0) return reportingFaults(plan);
    if (mode & PLAIN && this.planner.buildsInstanceFirst(plan))
      return this.#throughInstance(plan, mode, sourceClass);
    const isRecursive = this.planner.isRecursive(plan);
    const map = this.#withHooks(plan, mode, sourceClass, isRecursive);
    if (!isRecursive) return map;
    if (!(mode & PLAIN) && plan.construct === undefined) return sharingObjects(plan.identity, map);
    const shallow = { ...plan, fields: plan.fields.filter(isScalarField), before: [], after: [] };
    return cuttingCycles(plan.destination, map, () =>
      this.#withHooks(shallow, mode, sourceClass, false),
    );
  }

  #withHooks(plan: ObjectPlan, mode: number, sourceClass: Class, isRecursive: boolean): MapFn {
    const generate = (variant: ObjectPlan): MapFn => {
      const emitter = new Emitter(this, variant, mode, sourceClass);
      return emitter.unit.build(emitObject(emitter, isRecursive));
    };
    let map = generate(plan);
    if (plan.construct !== undefined && !(mode & PLAIN)) {
      const construct = withConstruct(plan, plan.construct, map, this.withheld);
      // The object that `mapInto` was given cannot be built again, so its writable fields are written.
      const edit = mode & UPDATE ? generate({ ...plan, construct: undefined }) : undefined;
      map = edit
        ? (source, run, existing) =>
            (existing && existing === run.root ? edit : construct)(source, run, existing)
        : construct;
    }
    map = plan.after.reduce((inner, hook) => withAfter(hook, inner), map);
    return plan.before.reduceRight((inner, hook) => withBefore(hook, inner), map);
  }

  /** Builds the instance that getters and hooks need, then passes each of its values through its target. */
  #throughInstance(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const build = this.compile(plan, mode & ~PLAIN, sourceClass);
    const copy = this.compile(this.planner.secondPass(plan), mode, plan.destination);
    const toPlain: MapFn = (instance, run) => instance && copy(instance, run);
    return (source, run) => {
      // A getter that was picked may read fields that were not.
      const { selection } = run;
      run.selection = Selection.ALL;
      let instance: unknown;
      try {
        instance = build(source, run);
      } finally {
        run.selection = selection;
      }
      return whenReady(run, instance, toPlain);
    };
  }
}
