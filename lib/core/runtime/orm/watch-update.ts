import { readKey } from '../../access/read-key.js';
import { keepState, type UndoLog } from '../../access/undo.js';
import { entityOf, primaryKeyOf, rowsOf } from '../../interop/orm/entities.js';
import type { Rows } from '../../interop/orm/entity.js';
import { tracksWrites } from '../../interop/orm/orm-wrappers.js';
import type { MappingIssue } from '../../issues/issue.js';
import { lenient } from '../../issues/problem.js';
import { isLeaf, type ObjectPlan, pathsOf } from '../../plan/plan.js';
import { classOf, isPlainObject, nameOf } from '../../values/class.js';
import { type Fields, isMap, isNil, isObject } from '../../values/kinds.js';
import { isWholeValue } from '../../values/value-objects.js';
import type { Compilation } from '../compilation.js';
import { updatable } from '../destinations.js';
import type { MapFn } from '../run.js';
import { stageAction } from '../staging.js';
import { whenReady } from '../waiting.js';
import { refusedKeys } from './write-rows.js';

// What an ORM's save would make of an update, beyond the writes themselves.

/** Called once the writes are done. */
export type Review = (undo: UndoLog) => void;

export function updateWarning(
  row: Fields,
  name: string,
  code: 'changed_key' | 'unsaved_change',
): MappingIssue {
  const type = classOf(row);
  const model = entityOf(type)?.declaringClass?.() ?? type;
  const message =
    code === 'changed_key'
      ? "An update sent another primary key. It was not written, as the save would have gone to the row that has that key. Leave the key out of the update's DTO, or mark it `readOnly`. To change a key on purpose, give the field a `set` function."
      : "An update changed something that the entity's own save does not store. Save the related row too or let the relation cascade, and for an embedded object send null for each of its fields.";
  return lenient({ path: `${nameOf(model)}.${name}`, code, message });
}

/** Changes when the data does. Other rows that it leads to are no part of it. */
function fingerprint(data: unknown): string {
  const seen = new Set<object>();
  return JSON.stringify([data], function (this: Fields, key, part: unknown) {
    const given = this[key];
    if (typeof part === 'bigint') return `${part}n`;
    if (!isObject(given) || isWholeValue(given)) return part;
    if (seen.has(given) || (given !== data && primaryKeyOf(classOf(given)).length > 0)) return null;
    seen.add(given);
    return isMap(part) ? [...part] : part;
  });
}

/** Tells the ORM of an edit inside data that it does not look into. */
function watchData(rows: Rows, row: Fields, name: string): Review[] {
  return (rows.opaqueData?.(row, name) ?? [])
    .filter(({ value }) => isPlainObject(value) || Array.isArray(value) || isMap(value))
    .map((data) => {
      const before = fingerprint(data.value);
      return (undo) => {
        if (before === fingerprint(data.value)) return;
        keepState(row, undo);
        data.markChanged();
      };
    });
}

function relatedRows(row: Fields, name: string): Fields[] {
  return [row[name]].flat().filter((item): item is Fields => isObject(item) && !isWholeValue(item));
}

function watchRelation(compilation: Compilation, rows: Rows, row: Fields, name: string): Review[] {
  const saved = rows.saved(row, name);
  if (saved === undefined || saved === 'rows') return [];
  const before = new Map(relatedRows(row, name).map((item) => [item, fingerprint(item)]));
  const hasOnlyKey = (item: Fields): boolean => {
    const key = primaryKeyOf(classOf(item));
    // An object that the ORM has built for a bare id holds the defaults of its class.
    if (key.length === 0 || tracksWrites(item)) return true;
    return Object.entries(item).every(
      ([field, value]) => key.includes(field) === (value !== undefined),
    );
  };
  const isUnsaved = (item: Fields): boolean =>
    before.has(item)
      ? before.get(item) !== fingerprint(item)
      : saved === 'nothing' || !hasOnlyKey(item);
  return [
    () => {
      const after = relatedRows(row, name);
      if (after.some(isUnsaved) || (saved === 'nothing' && after.length !== before.size))
        compilation.warn(updateWarning(row, name, 'unsaved_change'));
    },
  ];
}

function watchNull(compilation: Compilation, rows: Rows, row: Fields, name: string): Review[] {
  if (!rows.ignoresNull?.(name) || row[name] === null) return [];
  return [() => row[name] === null && compilation.warn(updateWarning(row, name, 'unsaved_change'))];
}

/** Call it before writing inside a member of an object. */
export function watchMember(compilation: Compilation, row: Fields, name: string): Review[] {
  const rows = rowsOf(row);
  return rows
    ? [
        ...watchData(rows, row, name),
        ...watchRelation(compilation, rows, row, name),
        ...watchNull(compilation, rows, row, name),
      ]
    : [];
}

/** A relation that the ORM never saves is no field of the plan, so what is sent for it goes nowhere. */
function isLost({ fields }: ObjectPlan, name: string, value: unknown): boolean {
  // `owner.id` may have gone to a column of its own.
  const used = fields
    .flatMap(({ read }) => pathsOf(read))
    .filter(([head]) => head === name)
    .map((path) => path[1]);
  if (used.length === 0 || !isObject(value)) return used.length === 0 && value !== undefined;
  return Object.entries(value).some(([key, part]) => part !== undefined && !used.includes(key));
}

/** Wraps the function that updates one object. That may be an ORM's, whichever class the plan has. */
export function watchingObject(compilation: Compilation, plan: ObjectPlan, map: MapFn): MapFn {
  const ordinary = entityOf(plan.destination)?.rows === undefined ? plan.destination : undefined;
  const written = plan.fields.filter(({ read }) => read.kind !== 'none');
  const withParts = written.filter(({ value, holders }) => holders.length === 0 && !isLeaf(value));
  const declared = plan.isReverse
    ? [...compilation.planner.models.look(plan.source).fields.keys()]
    : [];
  const dropped = declared.filter((name) => !plan.fields.some(({ path }) => path[0] === name));
  const isFlat = withParts.length + dropped.length === 0;
  const finish: MapFn = (result, run, review) => {
    stageAction(run, [], review as Review);
    return result;
  };
  return (source, run, current) => {
    if (isNil(current) || current.constructor === ordinary || (isFlat && current !== run.root))
      return map(source, run, current);
    const row = updatable(current);
    const rows = rowsOf(row);
    if (row === null || rows === undefined) return map(source, run, current);
    const reviews = withParts.flatMap(({ name }) => watchMember(compilation, row, name));
    const unsaved = dropped.filter(
      (name) => rows.saved(row, name) === 'nothing' && isLost(plan, name, readKey(source, name)),
    );
    if (reviews.length + unsaved.length === 0 && row !== run.root) return map(source, run, current);
    const review: Review = (undo) => {
      for (const each of reviews) each(undo);
      for (const name of unsaved) compilation.warn(updateWarning(row, name, 'unsaved_change'));
      if (row !== run.root) return;
      for (const name of refusedKeys.get(run) ?? [])
        compilation.warn(updateWarning(row, name, 'changed_key'));
    };
    return whenReady(run, map(source, run, current), finish, review);
  };
}
