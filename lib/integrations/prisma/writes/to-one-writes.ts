import { expected, type Fields, isNil, isObject, Problem } from '../../../core/door/helpers.js';
import { isSameKey, type PrismaRelation } from '../../../core/door/rows.js';
import { REQUIRED } from './column-values.js';
import { attach, linkBack } from './own-children.js';
import {
  hasKey,
  hasKeyOf,
  isReference,
  oppositeOf,
  ownKeyColumns,
  type Row,
  valueOf,
} from './row.js';
import { NOT_LOADED, type Writer } from './writer.js';

/** What to do with a relation whose foreign key the row stores. */
export interface LinkWrite {
  readonly write: Fields;
  /** It points at another row afterwards, or at none. */
  readonly moves: boolean;
  /** The new values of the foreign key, where setting those does all of it. */
  readonly referenced?: readonly unknown[];
}

const NOT_A_ROW = expected('an object', 'Give the field a class as its target.');

/** `connect` would take a one-to-one row from the row that has it. With this filter it fails instead. */
export function unlessTaken(link: PrismaRelation, where: Fields): Fields {
  const opposite = oppositeOf(link);
  return opposite && !opposite.isList ? { ...where, [opposite.name]: { is: null } } : where;
}

function edit(writer: Writer, child: Row, stored: Fields): Fields | undefined {
  const data = writer.dataOf({ ...child, stored });
  return Object.keys(data).length === 0 ? undefined : { update: { data } };
}

/** For an object with no key, where it is not known whether the relation holds a row. */
function editOrCreate(
  writer: Writer,
  row: Row,
  relation: PrismaRelation,
  child: Row,
): Fields | undefined {
  const update = writer.dataOf({ ...child, stored: {} });
  const create = writer.dataIfWhole(child);
  return create ? { upsert: { update, create } } : writer.report(NOT_LOADED, row, relation.name);
}

/** The row that a link points at: as loaded, or as much as the foreign key tells. */
function linkedRow({ stored }: Row, link: PrismaRelation): Fields | null | undefined {
  if (stored === undefined) return null;
  if (stored[link.name] !== undefined) return stored[link.name] as Fields | null;
  const values = link.columns.map((name) => stored[name]);
  if (values.includes(null)) return null;
  if (values.includes(undefined)) return link.isOptional ? undefined : {};
  return Object.fromEntries(link.references.map((name, index) => [name, values[index]]));
}

/** The parts of a composite key that were not sent are those of the row's own foreign key. */
function withWholeKey(row: Row, link: PrismaRelation, child: Row): Row {
  const { key } = child.model;
  const missing = key.filter((name) => valueOf(child, name) === undefined);
  if (missing.length === 0 || missing.length === key.length) return child;
  const values = { ...child.values };
  for (const name of missing) {
    const column = link.columns[link.references.indexOf(name)];
    values[name] = row.values[column] ?? row.stored?.[column];
  }
  return { ...child, values };
}

/** Another row is only pointed at, never edited. If it is sent whole and does not exist, it is created. */
function pointAt(writer: Writer, link: PrismaRelation, child: Row): LinkWrite {
  const given = (name: string): unknown => valueOf(child, name);
  const where = unlessTaken(link, writer.whereOf(child, child.model.key, given));
  const create = isReference(child) ? undefined : writer.dataIfWhole(child);
  if (create !== undefined) return { write: { connectOrCreate: { where, create } }, moves: true };
  const referenced = link.references.every((name) => child.model.key.includes(name))
    ? link.references.map((name) => writer.valueFor(child, name, given(name)))
    : undefined;
  return { write: { connect: where }, moves: true, referenced };
}

function unlink(writer: Writer, row: Row, link: PrismaRelation): LinkWrite | undefined {
  if (!link.isOptional) return writer.reportAt(REQUIRED, row, link.name, ...link.columns);
  if (linkedRow(row, link) === null) return undefined;
  return { write: { disconnect: true }, moves: true, referenced: link.columns.map(() => null) };
}

/** `changed` holds the row's changed columns. */
export function linkWrite(
  writer: Writer,
  row: Row,
  link: PrismaRelation,
  changed: Fields,
): LinkWrite | undefined {
  const value = row.values[link.name];
  if (isNil(value)) return value === null ? unlink(writer, row, link) : undefined;
  if (!isObject(value)) return writer.report(NOT_A_ROW, row, link.name);
  const staying = (write: Fields | undefined): LinkWrite | undefined =>
    write && { write, moves: false };
  const filled = writer.child(row, link, value);
  if (filled.stored !== undefined) return staying(edit(writer, filled, filled.stored));

  const child = withWholeKey(row, link, filled);
  const current = linkedRow(row, link);
  const { key } = child.model;
  const knowsKey = current === null || key.every((name) => current?.[name] !== undefined);
  if (hasKey(child)) {
    if (current && knowsKey && hasKeyOf(child, current))
      return staying(edit(writer, child, current));
    if (knowsKey || isReference(child)) return pointAt(writer, link, child);
    return writer.report(NOT_LOADED, row, link.name);
  }
  const isLoaded = row.stored?.[link.name] !== undefined;
  const keyParts = key.map((name) => child.values[name]);
  if (current === null || isLoaded || keyParts.includes(null))
    return { write: { create: writer.dataOf(child) }, moves: true };
  // Which row is meant depends on the stored one.
  if (keyParts.some((part) => part !== undefined) || link.columns.some((name) => name in changed))
    return writer.report(NOT_LOADED, row, link.name);
  return staying(current ? edit(writer, child, current) : editOrCreate(writer, row, link, child));
}

/** The write for a one-to-one relation whose foreign key the other row stores. */
export function childWrite(writer: Writer, row: Row, relation: PrismaRelation): Fields | undefined {
  const link = linkBack(relation);
  if (link instanceof Problem) return writer.report(link, row, relation.name);
  const value = row.values[relation.name];
  const current = (row.stored ? row.stored[relation.name] : null) as Fields | null | undefined;
  const removal = link.isOptional ? { disconnect: true } : { delete: true };
  if (value === null) {
    if (current === undefined && !link.isOptional)
      return writer.report(NOT_LOADED, row, relation.name);
    return current === null ? undefined : removal;
  }
  if (!isObject(value)) return writer.report(NOT_A_ROW, row, relation.name);
  const child = writer.child(row, relation, value);
  if (child.stored !== undefined) return edit(writer, child, child.stored);
  const sentKey = ownKeyColumns(child).filter((name) => valueOf(child, name) !== undefined);
  if (current === undefined) {
    return sentKey.length > 0
      ? writer.report(NOT_LOADED, row, relation.name)
      : editOrCreate(writer, row, relation, child);
  }
  if (current !== null && sentKey.some((name) => current[name] === undefined))
    return writer.report(NOT_LOADED, row, relation.name);
  if (current !== null && sentKey.every((name) => isSameKey(current[name], valueOf(child, name))))
    return edit(writer, child, current);
  const [operation, argument] = attach(writer, child, link);
  return { ...(current && removal), [operation]: argument };
}
