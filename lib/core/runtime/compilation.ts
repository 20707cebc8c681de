import type { ObjectNode, ObjectPlan } from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import type { Withheld } from './hooks.js';
import type { MapFn } from './run.js';
import type { Class } from '../values/class.js';

/** A mode is a sum of these. Each plan is compiled once for each mode that is used. */
export const PLAIN = 1;
export const ASYNC = 2;
export const UPDATE = 4;
/** The call picks fields or changes how nulls and text are treated. */
export const DYNAMIC = 8;
/** `Object.prototype` has gained keys, so no plain read can be trusted. */
export const CAREFUL = 16;

/** Finds the function for an object's class. The last one found is called with no look-up. */
export interface Link {
  readonly lastClass: unknown;
  readonly last: MapFn;
  /** Takes any value but null, undefined or a promise. */
  readonly convert: MapFn;
}

/** What the parts of the compiler need from the whole. */
export interface Compilation {
  readonly planner: Planner;
  readonly withheld: Withheld;
  readonly trace: ((line: string) => void) | undefined;
  link(node: ObjectNode, mode: number): Link;
  /** The function for an array of objects. */
  listOf(node: ObjectNode, mode: number): MapFn;
  compile(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn;
}
