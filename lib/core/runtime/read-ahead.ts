import type { FieldPlan } from '../plan/plan.js';
import { NOT_READ } from './reading.js';

/** Raw values that were read before an object's own function ran. That takes them, so no getter is read again. */
export interface ReadAhead {
  readonly source: unknown;
  readonly fields: readonly FieldPlan[];
  readonly values: readonly unknown[];
  /** The same for the items of a list, which may be too many for a chain. */
  readonly items?: ReadonlyMap<unknown, ReadAhead>;
  readonly next: ReadAhead | undefined;
}

/** Stands for a value whose getter threw. */
export class Thrown {
  constructor(readonly error: unknown) {}
}

export function takeReadAhead(first: ReadAhead, source: unknown, field: FieldPlan): unknown {
  for (let link: ReadAhead | undefined = first; link !== undefined; link = link.next) {
    const found = link.source === source ? link : link.items?.get(source);
    const index = found === undefined ? -1 : found.fields.indexOf(field);
    if (index < 0) continue;
    const value = found?.values[index];
    if (value instanceof Thrown) throw value.error;
    return value;
  }
  return NOT_READ;
}
