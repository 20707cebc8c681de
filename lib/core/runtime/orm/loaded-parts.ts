import { entityOf, keyFieldsOf, rowsOf } from '../../interop/orm/entities.js';
import { type Loaded, PART_NOT_LOADED } from '../../interop/orm/entity.js';
import type { MappingIssue } from '../../issues/issue.js';
import { expected, type Problem } from '../../issues/problem.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../plan/plan.js';
import { classOf, nameOf } from '../../values/class.js';
import { type Fields, isNil, isObject } from '../../values/kinds.js';
import type { Compilation } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { whenReady } from '../waiting.js';
import { keepsItems } from './write-rows.js';

// An update that edits a stored value must not take the part that was loaded for all of it.

const KEYS_NOT_LOADED = expected(
  'the stored list to be loaded, as its keys are checked',
  'Load the relation in the query. On a new entity, set it to [].',
  'not_loaded',
);

/** What an update does with the stored value, and how much of it may be missing for that. */
const ENOUGH = {
  'edits fields': ['all', 'fields'],
  'adds items': ['all', 'fields', 'items'],
  'matches items': ['all', 'fields'],
  'writes it again': ['all'],
} satisfies Record<string, Loaded[]>;

export type Use = keyof typeof ENOUGH;

function useOf({ collection = 'replace' }: FieldPlan, { kind }: ValueNode): Use | undefined {
  if (kind === 'object' || kind === 'union' || kind === 'chosen') return 'edits fields';
  if (collection === 'replace') return undefined;
  if (kind === 'map' || kind === 'record') return 'writes it again';
  return collection === 'append' ? 'adds items' : 'matches items';
}

function warningOfUnloaded(row: Fields, name: string): MappingIssue {
  return {
    path: `${nameOf(classOf(row))}.${name}`,
    code: 'unloaded_relation',
    message:
      'An update edited a value that is not loaded, so if the entity is stored, its save will drop what was there. Load the value in the query. On a new entity, set it to [] or null.',
  };
}

/** The problem with using a member's stored value in this way. Where the ORM cannot tell, it warns. */
export function checkLoaded(
  compilation: Compilation,
  run: Run,
  row: Fields,
  name: string,
  use: Use,
): Problem | undefined {
  const rows = rowsOf(row);
  const loaded = rows?.loaded(row, name, run.root) ?? 'all';
  if (loaded === 'unknown') compilation.warn(warningOfUnloaded(row, name));
  // References are matched by their ids, which the ORM has or checks for itself.
  const isByReference =
    loaded === 'items' && use === 'matches items' && rows?.saved(row, name) !== undefined;
  const isEnough =
    loaded === 'unknown' || isByReference || (ENOUGH[use] as Loaded[]).includes(loaded);
  return isEnough ? undefined : PART_NOT_LOADED;
}

/** An object with a key says which row the relation holds, so the one that it held does not matter. */
function hasKey(value: unknown): boolean {
  if (!isObject(value)) return true;
  const isSet = (name: string): boolean => !isNil(value[name]);
  const type = classOf(value);
  return keyFieldsOf(type).some(isSet) || (entityOf(type) === undefined && isSet('_id'));
}

/** Wraps the function that gives one field's new value. Its third argument is the destination. */
export function watchingField(
  compilation: Compilation,
  _plan: ObjectPlan,
  field: FieldPlan,
  map: MapFn,
): MapFn {
  const { name, collection } = field;
  const use = useOf(field, field.value);
  if (use === undefined || field.holders.length > 0 || field.set !== undefined) return map;
  const checksKeys = isObject(collection) && collection.unknown === 'refuse';
  const check: MapFn = (value, run, existing) => {
    const row = existing as Fields;
    const isRelation = rowsOf(row)?.saved(row, name) !== undefined;
    // A list that drops what is not sent ends up as it was sent, whichever rows it held.
    const needsNoOld = isRelation && (use === 'edits fields' ? hasKey(value) : !keepsItems(field));
    const problem = needsNoOld ? undefined : checkLoaded(compilation, run, row, name, use);
    return problem ? run.report(problem) : value;
  };
  return (raw, run, existing, holder) => {
    const loaded = isNil(raw)
      ? undefined
      : rowsOf(existing)?.loaded(existing as Fields, name, run.root);
    if (loaded === undefined || loaded === 'all') return map(raw, run, existing, holder);
    if (checksKeys && (loaded === 'none' || loaded === 'unknown'))
      return run.report(KEYS_NOT_LOADED);
    return whenReady(run, map(raw, run, existing, holder), check, existing);
  };
}
