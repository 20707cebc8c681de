import { expected, type Fields, isNil, isObject } from '../../../core/door/helpers.js';
import { objectNodesIn } from '../../../core/door/plan-reader.js';
import {
  haveSameContent,
  isSameKey,
  type PrismaColumn,
  readPath,
} from '../../../core/door/rows.js';
import { REQUIRED } from './column-values.js';
import { withForeignKeys } from './foreign-keys.js';
import { listWrite } from './list-writes.js';
import {
  type Filler,
  inheritedValue,
  linkToParent,
  oppositeOf,
  ownLinks,
  type Row,
  sentFillers,
} from './row.js';
import { childWrite } from './to-one-writes.js';
import { NOT_LOADED, type Writer } from './writer.js';

const OTHER_PARENT = expected(
  'the row to stay with the parent that holds it',
  'Leave the parent out of the nested DTO, or mark it `readOnly`. To move a row, update the row itself.',
);

/** Whether the field makes its value out of the stored one. */
function mergesIntoStored({ path, field }: Filler): boolean {
  const { value, collection = 'replace' } = field;
  if (path.length > 1 || collection !== 'replace') return true;
  const isReplaced = ['list', 'set', 'map', 'record'].includes(value.kind);
  return !isReplaced && objectNodesIn(value).length > 0;
}

function changedColumn(writer: Writer, row: Row, column: PrismaColumn): unknown {
  const { name, hasDefault, isList, type } = column;
  const { values, stored, model } = row;
  const value = values[name];
  if (value === undefined) return undefined;
  const isKey = model.key.includes(name);
  if (stored === undefined)
    return value === null && isKey && hasDefault ? undefined : writer.valueFor(row, name, value);
  if (stored[name] !== undefined) {
    const isSame = (isKey ? isSameKey : haveSameContent)(stored[name], value);
    return isSame ? undefined : writer.valueFor(row, name, value);
  }
  const merging = value === null ? [] : sentFillers(row, name).filter(mergesIntoStored);
  if (merging.length === 0) return writer.valueFor(row, name, value);
  if (isList && type !== 'Json' && merging.every(({ field }) => field.collection === 'append'))
    return { push: writer.valueFor(row, name, value) };
  return writer.report(NOT_LOADED, row, name);
}

/** `mapInto` skips a null for `profile.bio` where there is no profile, and an unloaded one looks the same. */
function checkSkippedNulls(writer: Writer, row: Row): void {
  for (const { path, sent, field } of row.fillers) {
    const isSkipped =
      sent === null &&
      path === field.path &&
      path.length > 1 &&
      row.stored?.[path[0]] === undefined &&
      readPath(row.values, path) === undefined;
    if (isSkipped) writer.report(NOT_LOADED, row, path[0]);
  }
}

/** Prisma links a nested row to its parent itself, so the row may only repeat that link. */
function withoutParent(writer: Writer, row: Row, data: Fields): Fields {
  const link = linkToParent(row);
  const named = link && row.values[link.name];
  for (const [index, name] of link?.columns.entries() ?? []) {
    const own = row.stored?.[name] ?? inheritedValue(row, name);
    const isOther = (value: unknown): boolean =>
      value !== undefined && own !== undefined && !isSameKey(own, value);
    const through = isObject(named) ? named[link?.references[index] as string] : named;
    if (isOther(data[name]) || isOther(through))
      writer.reportAt(OTHER_PARENT, row, name, link?.name as string);
    delete data[name];
  }
  return data;
}

/** At the root, a value that no field fills is the application's to add. */
function checkRequired(writer: Writer, row: Row, data: Fields): void {
  const links = ownLinks(row);
  const inherited = linkToParent(row)?.columns ?? [];
  for (const { name, isOptional, hasDefault, isList } of row.model.columns.values()) {
    if (isOptional || hasDefault || isList || inherited.includes(name) || name in data) continue;
    const through = links.filter(({ columns }) => columns.includes(name)).map((link) => link.name);
    const names = [...through, name];
    const isFilled = row.fillers.some(({ path }) => names.includes(path[0] as string));
    const isGiven =
      through.some((link) => link in data) || names.some((key) => row.values[key] !== undefined);
    if (!isGiven && (isFilled || row.parent)) writer.reportAt(REQUIRED, row, ...names);
  }
}

/** The `data` that creates a row, or that turns the stored one into it. */
export function rowData(writer: Writer, row: Row): Fields {
  const { model, values, stored, parent } = row;
  const columns: Fields = {};
  for (const column of model.columns.values()) {
    const value = changedColumn(writer, row, column);
    if (value !== undefined) columns[column.name] = value;
  }
  const data = withoutParent(writer, row, withForeignKeys(writer, row, columns));
  for (const relation of model.relations.values()) {
    const value = values[relation.name];
    if (relation.columns.length > 0 || value === undefined || (isNil(value) && !stored)) continue;
    const write = (relation.isList ? listWrite : childWrite)(writer, row, relation);
    if (write === undefined) continue;
    // Prisma has no input for the way back to the parent.
    if (parent && relation === oppositeOf(parent.relation))
      writer.report(OTHER_PARENT, row, relation.name);
    data[relation.name] = write;
  }
  if (stored === undefined) checkRequired(writer, row, data);
  else checkSkippedNulls(writer, row);
  return data;
}
