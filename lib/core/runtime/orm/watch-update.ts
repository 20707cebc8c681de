import { hasOwnSetters, primaryKeyOf } from '../../interop/orm/orm-keys.js';
import { entityMembers } from '../../interop/orm/typeorm.js';
import type { MappingIssue } from '../../issues/issue.js';
import { expected } from '../../issues/problem.js';
import type { FieldPlan, ObjectPlan } from '../../plan/plan.js';
import { nameOf } from '../../values/class.js';
import { isNil, isObject } from '../../values/kinds.js';
import type { Compilation } from '../compilation.js';
import { updatable } from '../destinations.js';
import { isSameKey } from '../row-identity.js';
import type { MapFn } from '../run.js';
import { stageAction } from '../staging.js';
import { whenReady } from '../waiting.js';
import { isLeftOut, watchData } from './edited-data.js';
import { withOrmReferences } from './references.js';

// What an ORM's save would make of an update, beyond the writes themselves.

const LIST_NOT_LOADED = expected(
  'the stored list to be loaded, as its keys are checked',
  'Load the relation in the query. On a new entity, set it to [].',
  'not_loaded',
);

const NOT_SELECTED = expected(
  'the stored value to be loaded, as the update adds to it',
  'Select it in the query.',
  'not_loaded',
);

/** With no class in the plan, the object that is there may still be an ORM's. */
function mayBeModel({ destination }: ObjectPlan): boolean {
  return destination === Object || hasOwnSetters(destination);
}

/** Stages `watch`'s result after the object's own writes. */
function watching(map: MapFn, watch: (...given: Parameters<MapFn>) => (() => void) | undefined) {
  const finish: MapFn = (result, run, after) => {
    stageAction(run, [], after as () => void);
    return result;
  };
  const watched: MapFn = (source, run, current) => {
    const after = watch(source, run, current);
    const result = map(source, run, current);
    return after ? whenReady(run, result, finish, after) : result;
  };
  return watched;
}

function markingEditedData({ fields }: ObjectPlan, map: MapFn): MapFn {
  const names = fields.filter(({ read }) => read.kind !== 'none').map(({ path }) => path[0]);
  return watching(map, (_source, _run, current) => {
    const holder = isNil(current) || current.constructor === Object ? null : updatable(current);
    return holder ? watchData(holder, names) : undefined;
  });
}

/** Renaming a key can be meant, with `update` in place of `save`, so it is no error. */
function warningOfChangedKey(compilation: Compilation, plan: ObjectPlan, map: MapFn): MapFn {
  const { destination, fields, watchedKeys } = plan;
  const keys = watchedKeys.filter((key) =>
    fields.some(({ name, read }) => name === key && read.kind !== 'none'),
  );
  if (keys.length === 0) return map;
  const warning = (key: string): MappingIssue => ({
    path: `${nameOf(destination)}.${key}`,
    code: 'changed_key',
    message:
      "An update changed the entity's primary key, so TypeORM's save will write all of its columns over the row that has the new key. Leave the key out of the update's DTO, or mark it `readOnly`.",
  });
  return watching(map, (_source, run, current) => {
    if (current !== run.root || !isObject(current)) return undefined;
    const before = keys.map((key) => current[key]);
    return () => {
      for (const [index, key] of keys.entries())
        if (!isNil(before[index]) && !isSameKey(before[index], current[key]))
          compilation.warn(warning(key));
    };
  });
}

/** Wraps the function that updates one object. */
export function watchingObject(compilation: Compilation, plan: ObjectPlan, map: MapFn): MapFn {
  return mayBeModel(plan)
    ? markingEditedData(plan, map)
    : warningOfChangedKey(compilation, plan, map);
}

/** Whether the items that are stored and not sent must stay. */
function keepsItems({ collection = 'replace' }: FieldPlan): boolean {
  return isObject(collection) ? !collection.removeOrphans : collection !== 'replace';
}

/**
 * TypeORM leaves a relation undefined until it is loaded, and takes a list for all of its rows.
 * A new entity that has its key looks the same, so only `unknown: 'refuse'` makes this an error.
 */
function guardingStoredRows(
  compilation: Compilation,
  { destination }: ObjectPlan,
  field: FieldPlan,
  map: MapFn,
): MapFn {
  const { name, collection } = field;
  const refuses = isObject(collection) && collection.unknown === 'refuse';
  if (!(refuses || keepsItems(field)) || !Array.isArray(entityMembers(destination).get(name)?.()))
    return map;
  const keys = primaryKeyOf(destination);
  const warning: MappingIssue = {
    path: `${nameOf(destination)}.${name}`,
    code: 'unloaded_relation',
    message:
      "An update added to a relation that is not loaded, so TypeORM's save will detach the rows that it has. Load the relation in the query. On a new entity, set it to [].",
  };
  return (raw, run, existing, holder) => {
    const isUnloaded =
      !isNil(raw) &&
      isObject(existing) &&
      existing[name] === undefined &&
      keys.length > 0 &&
      keys.every((key) => !isNil(existing[key]));
    if (isUnloaded && refuses) return run.report(LIST_NOT_LOADED);
    if (isUnloaded) compilation.warn(warning);
    return map(raw, run, existing, holder);
  };
}

/** Wraps the function that gives one field's new value. Its third argument is the destination. */
export function watchingField(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  map: MapFn,
): MapFn {
  if (field.holders.length > 0 || field.set !== undefined) return map;
  if (!mayBeModel(plan)) return guardingStoredRows(compilation, plan, field, map);
  const fit: MapFn = (value, _, existing) => withOrmReferences(existing, field.name, value);
  const needsStored = keepsItems(field);
  return (raw, run, existing, holder) =>
    needsStored && !isNil(raw) && isLeftOut(existing, field.name)
      ? run.report(NOT_SELECTED)
      : whenReady(run, map(raw, run, existing, holder), fit, existing);
}
