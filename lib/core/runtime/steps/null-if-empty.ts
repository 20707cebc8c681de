import { isGetterOnly, isMethod } from '../../fields/class-field.js';
import { objectNodesIn } from '../../plan/plan.js';
import { type Fields, isList, isMap, isNil, isObject } from '../../values/kinds.js';
import { isAtom } from '../../values/value-objects.js';
import { PLAIN } from '../compilation.js';
import { wasMet } from '../cycles.js';
import type { MapFn } from '../run.js';
import { Selection } from '../selection.js';
import { whenReady } from '../waiting.js';
import type { FieldSite } from './field-site.js';

/** Plain output holds the results of getters too, and those say nothing about the source. */
function computedKeys({ compilation: { planner }, field, mode }: FieldSite): ReadonlySet<unknown> {
  const plans =
    mode & PLAIN ? objectNodesIn(field.value).flatMap((node) => planner.likelyPlans(node)) : [];
  return new Set(
    plans.flatMap(({ destination, fields }) =>
      fields.flatMap(({ name, key }) => {
        const declared = planner.models.look(destination).field(name);
        return isGetterOnly(declared) || isMethod(declared) ? key : [];
      }),
    ),
  );
}

export function nullIfEmpty(site: FieldSite, next: MapFn): MapFn {
  const computed = computedKeys(site);
  const isEmpty = (value: unknown): boolean =>
    isObject(value) &&
    !isList(value) &&
    !isAtom(value) &&
    [...(isMap(value) ? value : Object.entries(value))].every(
      ([key, part]) => isNil(part) || computed.has(key),
    );

  return (value, run, current, holder) => {
    const { selection } = run;
    const issuesBefore = run.issueCount;
    // An object that is met inside itself is not filled yet, and holds at least the way here.
    const isUnfilled = wasMet(run, value) && Object.values(value as Fields).some(isObject);
    return whenReady(run, next(value, run, current, holder), (result) => {
      if (isUnfilled || !isEmpty(result)) return result;
      if (selection === Selection.ALL || run.issueCount !== issuesBefore)
        return site.absent(null, run, undefined, holder);
      // The fields that were not picked count too.
      run.selection = Selection.ALL;
      try {
        return whenReady(run, next(value, run, current, holder), (whole) =>
          isEmpty(whole) ? site.absent(null, run, undefined, holder) : result,
        );
      } finally {
        run.selection = selection;
      }
    });
  };
}
