import { expected } from '../issues/problem.js';
import type { ObjectPlan } from '../plan/plan.js';
import type { Hook } from '../profile/declared-mapping.js';
import { type Fields, isNil, isObject, isThenable } from '../values/kinds.js';
import { readKey } from '../values/properties.js';
import { keepState } from '../values/undo.js';
import { hasId, updatable } from './destinations.js';
import type { MapFn } from './run.js';
import { whenReady, whenResolved } from './scheduler.js';
import { stageAction } from './staging.js';

/** The fields that `when` kept out of each object that a mapper built. */
export type Withheld = WeakMap<object, readonly string[]>;

const NOTHING_CONSTRUCTED = expected(
  '`construct` to return the object',
  'Add the missing `return`.',
  'rule_failed',
);

export function withBefore(hook: Hook, map: MapFn): MapFn {
  return (source, run, existing) => {
    const result = hook.call(source, run.context);
    return isThenable(result)
      ? whenResolved(run, result, () => map(source, run, existing))
      : map(source, run, existing);
  };
}

export function withAfter(hook: Hook, map: MapFn): MapFn {
  return (source, run, existing) => {
    const issuesBefore = run.issueCount;
    return whenReady(run, map(source, run, existing), (destination) => {
      // A hook may count on a whole object; its failing on half of one would hide the real issue.
      if (run.issueCount !== issuesBefore || !isObject(destination)) return destination;
      const call = (): unknown => {
        const result = hook.call(destination, source, run.context);
        return isThenable(result) ? whenResolved(run, result, () => destination) : destination;
      };
      if (isNil(existing) || destination !== updatable(existing)) return call();
      stageAction(run, [], (undo) => {
        keepState(destination, undo);
        call();
      });
      return destination;
    });
  };
}

/** An immutable object is updated by building it again, from its old values under the new ones. */
function withOldValues(plan: ObjectPlan, values: Fields, existing: unknown): Fields {
  const old = updatable(existing);
  if (old === null || (values.id !== undefined && !hasId(old, values.id))) return values;
  const names = plan.fields.filter(({ holders }) => holders.length === 0).map(({ name }) => name);
  return { ...Object.fromEntries(names.map((name) => [name, readKey(old, name)])), ...values };
}

export function withConstruct(
  plan: ObjectPlan,
  hook: Hook,
  mapValues: MapFn,
  withheld: Withheld,
): MapFn {
  return (source, run, existing) => {
    const issuesBefore = run.issueCount;
    return whenReady(run, mapValues(source, run, existing), (values) => {
      if (run.issueCount !== issuesBefore) return undefined;
      const finish: MapFn = (built) => {
        if (!isObject(built)) return run.report(NOTHING_CONSTRUCTED);
        const names = withheld.get(values as Fields);
        if (names !== undefined) withheld.set(built, names);
        return built;
      };
      const built = hook.call(withOldValues(plan, values as Fields, existing), source, run.context);
      return isThenable(built) ? whenResolved(run, built, finish) : finish(built, run);
    });
  };
}
