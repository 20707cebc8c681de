import { type Fields, isNil, Problem } from '../../../core/door/helpers.js';
import type { PrismaRelation } from '../../../core/door/rows.js';
import { REQUIRED } from './column-values.js';
import { inheritedValue, linkToParent, oppositeOf, ownLinks, type Row } from './row.js';
import { type LinkWrite, linkWrite, unlessTaken } from './to-one-writes.js';
import { NOT_LOADED, type Writer } from './writer.js';

// Prisma takes a row's links either all as foreign keys or all as relations. Only relations can
// carry a nested write, and only foreign keys can stand beside a key that counts up.

const SERIAL_BESIDE_WRITE = new Problem(
  'invalid_option',
  'Prisma cannot set an autoincrement key together with a nested write to a row that this one points at. Leave the key out of the DTO, or mark it `readOnly`.',
);

function isOneToOne(link: PrismaRelation): boolean {
  return oppositeOf(link)?.isList !== true;
}

/** The application may add the foreign key that no field fills, and cannot beside relations. */
function awaitsForeignKey(row: Row, link: PrismaRelation): boolean {
  const isNewRoot = row.stored === undefined && row.parent === undefined;
  return isNewRoot && !link.isOptional && row.values[link.name] === undefined;
}

function asColumns(row: Row, link: PrismaRelation, { referenced }: LinkWrite): Fields {
  // A required column of an optional link, such as a tenant's id, serves other links too.
  const entries = link.columns
    .map((name, index) => [name, referenced?.[index]] as const)
    .filter(([name, value]) => value !== null || row.model.columns.get(name)?.isOptional);
  return Object.fromEntries(entries);
}

function asRelation(writer: Writer, row: Row, link: PrismaRelation, columns: Fields): unknown {
  const values = link.columns.map((name) =>
    name in columns ? columns[name] : (row.stored?.[name] ?? inheritedValue(row, name)),
  );
  if (values.includes(null)) return row.stored && { disconnect: true };
  const missing = link.columns.find((_, index) => isNil(values[index]));
  if (missing !== undefined) return writer.report(row.stored ? NOT_LOADED : REQUIRED, row, missing);
  const related = writer.child(row, link, {});
  const where = writer.whereOf(
    related,
    link.references,
    (name) => values[link.references.indexOf(name)],
  );
  return { connect: unlessTaken(link, where) };
}

/** The changed columns with the writes of the row's own links, in a form that Prisma takes. */
export function withForeignKeys(writer: Writer, row: Row, changed: Fields): Fields {
  const links = ownLinks(row);
  const writes = new Map<PrismaRelation, LinkWrite>();
  for (const link of links) {
    const write = linkWrite(writer, row, link, changed);
    if (write !== undefined) writes.set(link, write);
  }
  const moved = links.filter((link) => writes.get(link)?.moves);
  const inherited = linkToParent(row)?.columns ?? [];
  const isChanged = (name: string): boolean =>
    name in changed &&
    !inherited.includes(name) &&
    !moved.some((link) => link.columns.includes(name));
  const byColumn = links.filter((link) => link.columns.some(isChanged));
  const serial = Object.keys(changed).find((name) => row.model.columns.get(name)?.isSerial);

  // `connect` takes a one-to-one row from its owner, where a foreign key fails on its unique index.
  const prefersColumns =
    byColumn.length > 0 ||
    serial !== undefined ||
    moved.some((link) => isOneToOne(link) || link.columns.length > 1) ||
    links.some((link) => awaitsForeignKey(row, link));
  if (prefersColumns && [...writes.values()].every(({ referenced }) => referenced))
    return Object.assign(
      changed,
      ...[...writes].map(([link, write]) => asColumns(row, link, write)),
    );

  if (serial !== undefined) writer.report(SERIAL_BESIDE_WRITE, row, serial);
  const data = { ...changed };
  for (const link of links) {
    const write =
      writes.get(link)?.write ??
      (byColumn.includes(link) ? asRelation(writer, row, link, changed) : undefined);
    for (const name of link.columns) if (!inherited.includes(name)) delete data[name];
    if (write === undefined) continue;
    data[link.name] = write;
    // The row that is linked already would count as taken.
    const mayBeLinked =
      row.stored && [link.name, link.columns[0]].every((name) => row.stored?.[name] === undefined);
    if (mayBeLinked && isOneToOne(link) && 'connect' in (write as Fields))
      writer.report(NOT_LOADED, row, link.name);
  }
  return data;
}
