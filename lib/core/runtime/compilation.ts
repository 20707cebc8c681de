import type { MappingIssue } from '../issues/issue.js';
import type { FieldPlan, ObjectNode, ObjectPlan } from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import type { Class } from '../values/class.js';
import type { BuildRecords } from './build-records.js';
import type { MapFn } from './run.js';

/** A mode is a sum of these. Each plan is compiled once for each mode that is used. */
export const PLAIN = 1;
/** A value may be pending: it is awaited, or it lies too deep for the stack and is mapped later. */
export const ASYNC = 2;
export const UPDATE = 4;
/** The call picks fields or changes how nulls and strings are treated. */
export const DYNAMIC = 8;
/** `Object.prototype` has gained keys, so no plain read can be trusted. */
export const CAREFUL = 16;
/** The instances of a response are checked in place, so that they show only what plain output would. */
export const SEAL = 32;
/** With `PLAIN`: the function writes JSON into the run's buffer where it can, instead of giving an object. */
export const JSON_TEXT = 64;
/** Output leaves out the fields that are null. */
export const OMIT_NULL = 128;
/** Either way of sending what a plan has built. */
export const OUTPUT = PLAIN | SEAL;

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
  readonly records: BuildRecords;
  readonly trace: ((line: string) => void) | undefined;
  warn(warning: MappingIssue): void;
  /** Whether `strict` makes an error of the warning. */
  refuses(warning: MappingIssue): boolean;
  link(node: ObjectNode, mode: number): Link;
  /** The function for an array of objects. */
  listOf(node: ObjectNode, mode: number): MapFn;
  compile(plan: ObjectPlan, mode: number, sourceClass: Class): MapFn;
  /** A function that maps only one field of a plan, and gives its value. */
  compileField(plan: ObjectPlan, field: FieldPlan, mode: number, sourceClass: Class): MapFn;
}
