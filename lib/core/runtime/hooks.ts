import { readKey } from '../access/read-key.js';
import { keepState } from '../access/undo.js';
import { expected, ProblemError } from '../issues/problem.js';
import { isConditional, isResponse, isVisible, type ObjectPlan } from '../plan/plan.js';
import type { Hook } from '../profile/declared-mapping.js';
import { abandon, type Fields, isNil, isObject, isThenable } from '../values/kinds.js';
import type { BuildRecord, BuildRecords } from './build-records.js';
import { updatable } from './destinations.js';
import { namesAnotherRow } from './orm/same-key.js';
import type { MapFn, Run } from './run.js';
import { editableCopy } from './seal.js';
import { stageAction } from './staging.js';
import { whenReady, whenResolved } from './waiting.js';

const NOTHING_CONSTRUCTED = expected(
  '`construct` to return the object',
  'Add the missing `return`.',
  'rule_failed',
);
const NOTHING_CREATED = expected(
  '`create` to return the object',
  'Add the missing `return`.',
  'rule_failed',
);
const CREATED_LATE = expected(
  '`create` to return the object at once',
  'Do async work in `before`, or use `construct`.',
  'async_value',
);
const CREATED_THE_SOURCE = expected(
  '`create` to return a new object, not the source',
  'Filling it would change the source. Return a new instance.',
  'rule_failed',
);

export function callCreate(hook: Hook, source: unknown, run: Run): object {
  const created = hook.call(source, run.context);
  if (isThenable(created)) {
    abandon(created);
    throw new ProblemError(CREATED_LATE);
  }
  if (!isObject(created)) throw new ProblemError(NOTHING_CREATED);
  if (created === source) throw new ProblemError(CREATED_THE_SOURCE);
  return created;
}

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

/** A hook may have filled a field that this response hides, and a getter would then show it. */
export function clearingHidden(plan: ObjectPlan, records: BuildRecords, map: MapFn): MapFn {
  const hasHook =
    plan.after.length > 0 || plan.construct !== undefined || typeof plan.creation === 'object';
  if (!hasHook || !isResponse(plan.node.intent)) return map;
  const gated = plan.fields.filter(
    (field) => isConditional(field) && !field.hidesOnlyOutput && field.holders.length === 0,
  );
  if (gated.length === 0) return map;
  const clear: MapFn = (built, run) => {
    if (!isObject(built)) return built;
    const withheld = records.of(built)?.withheld;
    const hidden = gated.filter(
      (field) =>
        (!isVisible(field, run) || (field.when.length > 0 && withheld?.includes(field.name))) &&
        Object.getOwnPropertyDescriptor(built, field.name)?.value !== undefined,
    );
    if (hidden.length === 0) return built;
    const instance = Object.isFrozen(built) ? copyWithRecord(records, built) : built;
    for (const { name } of hidden) Reflect.set(instance, name, undefined);
    return instance;
  };
  return (source, run, existing) => whenReady(run, map(source, run, existing), clear);
}

function copyWithRecord(records: BuildRecords, built: object): Fields {
  const [copy, record] = [editableCopy(built), records.of(built)];
  if (record !== undefined) records.set(copy, record);
  return copy;
}

/** An immutable object is updated by building it again, from its old values under the new ones. */
function withOldValues(plan: ObjectPlan, values: Fields, existing: unknown): Fields {
  const old = updatable(existing);
  if (
    old === null ||
    namesAnotherRow(
      old,
      plan.keyFields,
      plan.keyFields.map((key) => values[key]),
    )
  )
    return values;
  const names = plan.fields.filter(({ holders }) => holders.length === 0).map(({ name }) => name);
  return { ...Object.fromEntries(names.map((name) => [name, readKey(old, name)])), ...values };
}

/** The record waits here, by the values that `construct` is given, until the object exists. */
export const recordsOfValues: WeakMap<object, BuildRecord> = new WeakMap();

export function withConstruct(
  plan: ObjectPlan,
  hook: Hook,
  mapValues: MapFn,
  records: BuildRecords,
): MapFn {
  return (source, run, existing) => {
    const issuesBefore = run.issueCount;
    return whenReady(run, mapValues(source, run, existing), (values) => {
      if (run.issueCount !== issuesBefore) return undefined;
      const finish: MapFn = (result) => {
        if (!isObject(result)) return run.report(NOTHING_CONSTRUCTED);
        // A response may hide fields in place, and must not do that to the application's own object.
        const built =
          result === source && isResponse(plan.node.intent) ? editableCopy(result) : result;
        const record = recordsOfValues.get(values as Fields);
        if (record !== undefined) records.set(built, record);
        return built;
      };
      const built = hook.call(withOldValues(plan, values as Fields, existing), source, run.context);
      return isThenable(built) ? whenResolved(run, built, finish) : finish(built, run);
    });
  };
}
