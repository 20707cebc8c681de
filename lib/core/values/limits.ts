import { expected, type Problem } from '../issues/problem.js';

export interface Limits {
  readonly maxDepth: number;
  readonly maxObjects: number;
}

export const DEFAULT_LIMITS: Limits = { maxDepth: 500, maxObjects: 1_000_000 };

/** `canRaise` is false where the caller has no option for the limit. */
export function tooDeep({ maxDepth }: Limits, canRaise = true): Problem {
  return expected(
    `at most ${maxDepth} levels of nesting`,
    canRaise ? 'Use flatter data, or raise `maxDepth`.' : 'Use flatter data.',
    'max_depth',
  );
}

export function tooMany({ maxObjects }: Limits, canRaise = true): Problem {
  return expected(
    `at most ${maxObjects} objects in one call`,
    canRaise
      ? 'Map fewer at once, use a target that does not refer to itself, or raise `maxObjects`.'
      : 'Pass less data at once.',
    'max_objects',
  );
}

export function isStackOverflow(error: unknown): boolean {
  return (error as Error | undefined)?.message === 'Maximum call stack size exceeded';
}
