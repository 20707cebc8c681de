import { toColumn } from '../../convert/columns.js';
import type { Step } from '../../plan/plan.js';
import { isList, isNil, isThenable } from '../../values/kinds.js';
import type { MapFn } from '../run.js';
import { whenReady, whenResolved } from '../waiting.js';
import type { FieldSite } from './field-site.js';
import { nullIfEmpty } from './null-if-empty.js';
import { parsing } from './parse.js';
import { transforming } from './transform.js';

export type { FieldSite };

/** A user's function may give a promise. */
function awaiting(next: MapFn): MapFn {
  return (value, run, current, holder) =>
    isThenable(value)
      ? whenResolved(run, value, next, current, holder)
      : next(value, run, current, holder);
}

/** Does one step, and hands its result to `next`. A missing value passes through every step. */
export function stepMapper(site: FieldSite, step: Step, next: MapFn): MapFn {
  switch (step.kind) {
    case 'objects only':
      return (value, run, current, holder) =>
        next(typeof value === 'object' ? value : undefined, run, current, holder);
    case 'convert': {
      const { call } = step;
      const then = awaiting(next);
      return (value, run, current, holder) =>
        then(isNil(value) ? value : call(value, run.context), run, current, holder);
    }
    case 'parse':
      return parsing(site, step.call, next);
    case 'transform':
      return transforming(site, step, awaiting(next));
    case 'spare': {
      const isSpared = (held: unknown): boolean =>
        step.classes.some((type) => held instanceof type);
      return (value, run, current, holder) =>
        (Array.isArray(current) ? current.some(isSpared) : isSpared(current))
          ? undefined
          : next(value, run, current, holder);
    }
    case 'wrap items': {
      const wrap = (item: unknown): unknown => (isNil(item) ? item : { [step.key]: item });
      return (value, run, current, holder) =>
        next(isList(value) ? Array.from(value, wrap) : value, run, current, holder);
    }
    case 'reference':
      // It only changes which target the value meets.
      return next;
    case 'null if empty':
      return nullIfEmpty(site, next);
    case 'column': {
      const fit: MapFn = (value, run) =>
        run.accept(toColumn(step.form, value, site.settingsOf(run)));
      return (value, run, current, holder) =>
        whenReady(run, next(value, run, current, holder), fit);
    }
  }
}
