import { expected, type Problem } from '../issues/problem.js';

export interface Limits {
  readonly maxDepth: number;
  readonly maxObjects: number;
}

export const DEFAULT_LIMITS: Limits = { maxDepth: 500, maxObjects: 1_000_000 };

export function tooDeep({ maxDepth }: Limits): Problem {
  return expected(
    `at most ${maxDepth} levels of nesting`,
    'Use flatter data, or raise `maxDepth`.',
    'max_depth',
  );
}

export function tooMany({ maxObjects }: Limits): Problem {
  return expected(
    `at most ${maxObjects} objects in one call`,
    'Map fewer at once, use a target that does not refer to itself, or raise `maxObjects`.',
    'max_objects',
  );
}

export function isStackOverflow(error: unknown): boolean {
  return (error as Error | undefined)?.message === 'Maximum call stack size exceeded';
}
