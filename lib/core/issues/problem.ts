import { type IssueCode, type MappingIssue, withCause } from './issue.js';

/** An issue that does not know its path yet. Returned, not thrown: bad rows need no stack traces. */
export class Problem {
  constructor(
    readonly code: IssueCode,
    readonly message: string,
    readonly cause?: unknown,
  ) {}

  at(path: string): MappingIssue {
    return withCause({ path, code: this.code, message: this.message }, this.cause);
  }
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

/** The first sentence says what was expected and may go to an API client; the mend may not. */
export function expected(what: string, mend: string, code: IssueCode = 'invalid_value'): Problem {
  return new Problem(code, `Expected ${what}. ${mend}`);
}

export function withoutMend(issue: MappingIssue): string {
  return issue.message.split('. ', 1)[0];
}
