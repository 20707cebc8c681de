import { assign, keepState, type UndoLog } from '../../access/undo.js';
import { toColumn } from '../../convert/columns.js';
import { DEFAULT_SETTINGS } from '../../convert/settings.js';
import { entityOf, watchedListOf } from '../../interop/orm/entities.js';
import type { Entity, ToColumn } from '../../interop/orm/entity.js';
import {
  isUnloaded,
  NOT_LOADED,
  tracksWrites,
  unwrapReference,
} from '../../interop/orm/orm-wrappers.js';
import { orThrow, ProblemError } from '../../issues/problem.js';
import type { FieldPlan } from '../../plan/plan.js';
import { classOf } from '../../values/class.js';
import { type Fields, isObject } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import type { Segment } from '../../values/path.js';
import type { Run } from '../run.js';
import { isSameKey } from './same-key.js';

const TO_COLUMN: ToColumn = (form, value) => orThrow(toColumn(form, value, DEFAULT_SETTINGS));

/** For what the application's own function has made: that is in the form that it wants. */
export const AS_IT_IS: ToColumn = (_form, value) => value;

/** The members that an update did not write, since they would have changed which row its object is. */
export const refusedKeys: WeakMap<Run, Set<string>> = new WeakMap();

function changesKey(entity: Entity, row: Fields, name: string, value: unknown): boolean {
  const { primaryKey } = entity;
  if (primaryKey.includes(name)) return !isSameKey(row[name], value);
  // The key may be made of a relation's columns.
  const columns = isObject(value)
    ? entity.foreignKeys?.().find(({ relation }) => relation === name)?.columns
    : undefined;
  return (columns ?? []).some(({ own, referenced }) => {
    const given = (value as Fields)[referenced];
    return primaryKey.includes(own) && given !== undefined && !isSameKey(row[own], given);
  });
}

/** An ORM may carry a change to the other side of a relation. */
function keepRelated(values: Iterable<unknown>, undo: UndoLog | undefined): void {
  if (undo === undefined) return;
  for (const value of values) {
    const related = unwrapReference(value);
    if (isObject(related) && tracksWrites(related)) keepState(related, undo);
  }
}

/** Assigns a value to any object, in the way that the object's ORM needs if it has one. */
export function writeMember(
  holder: Fields,
  key: Segment,
  value: unknown,
  run: Run,
  undo: UndoLog | undefined,
  fit: ToColumn = TO_COLUMN,
): void {
  const isTracked = tracksWrites(holder);
  const entity = isTracked || holder === run.root ? entityOf(classOf(holder)) : undefined;
  const rows = entity?.rows;
  if (entity === undefined || rows === undefined) return assign(holder, key, value, undo);
  const name = String(key);
  if (holder === run.root && changesKey(entity, holder, name, value) && rows.isSavedByKey(holder)) {
    remember(refusedKeys, run, () => new Set()).add(name);
    return;
  }
  if (isTracked) {
    // A view that was edited in place comes back as the value. To assign it would save all of it.
    if (isObject(value) && tracksWrites(value) && holder[name] === value) return;
    keepState(holder, undo);
  }
  const accepted = rows.accept ? rows.accept(holder, name, value, fit) : value;
  if (isTracked) keepRelated([accepted], undo);
  assign(holder, name, accepted, undo);
}

/** Changes a list that an ORM watches, in place. */
export function writeItems(
  current: unknown,
  items: readonly unknown[],
  isUnique: boolean,
  undo: UndoLog | undefined,
): void {
  const list = watchedListOf(current);
  if (list === undefined) return;
  keepState(list.owner, undo);
  const [old, accepted] = [new Set(current as Iterable<unknown>), list.accept(items, TO_COLUMN)];
  if (list.isPermanent) keepRelated([...old, ...accepted], undo);
  list.change(accepted, isUnique);
}

/** `tags.slug` goes back to an ORM's own collection as references. Any other path through it cannot go back. */
export function writeItemKeys(
  current: unknown,
  field: FieldPlan,
  keys: unknown,
  undo: UndoLog | undefined,
): void {
  const list = watchedListOf(current);
  const [name, ...others] = list?.itemKey ?? [];
  if (list === undefined || name !== field.path.at(-1) || others.length > 0) return;
  if (keys !== null && !Array.isArray(keys)) return;
  if (isUnloaded(current)) throw new ProblemError(NOT_LOADED);
  const sent = list.accept(
    (keys ?? []).map((key) => ({ [name]: key })),
    TO_COLUMN,
  );
  const kept = keys !== null && keepsItems(field) ? (current as Iterable<unknown>) : [];
  writeItems(current, [...new Set([...kept, ...sent])], true, undo);
}

/** Whether the items that are stored and not sent must stay. */
function keepsItems({ collection = 'replace' }: FieldPlan): boolean {
  return isObject(collection) ? !collection.removeOrphans : collection !== 'replace';
}
