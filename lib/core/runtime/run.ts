import type { MappingContext, MappingSettings } from '../fields/field-options.js';
import type { MappingIssue } from '../issues/issue.js';
import { expected, Problem, ProblemError } from '../issues/problem.js';
import { NONE } from '../values/kinds.js';
import { isStackOverflow, type Limits, tooDeep, tooMany } from '../values/limits.js';
import { formatPath, type Path, type Segment } from '../values/path.js';
import { Selection } from './selection.js';

/** Maps one value. In an update, `current` is what the destination holds now. */
export type MapFn = (value: unknown, run: Run, current?: unknown) => unknown;

/**
 * A place in the data where something happened. Paths are not tracked on the way down; each level
 * adds its key on the way back up, so a call with no faults pays nothing for them.
 */
export interface Note {
  /** Innermost key first. */
  readonly keys: Segment[];
  readonly problem: Problem | undefined;
}

/** The objects that are being mapped around the current one, innermost first. */
export interface Trail {
  readonly source: unknown;
  readonly destination: unknown;
  readonly outer: Trail | undefined;
}

const MOST_ISSUES = 100;
const TOO_DEEP_FOR_STACK = expected(
  'less nesting than the stack can hold',
  'Use flatter data, or lower `maxDepth`.',
  'max_depth',
);

/** Ends the whole call: past a limit, going on would only take more time. */
export class LimitReached extends Error {
  readonly keys: Segment[] = [];

  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export interface RunKind {
  readonly canWait: boolean;
  /** The result will be plain data, even while instances are being built on the way. */
  readonly plain: boolean;
  /** The result is a response made of instances. */
  readonly response: boolean;
  /** New objects start with no initial values. */
  readonly blank: boolean;
}

/** The state of one call. */
export class Run {
  /** How many notes there are. Generated code compares it before and after each nested value. */
  count = 0;
  notes: Note[] | undefined = undefined;
  issueCount = 0;

  groups: readonly string[] = NONE;
  #context: MappingContext | undefined = undefined;
  settings: MappingSettings | undefined = undefined;
  selection: Selection = Selection.ALL;

  depth = 0;
  objects = 0;
  trail: Trail | undefined = undefined;
  /** Each belongs to the module of its name, and is made when first needed. */
  cycles: unknown = undefined;
  scheduler: unknown = undefined;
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

  note(problem?: Problem): Note {
    const note = { keys: [], problem };
    this.count = (this.notes ??= []).push(note);
    return note;
  }

  /** Gives undefined, which is never written, so that a converter can return the result. */
  report(problem: Problem): undefined {
    if (++this.issueCount <= MOST_ISSUES) this.note(problem);
    return undefined;
  }

  /** Passes a conversion's result on, or reports it if it is a problem. */
  accept(result: unknown): unknown {
    return result instanceof Problem ? this.report(result) : result;
  }

  /** Puts the notes made since `mark` inside `path`. */
  nest(mark: number, path: Path): void {
    for (const { keys } of this.notes?.slice(mark) ?? []) {
      for (let step = path.length - 1; step >= 0; step--) keys.push(path[step]);
    }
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
      this.notes = this.notes
        ?.filter((note) => note.problem !== undefined)
        .slice(0, MOST_ISSUES - 1);
      this.note(problem).keys.push(...keys);
    }
  }

  issues(): MappingIssue[] {
    return (this.notes ?? []).flatMap(
      ({ keys, problem }) => problem?.at(formatPath(keys.toReversed())) ?? [],
    );
  }
}
