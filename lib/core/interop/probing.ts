import { Problem, ProblemError } from '../issues/problem.js';

/**
 * Replaces a built-in method while `action` runs, which must not await. It is how a library's private
 * state is found by watching it work, since bundlers move and rename whatever could be imported.
 */
export function watching<Holder extends object, Key extends keyof Holder, Result>(
  holder: Holder,
  key: Key,
  wrap: (original: Holder[Key]) => Holder[Key],
  action: () => Result,
): Result {
  const original = holder[key];
  const isWatched = Reflect.set(holder, key, wrap(original));
  try {
    return action();
  } finally {
    if (isWatched) holder[key] = original;
  }
}

/** To read such a store as empty would drop what its decorators hide. */
export function unreadableStore(library: string, fix: string, cause?: unknown): ProblemError {
  const message = `What the decorators of ${library} declare cannot be read, so it could not be honoured. ${fix}`;
  return new ProblemError(new Problem('missing_package', message, cause));
}
