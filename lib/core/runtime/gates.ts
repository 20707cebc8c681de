import { expected, ProblemError } from '../issues/problem.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { abandon, isThenable } from '../values/kinds.js';
import type { BuildRecord } from './build-records.js';
import type { Run } from './run.js';

const LATE_ANSWER = expected(
  '`when` to answer at once',
  'Load what it needs beforehand, and pass that in `context`.',
  'async_value',
);

/** A promise is truthy, and must not pass for a yes. */
export function isYes(answer: unknown): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  abandon(answer);
  throw new ProblemError(LATE_ANSWER);
}

export function inGroup(groups: readonly string[] | undefined, group: string): boolean {
  if (groups === undefined) return false;
  for (let index = 0; index < groups.length; index++) if (groups[index] === group) return true;
  return false;
}

/** A `when` for a field of an object that is already mapped. The answer for its real source stands. */
export function passesAgain(
  ask: ValueFunction,
  name: string,
  record: BuildRecord | undefined,
  object: unknown,
  run: Run,
): boolean {
  if (record?.asked?.has(ask)) return !record.withheld?.includes(name);
  return isYes(ask(record?.source ?? object, run.context));
}
