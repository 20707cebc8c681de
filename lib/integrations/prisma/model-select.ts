import { type Class, type Fields, remember } from '../../core/door/helpers.js';
import {
  type Member,
  type PrismaModel,
  type Projection,
  type RelationArguments,
  type RowModel,
} from '../../core/door/rows.js';

const COLUMN: Member = { kind: 'column' };
const rowModels = new WeakMap<Class, RowModel>();

/** A model as projection sees it. `type` may extend the generated class. */
export function rowModelOf(model: PrismaModel, type: Class = model.type): RowModel {
  return remember(rowModels, type, () => ({
    types: [type],
    keys: [...model.columns.keys(), ...model.relations.keys()],
    hasLoadHooks: false,
    member(key: string): Member | undefined {
      const related = model.relations.get(key)?.related;
      if (related !== undefined) return { kind: 'relation', model: () => rowModelOf(related) };
      return model.columns.has(key) ? COLUMN : undefined;
    },
  }));
}

export function modelSelect(
  model: PrismaModel,
  { members, whole }: Projection,
  relations: ReadonlyMap<string, RelationArguments> | undefined,
  always: readonly string[] = [],
): Fields {
  const select: Fields = {};
  for (const name of model.columns.keys())
    if (whole || members.has(name) || always.includes(name)) select[name] = true;
  for (const [name, { related }] of model.relations) {
    const [wanted, given] = [members.get(name), relations?.get(name)];
    if (wanted !== undefined)
      select[name] = { ...given?.own, select: modelSelect(related, wanted, given?.relations) };
  }
  // Only the row's existence matters, and Prisma refuses to select nothing.
  if (Object.keys(select).length === 0) select[[...model.key, ...model.columns.keys()][0]] = true;
  return select;
}
