import type { MappingContext, MappingSettings } from '../declarations/field-options.js';
import type { MappingIssue } from '../issues/issue.js';
import { expected, Problem, ProblemError } from '../issues/problem.js';
import { NONE } from '../values/kinds.js';
import { isStackOverflow, type Limits, tooDeep, tooMany } from '../values/limits.js';
import { formatPath, type Path, type Segment } from '../values/path.js';
import { keysAbove, moveInside, type Place } from './places.js';
import type { ReadAhead } from './read-ahead.js';
import { Selection } from './selection.js';

/**
 * Maps one value. In an update, `current` is what the destination holds now. For a field's value,
 * `holder` is the source object, which class-transformer's functions are given.
 */
export type MapFn = (value: unknown, run: Run, current?: unknown, holder?: unknown) => unknown;

const MOST_ISSUES = 100;
const TOO_DEEP_FOR_STACK = expected(
  'less nesting than the stack can hold',
  'Use flatter data, or lower `maxDepth`.',
  'max_depth',
);

const issueKeys = new WeakMap<MappingIssue, Path>();

/** The path of an issue that a call has reported. Its text cannot be parsed back, as a key may hold dots. */
export function keysOfIssue(issue: MappingIssue): Path | undefined {
  return issueKeys.get(issue);
}

/** Ends the whole call: past a limit, going on would only take more time. */
export class LimitReached extends Error {
  readonly keys: Segment[] = [];

  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export interface RunKind {
  readonly canWait: boolean;
  /** A request has passed its validators, so each field's `parse` runs. */
  readonly parses: boolean;
  /** New objects start with no initial values. */
  readonly blank: boolean;
}

/** The state of one call. */
export class Run {
  /** How many places were noted. Generated code compares it before and after each nested value. */
  count = 0;
  issueCount = 0;
  /** The places whose outer place is not known yet. */
  #open: Place[] | undefined = undefined;
  #issues: { readonly problem: Problem; readonly place: Place }[] | undefined = undefined;

  groups: readonly string[] = NONE;
  version: number | undefined = undefined;
  #context: MappingContext | undefined = undefined;
  settings: MappingSettings | undefined = undefined;
  selection: Selection = Selection.ALL;

  depth = 0;
  /** The depth at which the stack was last empty, and the one at which it was last found to have room. */
  stackBase = 0;
  roomyDepth = 0;
  timesPutOff = 0;
  objects = 0;
  /** Some instance of a response may hold more than it may show. */
  mustSeal = false;
  readAhead: ReadAhead | undefined = undefined;
  /** Each belongs to the module of its name, and is made when first needed. */
  trail: unknown = undefined;
  cycles: unknown = undefined;
  scheduler: unknown = undefined;
  json: unknown = undefined;
  staged: unknown[][] | undefined = undefined;
  /** The object that `mapInto` was given. */
  root: unknown = undefined;

  constructor(
    readonly limits: Limits,
    readonly kind: RunKind,
  ) {}

  get context(): MappingContext {
    return (this.#context ??= {});
  }

  set context(context: MappingContext) {
    this.#context = context;
  }

  /** Whether the call left no trace here, so that another may use this object. */
  get isUntouched(): boolean {
    return this.count === 0 && this.objects === 0 && this.#context === undefined;
  }

  /** A run with the same options, for a trial whose issues do not count. It cannot wait. */
  scratch(): Run {
    const run = new Run(
      this.limits,
      this.kind.canWait ? { ...this.kind, canWait: false } : this.kind,
    );
    run.groups = this.groups;
    run.version = this.version;
    run.context = this.context;
    run.settings = this.settings;
    return run;
  }

  note(path: Path = NONE): Place {
    const place = { path, outer: undefined, since: this.count++ };
    (this.#open ??= []).push(place);
    return place;
  }

  /** Gives undefined, which is never written, so that a converter can return the result. */
  report(problem: Problem): undefined {
    if (++this.issueCount <= MOST_ISSUES)
      (this.#issues ??= []).push({ problem, place: this.note() });
    return undefined;
  }

  /** Passes a conversion's result on, or reports it if it is a problem. */
  accept(result: unknown): unknown {
    return result instanceof Problem ? this.report(result) : result;
  }

  /** Puts the places that were noted since `mark` inside `path`. */
  nest(mark: number, path: Path): void {
    const outer = { path, outer: undefined, since: mark };
    if (this.#open !== undefined && moveInside(this.#open, mark, outer)) this.#open.push(outer);
  }

  /** Puts them inside a place that was noted earlier, where work was left and has now gone on. */
  nestAt(mark: number, place: Place): void {
    if (this.#open !== undefined) moveInside(this.#open, mark, place);
  }

  /** Reports what was thrown while the value at `path` was read, converted or written. */
  failed(
    error: unknown,
    path: Path = [],
    code: 'rule_failed' | 'write_failed' = 'rule_failed',
  ): undefined {
    const thrown = isStackOverflow(error) ? new LimitReached(TOO_DEEP_FOR_STACK) : error;
    if (thrown instanceof LimitReached) {
      thrown.keys.push(...path.toReversed());
      throw thrown;
    }
    const mark = this.count;
    // The error's own message may quote a value, so it travels only as the cause.
    const action =
      code === 'rule_failed' ? 'A function or getter threw' : 'The value could not be written';
    this.report(
      error instanceof ProblemError
        ? error.problem
        : new Problem(code, `${action}. See the cause.`, error),
    );
    this.nest(mark, path);
    return undefined;
  }

  /** Counts an object that could nest without end. The caller lowers `depth` again. */
  enter(): void {
    if (this.depth >= this.limits.maxDepth) throw new LimitReached(tooDeep(this.limits));
    if (++this.objects > this.limits.maxObjects) throw new LimitReached(tooMany(this.limits));
    this.depth++;
  }

  /** Reports the limit that ended the call, however many issues came before. */
  abort(error: unknown): void {
    try {
      this.failed(error);
    } catch (limit) {
      const { problem, keys } = limit as LimitReached;
      this.issueCount++;
      const earlier = this.#issues?.slice(0, MOST_ISSUES - 1) ?? [];
      this.#issues = [...earlier, { problem, place: this.note(keys.toReversed()) }];
    }
  }

  issues(): MappingIssue[] {
    return (this.#issues ?? []).map(({ problem, place }) => {
      const keys = keysAbove(place).reverse();
      const issue = problem.at(formatPath(keys));
      issueKeys.set(issue, keys);
      return issue;
    });
  }
}
