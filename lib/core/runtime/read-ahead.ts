import type { FieldPlan } from '../plan/plan.js';
import { NOT_READ } from './reading.js';

/** Raw values that were read before an object's own function ran. That takes them, so no getter is read again. */
export interface ReadAhead {
  readonly source: unknown;
  readonly fields: readonly FieldPlan[];
  readonly values: readonly unknown[];
  readonly next: ReadAhead | undefined;
}

/** Stands for a value whose getter threw. */
export class Thrown {
  constructor(readonly error: unknown) {}
}

export function readAheadOf(first: ReadAhead | undefined, source: unknown): ReadAhead | undefined {
  let found = first;
  while (found !== undefined && found.source !== source) found = found.next;
  return found;
}

export function takeReadAhead(first: ReadAhead, source: unknown, field: FieldPlan): unknown {
  for (
    let found = readAheadOf(first, source);
    found !== undefined;
    found = readAheadOf(found.next, source)
  ) {
    const index = found.fields.indexOf(field);
    if (index < 0) continue;
    const value = found.values[index];
    if (value instanceof Thrown) throw value.error;
    return value;
  }
  return NOT_READ;
}
