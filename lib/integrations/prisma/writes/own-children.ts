import { expected, type Fields, isObject, Problem } from '../../../core/door/helpers.js';
import type { PrismaColumn, PrismaRelation } from '../../../core/door/rows.js';
import { hasKey, isReference, oppositeOf, ownKeyColumns, type Row, valueOf } from './row.js';
import type { Writer } from './writer.js';

// A row that stores its parent's key has one parent, so to connect it is to take it from another.

const NOT_ITS_CHILD = expected(
  'the key of a row that belongs here, or no key for a new one',
  'A row is never taken from its parent. To move it, update the row itself.',
);

const NO_OPPOSITE = new Problem(
  'invalid_target',
  'The other end of this relation has `@ignore`, so it is not known which rows belong here. Leave the field out of the DTO.',
);

const INTEGERS = new Set<PrismaColumn['type'] | undefined>(['Int', 'Int32', 'BigInt']);

/** A `create` may bring its own keys, as an import does. */
function isInUpdate({ parent, stored }: Row): boolean {
  return parent === undefined ? stored !== undefined : isInUpdate(parent.row);
}

/** Whether the list that holds the child takes no key that is not stored. A new parent has none. */
function refusesUnknown({ parent }: Row): boolean {
  return (parent?.row.fillers ?? []).some(
    ({ path, field: { collection } }) =>
      path[0] === parent?.relation.name && isObject(collection) && collection.unknown === 'refuse',
  );
}

/** The other end of a relation whose foreign key this side does not store. */
export function linkBack(relation: PrismaRelation): PrismaRelation | Problem {
  return oppositeOf(relation) ?? NO_OPPOSITE;
}

/**
 * Adds a child that the parent does not have. A bare key connects a row only if that has no parent.
 * A key that the client may choose is created, which the database refuses if it is another row's.
 */
export function attach(
  writer: Writer,
  child: Row,
  link: PrismaRelation,
): ['connect' | 'create', Fields | undefined] {
  const { key, columns } = child.model;
  const ownKey = ownKeyColumns(child);
  if (isReference(child) && link.isOptional && ownKey.length === key.length) {
    const where = writer.whereOf(child, key, (name) => valueOf(child, name));
    return ['connect', { ...where, [link.name]: { is: null } }];
  }
  // The key alone makes a whole row of a join table, but not a row whose key is generated.
  const generated = ownKey.filter((name) => columns.get(name)?.hasDefault);
  // Only the database gives out a key that counts up, so one that is not here is another parent's.
  const isCounted =
    key.length === 1 && generated.some((name) => INTEGERS.has(columns.get(name)?.type));
  const isForeign =
    (isReference(child) && generated.length > 0) ||
    (hasKey(child) &&
      (isInUpdate(child) ? isCounted : generated.length > 0 && refusesUnknown(child)));
  return ['create', isForeign ? writer.report(NOT_ITS_CHILD, child) : writer.dataOf(child)];
}
