import { type IssueCode, type MappingIssue, withCause } from './issue.js';

const clientMessages = new WeakMap<MappingIssue, string>();

/** An issue that does not know its path yet. Returned, not thrown: bad rows need no stack traces. */
export class Problem {
  constructor(
    readonly code: IssueCode,
    readonly message: string,
    readonly cause?: unknown,
    readonly clientMessage?: string,
  ) {}

  at(path: string): MappingIssue {
    const issue = withCause({ path, code: this.code, message: this.message }, this.cause);
    if (this.clientMessage !== undefined) clientMessages.set(issue, this.clientMessage);
    return issue;
  }
}

const lenientIssues = new WeakSet<MappingIssue>();

/** For a case that one of `STRICT_CODES` did not cover at first: only `strict: 'all'` refuses it. */
export function lenient(warning: MappingIssue): MappingIssue {
  lenientIssues.add(warning);
  return warning;
}

export function isLenient(warning: MappingIssue): boolean {
  return lenientIssues.has(warning);
}

/** Carries a problem out of code that has no way to return one. */
export class ProblemError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function orThrow<T>(result: T | Problem): T {
  if (result instanceof Problem) throw new ProblemError(result);
  return result;
}

/** What was expected may be told to an API client. The fix is for the developer alone. */
export function expected(what: string, fix: string, code: IssueCode = 'invalid_value'): Problem {
  return new Problem(code, `Expected ${what}. ${fix}`, undefined, `Expected ${what}`);
}

/** What a client may be told of an issue: no fix, no value and no name of a class. */
export function clientMessageOf(issue: MappingIssue): string {
  return clientMessages.get(issue) ?? 'Expected a valid value';
}
