import { type Fields, isNil, isObject, type Path } from '../../../core/door/helpers.js';
import type { FieldPlan, ObjectPlan } from '../../../core/door/plan-reader.js';
import { isSameKey, type PrismaModel, type PrismaRelation } from '../../../core/door/rows.js';

/** A field of a plan that writes to a row. A dotted one comes from the plan of an outer row. */
export interface Filler {
  readonly plan: ObjectPlan;
  readonly field: FieldPlan;
  /** What is left of the field's path. */
  readonly path: Path;
  /** The value in the source, or `COMPUTED` where only a function knows. */
  readonly sent: unknown;
}

export const COMPUTED: unique symbol = Symbol('computed');

/** A row that the mapper has filled, on its way into a query. */
export interface Row {
  readonly model: PrismaModel;
  readonly values: Fields;
  /** What is known to be stored, which may be nothing at all. Undefined for a row to create. */
  readonly stored: Fields | undefined;
  readonly path: Path;
  readonly fillers: readonly Filler[];
  /** The row that holds it, and that row's relation. */
  readonly parent?: { readonly row: Row; readonly relation: PrismaRelation };
}

export function oppositeOf({ related, opposite }: PrismaRelation): PrismaRelation | undefined {
  return opposite === undefined ? undefined : related.relations.get(opposite);
}

/** The row's relation back to its parent, if the row stores its foreign key. Prisma fills that itself. */
export function linkToParent({ parent }: Row): PrismaRelation | undefined {
  const link = parent && oppositeOf(parent.relation);
  return link?.columns.length ? link : undefined;
}

/** The relations whose foreign keys the row stores, but for the one to its parent. */
export function ownLinks(row: Row): PrismaRelation[] {
  const toParent = linkToParent(row);
  return [...row.model.relations.values()].filter(
    (relation) => relation.columns.length > 0 && relation !== toParent,
  );
}

/** The fillers of one column or relation that have something to write. The last one wins. */
export function sentFillers({ fillers }: Row, name: string): Filler[] {
  return fillers.filter(({ path, sent }) => path[0] === name && sent !== undefined);
}

/** A column's new value. A foreign key may be given through its relation, which then wins. */
export function valueOf(row: Row, name: string): unknown {
  for (const { name: relation, columns, references } of ownLinks(row)) {
    const related = columns.includes(name) ? row.values[relation] : undefined;
    const value = isObject(related) ? related[references[columns.indexOf(name)]] : undefined;
    if (value !== undefined) return value;
  }
  return row.values[name];
}

/** What the parent holds of a column of the row's foreign key to it. Undefined if that is not known. */
export function inheritedValue(row: Row, name: string): unknown {
  const link = linkToParent(row);
  const referenced = link?.references[link.columns.indexOf(name)];
  if (referenced === undefined || row.parent === undefined) return undefined;
  const { row: parent } = row.parent;
  return (
    parent.stored?.[referenced] ?? valueOf(parent, referenced) ?? inheritedValue(parent, referenced)
  );
}

/** The columns of the key that tell the row from its parent's other children. */
export function ownKeyColumns(row: Row): string[] {
  const inherited = linkToParent(row)?.columns ?? [];
  return row.model.key.filter((name) => !inherited.includes(name));
}

export function hasKey(row: Row): boolean {
  const columns = ownKeyColumns(row);
  return columns.length > 0 && columns.every((name) => !isNil(valueOf(row, name)));
}

export function hasKeyOf(row: Row, stored: Fields): boolean {
  return ownKeyColumns(row).every((name) => isSameKey(stored[name], valueOf(row, name)));
}

/** Whether the object does nothing but name a row. */
export function isReference(row: Row): boolean {
  const { key } = row.model;
  return (
    hasKey(row) &&
    Object.entries(row.values).every(([name, value]) => value === undefined || key.includes(name))
  );
}
