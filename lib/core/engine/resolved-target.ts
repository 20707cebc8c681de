import type { ClassTransformerOptions } from '../interop/class-transformer/transformer-options.js';
import { Problem } from '../issues/problem.js';
import type { JsonCompiler } from '../json/json-compiler.js';
import { jsonMapper, stringifying } from '../json/write-json.js';
import type { MapOptions } from '../options.js';
import type { Intent, ValueNode } from '../plan/plan.js';
import { findDestinationPath } from '../planner/checks/check-path.js';
import { alreadyMapped } from '../planner/target/already-mapped.js';
import { nodeFor } from '../planner/target/build-node.js';
import { ASYNC, JSON_TEXT, SEAL } from '../runtime/compilation.js';
import type { MapFn } from '../runtime/run.js';
import { Selection } from '../runtime/selection.js';
import { valueMapper } from '../runtime/targets/map-value.js';
import { settingsFor } from '../runtime/targets/target-context.js';
import { warming } from '../runtime/warming.js';
import type { Class } from '../values/class.js';
import { remember } from '../values/memo.js';
import type { Path } from '../values/path.js';

/** What a call asks for: a target, planned, with its function for each mode. */
export class ResolvedTarget {
  readonly node: ValueNode;
  /** With any of these, the target cannot be mapped to. */
  readonly problems: Problem[] = [];
  readonly #mappers: MapFn[] = [];

  constructor(
    private readonly compiler: JsonCompiler,
    target: unknown,
    intent: Intent,
    options: MapOptions,
  ) {
    const { from, mapId, classTransformer, isInferred } = options;
    this.node = nodeFor(compiler.planner, target, {
      from,
      mapId,
      intent,
      transformer: isInferred ? { ...classTransformer, isInferred } : classTransformer,
      report: (problem) => this.problems.push(problem),
    });
  }

  /** Whether the data may nest deeper than the stack can hold. */
  get isUnbounded(): boolean {
    return this.compiler.planner.isUnbounded(this.node);
  }

  mapper(mode: number): MapFn {
    return (this.#mappers[mode] ??= this.#compile(mode));
  }

  /** `narrowed` is a further list of paths to pick, already checked. */
  select({ pick, omit = [] }: MapOptions, narrowed?: readonly Path[]): Selection | Problem[] {
    const problems: Problem[] = [];
    const find = (texts: readonly string[]): Path[] =>
      texts
        .map((text) => findDestinationPath(this.compiler.planner, this.node, text))
        .filter((found): found is Path => !(found instanceof Problem && problems.push(found)));
    const picks = [pick && find(pick), narrowed].filter((paths) => paths !== undefined);
    const selection = Selection.of(picks, find(omit));
    return problems.length > 0 ? problems : selection;
  }

  #compile(mode: number): MapFn {
    const { planner, cold: compilation, warmUp } = this.compiler;
    if (!(mode & ASYNC) && this.isUnbounded) return this.mapper(mode | ASYNC);
    if (mode & JSON_TEXT) {
      const toPlain = (): MapFn => this.mapper(mode & ~JSON_TEXT);
      return warming(
        warmUp,
        () => stringifying(toPlain()),
        () => jsonMapper(this.compiler, this.node, mode, toPlain),
      );
    }
    return valueMapper(mode & SEAL ? alreadyMapped(planner, this.node, true) : this.node, {
      compilation,
      mode,
      settingsOf: settingsFor(planner.settings, undefined),
    });
  }
}

interface Slot {
  readonly usual: Partial<Record<Intent, ResolvedTarget>>;
  readonly others: WeakMap<Class, Map<string, ResolvedTarget>>;
}

const NO_OPTIONS: MapOptions = {};
/** So that a request makes no string to look its target up by. */
const INFERRED: Partial<Record<Intent, string>> = {};

/** Finds a call's target with one look-up in the usual case. */
export class ResolvedTargets {
  readonly #single = new WeakMap<object, Slot>();
  /** By item, since `[Dto]` is a new array in each call. */
  readonly #lists = new WeakMap<object, Slot>();

  constructor(
    private readonly compiler: JsonCompiler,
    private readonly transformer: ClassTransformerOptions | undefined,
    /** The root option `omitNull`. */
    readonly omitsNull: boolean,
  ) {}

  find(target: unknown, intent: Intent, options: MapOptions = NO_OPTIONS): ResolvedTarget {
    const isList = Array.isArray(target) && target.length === 1;
    const slots = isList ? this.#lists : this.#single;
    const key = (isList ? target[0] : target) as object;
    const { from, mapId, classTransformer: own, isInferred } = options;
    const isUsual = from === undefined && mapId === undefined && own === undefined && !isInferred;
    const slot = slots.get(key);
    const known = isUsual
      ? slot?.usual[intent]
      : slot?.others.get(from ?? Object)?.get(nameFor(intent, options));
    if (known !== undefined) return known;

    const given = Object.entries(own ?? {}).filter(([, value]) => value !== undefined);
    const classTransformer =
      given.length === 0 ? this.transformer : { ...this.transformer, ...Object.fromEntries(given) };
    const resolved = new ResolvedTarget(this.compiler, target, intent, {
      from,
      mapId,
      classTransformer,
      isInferred,
    });
    // A faulty one is not kept: its `mapId` may be any text.
    if (resolved.problems.length > 0) return resolved;
    const home = remember(slots, key, (): Slot => ({ usual: {}, others: new WeakMap() }));
    if (isUsual) home.usual[intent] = resolved;
    else
      remember(home.others, from ?? Object, () => new Map()).set(
        nameFor(intent, options),
        resolved,
      );
    return resolved;
  }
}

function nameFor(given: Intent, { from, mapId, classTransformer, isInferred }: MapOptions): string {
  const intent = isInferred ? (INFERRED[given] ??= `inferred ${given}`) : given;
  return mapId === undefined && from !== Object && classTransformer === undefined
    ? intent
    : `${intent} ${from === Object} ${JSON.stringify([mapId, classTransformer])}`;
}
