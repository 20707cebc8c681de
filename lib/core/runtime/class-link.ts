import { keepAtom, plainAtom } from '../convert/atoms.js';
import { isNestedView, isOrmCollection } from '../interop/orm/orm-wrappers.js';
import { expected, Problem } from '../issues/problem.js';
import { type FieldPlan, type ObjectNode, type ObjectPlan, pathsOf } from '../plan/plan.js';
import { type Class, classOf, extendsClass, nameOf } from '../values/class.js';
import { type Fields, isObject, isSet } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { isAtom } from '../values/value-objects.js';
import { type Compilation, JSON_TEXT, type Link, PLAIN, UPDATE } from './compilation.js';
import { updatable } from './destinations.js';
import { byBuildRecord } from './mapped-sources.js';
import { notingFilledRows } from './orm/filled-rows.js';
import { watchingObject } from './orm/watch-update.js';
import type { MapFn, Run } from './run.js';
import type { Tiers } from './warming.js';

const NO_CLASS_YET = Symbol('no class yet');

function readsByIndex({ read }: FieldPlan): boolean {
  if (read.kind === 'match')
    return read.search.aliases.some((alias) => alias.startsWith('[') || alias === '.');
  return pathsOf(read).some(([head]) => typeof head !== 'string');
}

/** Rows that are arrays are read by index, or by the functions of a class-less mapping. */
function takesArrays(plan: ObjectPlan): boolean {
  const kinds = new Set(plan.fields.map(({ read }) => read.kind));
  const onlyComputes = kinds.has('function') && !kinds.has('match') && !kinds.has('paths');
  return (plan.source === Object && onlyComputes) || plan.fields.some(readsByIndex);
}

/** A subtype's fields do not belong on an object of another class, so that one is replaced. */
function replacingOtherClasses(type: Class, update: MapFn): MapFn {
  return (source, run, current) => {
    const old = updatable(current);
    return update(
      source,
      run,
      old === null || old === run.root || extendsClass(classOf(old), type) ? current : null,
    );
  };
}

export class ClassLink implements Link {
  lastClass: unknown = NO_CLASS_YET;
  last: MapFn;
  readonly #byClass = new WeakMap<Class, MapFn | Problem>();

  constructor(
    private readonly tiers: Tiers,
    private readonly node: ObjectNode,
    private readonly mode: number,
  ) {
    this.last = this.convert;
  }

  readonly convert: MapFn = (value, run, current) =>
    (value as Fields).constructor === this.lastClass
      ? this.last(value, run, current)
      : this.#dispatch(value, run, current);

  #dispatch(value: unknown, run: Run, current: unknown): unknown {
    if (!isObject(value))
      return this.node.transformer?.takesAnyShape
        ? this.#keep(value, run)
        : run.report(this.#notAnObject());
    const type = classOf(value);
    const found = remember(this.#byClass, type, () => this.#start(value, type));
    if (found instanceof Problem) return run.report(found);
    // An ORM may give a view even for a null nested path, so this class cannot use the fast path.
    if (isNestedView(value)) return found(value, run, current);
    // Data can have a key named `constructor`, and that must not be taken for a class.
    if (value.constructor === type || (value.constructor === undefined && type === Object)) {
      this.lastClass = value.constructor;
      this.last = found;
    }
    return found(value, run, current);
  }

  /** Once a class is used often, generated code takes the place of its function, so that callers reach that directly. */
  #start(sample: Fields, type: Class): MapFn | Problem {
    const { cold, hot, warmUp } = this.tiers;
    // JSON is written only for a target that is in use already.
    if (cold === hot || this.mode & JSON_TEXT) return this.#resolve(hot, sample, type);
    const first = this.#resolve(cold, sample, type);
    if (first instanceof Problem) return first;
    let objects = 0;
    const counting: MapFn = (value, run, current) => {
      if (++objects <= warmUp) return first(value, run, current);
      const found = this.#resolve(hot, value as Fields, type);
      const map = found instanceof Problem ? first : found;
      this.#byClass.set(type, map);
      if (this.last === counting) this.last = map;
      return map(value, run, current);
    };
    return counting;
  }

  #resolve(compilation: Compilation, sample: Fields, type: Class): MapFn | Problem {
    const { node, mode } = this;
    const plan = compilation.planner.planFor(node, type);
    if (plan instanceof Problem) return plan;
    const isDeclared =
      plan.origin === 'declared' &&
      plan.source === type &&
      compilation.planner.registry.mappingsTo(node.type).some(({ source }) => source === type);
    if (type !== Object && !isDeclared) {
      const takesAnyShape = node.transformer?.takesAnyShape;
      if (isAtom(sample)) return takesAnyShape ? this.#keep : this.#notAnObject();
      if (takesAnyShape && Array.isArray(sample))
        return compilation.listOf(node, mode & ~JSON_TEXT);
      if (Array.isArray(sample) ? !takesArrays(plan) : isSet(sample) || isOrmCollection(sample)) {
        return expected(
          'an object, not a list',
          `For a list, use the target [${nameOf(node.type)}].`,
        );
      }
    }
    const map = notingFilledRows(plan, byBuildRecord(compilation, plan, mode, type));
    if (!(mode & UPDATE)) return map;
    const update = watchingObject(compilation, plan, map);
    return plan.destination === node.type
      ? update
      : replacingOtherClasses(plan.destination, update);
  }

  readonly #keep: MapFn = (value, run) =>
    run.accept((this.mode & PLAIN ? plainAtom : keepAtom)(value));

  #notAnObject(): Problem {
    return expected(
      'an object',
      `Load the relation, or add a converter to ${nameOf(this.node.type)} for such a value.`,
    );
  }
}
