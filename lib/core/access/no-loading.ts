import { types } from 'node:util';
import { guardLazyRelations } from '../interop/orm/lazy-relations.js';
import { Problem, ProblemError } from '../issues/problem.js';

export const NOT_STARTED: Problem = new Problem(
  'not_loaded',
  'Enforcing would load a lazy relation, a query or a batch here, which an audit never does. Load it in the handler to have it compared.',
);

// Not part of a run, since a getter or a user's function is handed none.
let isForbidden = false;

export function isLoadingForbidden(): boolean {
  return isForbidden;
}

function refuseIfForbidden(): void {
  if (isForbidden) throw new ProblemError(NOT_STARTED);
}

/** Does synchronous work, in which whatever would start a query is an issue instead. */
export function withoutLoading<Result>(work: () => Result): Result {
  if (isForbidden) return work();
  guardLazyRelations(refuseIfForbidden);
  isForbidden = true;
  try {
    return work();
  } finally {
    isForbidden = false;
  }
}

/** For a function that runs later: it is bound by the same rule as the code that hands it on. */
export function keepingLoadingRule<Given, Result>(
  next: (given: Given) => Result,
): (given: Given) => Result {
  return isForbidden ? (given) => withoutLoading(() => next(given)) : next;
}

/** A promise runs already. Any other thenable, such as a query, starts when it is awaited. */
export function started(thenable: PromiseLike<unknown>): Promise<unknown> {
  return isForbidden && !types.isPromise(thenable)
    ? Promise.reject(new ProblemError(NOT_STARTED))
    : Promise.resolve(thenable);
}

export function afterwards(
  thenable: PromiseLike<unknown>,
  next: (value: unknown) => unknown,
): Promise<unknown> {
  return started(thenable).then(keepingLoadingRule(next));
}
