import { js, Unit } from '../compile/code.js';
import type { Compiler } from '../compile/compiler.js';
import { isLastClass } from '../compile/emit-conversion.js';
import { compileFlatUpdate, type FlatUpdate } from '../compile/flat-update/emit-flat-update.js';
import type { MapIntoOptions } from '../options.js';
import { isResponse } from '../plan/nodes.js';
import { OMIT_NULL } from '../runtime/compilation.js';
import { Run } from '../runtime/run.js';
import type { Class } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import type { Limits } from '../values/limits.js';
import { remember } from '../values/memo.js';
import { type CallKind, conclude, isPrototypePolluted } from './call.js';
import type { ResolvedTargets } from './resolved-target.js';

type SingleCall = (source: unknown) => unknown;

interface Parts {
  readonly compiler: Compiler;
  readonly targets: ResolvedTargets;
  readonly limits: Limits;
  call(kind: CallKind, source: unknown, target: unknown): unknown;
}

/** For one small object, finding the function costs more than running it. This finds it in one step. */
export class SingleCalls {
  readonly #calls = new WeakMap<object, SingleCall>();

  constructor(
    private readonly engine: Parts,
    private readonly kind: CallKind,
  ) {}

  for(target: Function): SingleCall {
    return this.#calls.get(target) ?? this.#counting(target);
  }

  #counting(target: Function): SingleCall {
    let calls = 0;
    const general: SingleCall = (source) => this.engine.call(this.kind, source, target);
    const counting: SingleCall = (source) => {
      if (calls++ === this.engine.compiler.warmUp)
        this.#calls.set(target, this.#compile(target, general));
      return general(source);
    };
    this.#calls.set(target, counting);
    return counting;
  }

  #compile(target: Function, general: SingleCall): SingleCall {
    const { compiler, targets, limits } = this.engine;
    const resolved = targets.find(target, this.kind.intent);
    const { node } = resolved;
    if (node.kind !== 'object' || node.converters.length > 0 || resolved.isUnbounded)
      return general;
    const unit = new Unit();
    const omitsNull = targets.omitsNull && isResponse(this.kind.intent);
    const link = compiler.link(node, this.kind.mode | (omitsNull ? OMIT_NULL : 0));
    return unit.build(js`var idle;
    return function mapOne(source) {
      if (!(${isLastClass(unit, link, js`source`)}) || ${unit.refer(isPrototypePolluted, js`isPolluted`)}()) return ${unit.refer(general, js`general`)}(source);
      const run = idle ?? new ${unit.refer(Run, js`Run`)}(${unit.refer(limits, js`limits`)}, ${unit.refer(this.kind, js`kind`)});
      idle = undefined;
      let result;
      try {
        result = ${unit.refer(link, js`link`)}.last(source, run);
      } catch (error) {
        run.abort(error);
      }
      if (run.isUntouched) idle = run;
      return ${unit.refer(conclude, js`conclude`)}(run, result);
    };`);
  }
}

function namesOnlyTheSource(options: MapIntoOptions): boolean {
  for (const name in options) if (name !== 'from') return false;
  return typeof options.from === 'function';
}

/** For each class of source: its function, or until that is made, how often it was asked for. */
type Updates = WeakMap<Class, FlatUpdate | number>;

/** Finds the flat form of an update, for the classes of its source and destination. */
export class FlatUpdates {
  /** By the destination's class, then by the source's or by `from`. */
  readonly #byClass = new WeakMap<Class, Updates>();
  readonly #byFrom = new WeakMap<Class, Updates>();
  #lastFrom: Class | undefined = undefined;
  #last: FlatUpdate = () => undefined;

  constructor(private readonly engine: Parts) {}

  attempt(
    source: unknown,
    existing: object,
    options: MapIntoOptions | undefined,
  ): ReturnType<FlatUpdate> {
    if ((options !== undefined && !namesOnlyTheSource(options)) || isPrototypePolluted())
      return undefined;
    // Each function checks the classes itself, so the last one can simply be tried.
    const from = options?.from;
    return (
      (from === this.#lastFrom && this.#last(source, existing)) ||
      this.#attemptOther(source, existing, from)
    );
  }

  #attemptOther(
    source: unknown,
    existing: object,
    from: Class | undefined,
  ): ReturnType<FlatUpdate> {
    if (!isObject(source) || !isObject(existing)) return undefined;
    const [target, given] = [existing.constructor, from ?? source.constructor];
    if (typeof target !== 'function' || target === Object || typeof given !== 'function')
      return undefined;
    const updates = remember(
      from ? this.#byFrom : this.#byClass,
      target,
      (): Updates => new WeakMap(),
    );
    let update = updates.get(given) ?? 0;
    if (typeof update === 'number') {
      update =
        update < this.engine.compiler.warmUp ? update + 1 : this.#compile(source, target, from);
      updates.set(given, update);
      if (typeof update === 'number') return undefined;
    }
    if (update === this.#last && from === this.#lastFrom) return undefined;
    [this.#last, this.#lastFrom] = [update, from];
    return update(source, existing);
  }

  #compile(sample: object, target: Class, from: Class | undefined): FlatUpdate {
    try {
      const { node } = this.engine.targets.find(target, 'update', { from });
      if (node.kind === 'object') return compileFlatUpdate(this.engine.compiler, node, sample);
    } catch {
      // The general path meets the same fault, and reports it with its path.
    }
    return () => undefined;
  }
}
