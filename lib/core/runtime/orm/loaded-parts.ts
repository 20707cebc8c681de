import { entityOf, holdsBareId, primaryKeyOf, rowsOf } from '../../interop/orm/entities.js';
import { type Loaded, PART_NOT_LOADED } from '../../interop/orm/entity.js';
import type { MappingIssue } from '../../issues/issue.js';
import { expected, lenient, type Problem } from '../../issues/problem.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../plan/plan.js';
import { classOf, isPlainObject, nameOf } from '../../values/class.js';
import { type Fields, isList, isNil, isObject } from '../../values/kinds.js';
import type { Compilation } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { whenReady } from '../waiting.js';
import { updateWarning } from './watch-update.js';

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
  if (kind === 'object' || kind === 'union' || kind === 'either' || kind === 'chosen')
    return 'edits fields';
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

/** The problem with using a member's stored value in this way. Where the ORM cannot tell, `strict` decides. */
export function checkLoaded(
  compilation: Compilation,
  run: Run,
  row: Fields,
  name: string,
  use: Use,
): Problem | undefined {
  const loaded = rowsOf(row)?.loaded(row, name, run.root) ?? 'all';
  if (loaded !== 'unknown')
    return (ENOUGH[use] as Loaded[]).includes(loaded) ? undefined : PART_NOT_LOADED;
  const warning = lenient(warningOfUnloaded(row, name));
  if (compilation.refuses(warning)) return PART_NOT_LOADED;
  compilation.warn(warning);
  return undefined;
}

function keyNamesOf(row: object): readonly string[] {
  const declared = primaryKeyOf(classOf(row));
  return declared.length > 0 ? declared : ['id', '_id'];
}

function hasMoreThanKey(value: unknown): boolean {
  if (!isPlainObject(value)) return false;
  const keys = keyNamesOf(value);
  return Object.entries(value).some(([name, part]) => part !== undefined && !keys.includes(name));
}

/** Whether a relation's new value says which rows it holds, so that those that it held do not matter. */
function namesItsRows({ collection }: FieldPlan, value: unknown): boolean {
  if (!isObject(value)) return true;
  if (!isList(value)) return keyNamesOf(value).some((name) => !isNil(value[name]));
  if (!isObject(collection) || !collection.removeOrphans) return false;
  return [...value].every((item) => !isObject(item) || keyNamesOf(item).includes(collection.key));
}

/** Wraps the function that gives one field's new value. Its third argument is the destination. */
export function watchingField(
  compilation: Compilation,
  { destination }: ObjectPlan,
  field: FieldPlan,
  map: MapFn,
): MapFn {
  const { name, collection } = field;
  const use = useOf(field, field.value);
  if (use === undefined || field.holders.length > 0 || field.set !== undefined) return map;
  const ordinary = entityOf(destination)?.rows === undefined ? destination : undefined;
  const checksKeys = isObject(collection) && collection.unknown === 'refuse';
  const check: MapFn = (value, run, existing, loaded) => {
    // Undefined means that the stored object was edited in place. A scalar takes its place whole.
    if (value !== undefined && !isObject(value)) return value;
    const row = existing as Fields;
    const isRelation = rowsOf(row)?.saved(row, name) !== undefined;
    if (isRelation && loaded !== 'items' && namesItsRows(field, value)) {
      if (holdsBareId(classOf(row), name) && hasMoreThanKey(value))
        compilation.warn(updateWarning(row, name, 'unsaved_change'));
      return value;
    }
    const problem = checkLoaded(compilation, run, row, name, use);
    return problem ? run.report(problem) : value;
  };
  return (raw, run, existing, holder) => {
    const loaded =
      isNil(raw) || isNil(existing) || existing.constructor === ordinary
        ? undefined
        : rowsOf(existing)?.loaded(existing as Fields, name, run.root);
    if (loaded === undefined || loaded === 'all') return map(raw, run, existing, holder);
    if (checksKeys && (loaded === 'none' || loaded === 'unknown'))
      return run.report(KEYS_NOT_LOADED);
    return whenReady(run, map(raw, run, existing, holder), check, existing, loaded);
  };
}
