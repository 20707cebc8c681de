import type { ColumnForm, Entity, ForeignKey } from './entity.js';
import type { PrismaColumn, PrismaModel, PrismaRelation } from './prisma-schema.js';

const FORMS: Partial<Record<PrismaColumn['type'], ColumnForm>> = {
  Bytes: 'bytes',
  Day: 'utc day',
};

function foreignKeyOf({ name, related, columns, references }: PrismaRelation): ForeignKey {
  return {
    relation: name,
    related: related.type,
    columns: columns.map((own, index) => ({ own, referenced: references[index] })),
    namesRow: related.key.every((column) => references.includes(column)),
    isStored: true,
  };
}

export function prismaEntity({ key, columns, relations }: PrismaModel): Entity {
  const members = new Map<string, (() => unknown) | undefined>();
  for (const name of columns.keys()) members.set(name, undefined);
  for (const { name, related, isList } of relations.values())
    members.set(name, () => (isList ? [related.type] : related.type));
  return {
    members,
    primaryKey: key,
    foreignKeys: () =>
      [...relations.values()].filter((relation) => relation.columns.length > 0).map(foreignKeyOf),
    columnForm(name) {
      const column = columns.get(name);
      return column && FORMS[column.type];
    },
  };
}
