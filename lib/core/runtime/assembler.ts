import type { MappingIssue } from '../issues/issue.js';
import { Problem } from '../issues/problem.js';
import { type FieldPlan, isLeaf, type ObjectNode, type ObjectPlan } from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { directPlan } from '../planner/transformer/direct-plan.js';
import { type Class, classOf, nameOf } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import type { BuildRecords } from './build-records.js';
import {
  ASYNC,
  type Compilation,
  DYNAMIC,
  type Link,
  OUTPUT,
  PLAIN,
  SEAL,
  UPDATE,
} from './compilation.js';
import { closingCycles, cuttingCycles, sharingObjects } from './cycles.js';
import { clearingHidden, withAfter, withBefore, withConstruct } from './hooks.js';
import { needsWatcher } from './missing-needs.js';
import type { MapFn } from './run.js';
import { Selection } from './selection.js';
import type { Site } from './site.js';
import { sparingTheStack } from './stack.js';
import { whenWhole } from './waiting.js';

function reportingFaults({ faults }: ObjectPlan): MapFn {
  const problems = faults.map(
    ({ path, code, message, cause }) => new Problem(code, `${path}: ${message}`, cause),
  );
  return (_, run) => problems.forEach((problem) => run.report(problem));
}

/** Puts a plan's hooks, and its guards against cycles, around the function that maps its fields. */
export abstract class Assembler implements Compilation {
  readonly #lists = new WeakMap<Link, MapFn>();
  readonly #compiled = new WeakMap<ObjectPlan, WeakMap<Class, MapFn[]>>();

  constructor(
    readonly planner: Planner,
    readonly records: BuildRecords,
    readonly trace: ((line: string) => void) | undefined,
    readonly warn: (warning: MappingIssue) => void,
    readonly refuses: (warning: MappingIssue) => boolean,
  ) {}

  abstract link(node: ObjectNode, mode: number): Link;
  abstract compileField(
    plan: ObjectPlan,
    field: FieldPlan,
    mode: number,
    sourceClass: Class,
  ): MapFn;
  protected abstract assembleList(node: ObjectNode, link: Link, mode: number): MapFn;
  protected abstract assembleFields(site: Site, sharesObjects: boolean): MapFn;

  listOf(node: ObjectNode, mode: number): MapFn {
    const link = this.link(node, mode);
    return remember(this.#lists, link, () => this.assembleList(node, link, mode));
  }

  /** A function for each class of source, so that V8 sees one shape of object in each. */
  compile(given: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const plan = mode & PLAIN && !(mode & DYNAMIC) ? directPlan(this.planner, given) : given;
    const byClass = remember(this.#compiled, plan, () => new WeakMap());
    return (remember(byClass, sourceClass, (): MapFn[] => [])[mode] ??= this.assemble(
      plan,
      mode,
      sourceClass,
    ));
  }

  protected assemble(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    if (plan.faults.length > 0) return reportingFaults(plan);
    // Start-up sees only the targets of mappings and routes.
    for (const warning of plan.warnings) this.warn(warning);
    const isOfInstance = plan.node.entry === undefined && plan.destination !== Object;
    if (
      mode & SEAL
        ? isOfInstance && !plan.isOutput
        : mode & PLAIN && this.planner.buildsInstanceFirst(plan)
    )
      return this.#throughInstance(plan, mode, sourceClass);
    if (!this.planner.isRecursive(plan)) return this.#withHooks(plan, mode, sourceClass, false);
    const map = this.#guardingCycles(plan, mode, sourceClass);
    return mode & ASYNC ? sparingTheStack(map) : map;
  }

  #guardingCycles(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const map = this.#withHooks(plan, mode, sourceClass, true);
    if (!(mode & PLAIN) && plan.construct === undefined)
      return plan.isShareable
        ? sharingObjects(plan.identity, map)
        : closingCycles(plan.identity, map);
    if (plan.node.intent !== 'send') return cuttingCycles(plan.destination, map, undefined);
    // An object that is met inside itself gets its scalar fields only.
    const shallow = {
      ...plan,
      fields: plan.fields.filter(({ value }) => isLeaf(value)),
      before: [],
      after: [],
    };
    let mapShallow: MapFn | undefined;
    return cuttingCycles(plan.destination, map, (source, run) =>
      (mapShallow ??= this.#withHooks(shallow, mode, sourceClass, false))(source, run),
    );
  }

  #withHooks(plan: ObjectPlan, mode: number, sourceClass: Class, sharesObjects: boolean): MapFn {
    const generate = (variant: ObjectPlan): MapFn =>
      this.assembleFields({ compilation: this, plan: variant, mode, sourceClass }, sharesObjects);
    let map = generate(plan);
    if (plan.construct !== undefined && !(mode & PLAIN)) {
      const construct = withConstruct(plan, plan.construct, map, this.records);
      // The object that `mapInto` was given cannot be built again, so its writable fields are written.
      const edit = mode & UPDATE ? generate({ ...plan, construct: undefined }) : undefined;
      map = edit
        ? (source, run, existing) =>
            (existing && existing === run.root ? edit : construct)(source, run, existing)
        : construct;
    }
    map = plan.after.reduce((inner, hook) => withAfter(hook, inner), map);
    if (!(mode & OUTPUT)) map = clearingHidden(plan, this.records, map);
    const watchNeeds = needsWatcher(this, nameOf(plan.destination), plan.watchedNeeds, sourceClass);
    const before = watchNeeds
      ? [{ call: watchNeeds, needs: undefined }, ...plan.before]
      : plan.before;
    return before.reduceRight((inner, hook) => withBefore(hook, inner), map);
  }

  /** Builds the instance that getters and hooks need. The same plan then says what of it is sent. */
  #throughInstance(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn {
    const build = this.compile(plan, mode & ~OUTPUT, sourceClass);
    const output = this.compile(this.planner.outputOf(plan), mode, plan.destination);
    const outputFor = (type: Class): MapFn =>
      this.compile(this.planner.outputOf(plan, type), mode, type);
    const send: MapFn = (instance, run) => {
      if (!isObject(instance)) return instance;
      return (instance.constructor === plan.destination ? output : outputFor(classOf(instance)))(
        instance,
        run,
      );
    };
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
      return whenWhole(run, instance, send);
    };
  }
}
