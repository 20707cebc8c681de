import { memoizeText } from '../../core/door/helpers.js';
import type { RowModel } from '../../core/door/rows.js';

function modelWith(member: RowModel['member']): RowModel {
  return { types: [Object], keys: undefined, hasLoadHooks: false, member };
}

// One object at every depth, so that a recursive target is seen to come back to it.
const ANY_ROW: RowModel = modelWith(() => ({ kind: 'unknown', model: () => ANY_ROW }));

function withColumns(columns: readonly (readonly string[])[]): RowModel {
  if (columns.length === 0) return ANY_ROW;
  return modelWith((key) => {
    const inside = columns.filter(([head]) => head === key).map((path) => path.slice(1));
    return inside.some((path) => path.length === 0)
      ? { kind: 'column' }
      : { kind: 'unknown', model: () => withColumns(inside) };
  });
}

const modelFor = memoizeText((list) =>
  withColumns((JSON.parse(list) as string[]).map((path) => path.split('.'))),
);

/** A row of which nothing is known but the paths of some Json columns. */
export function schemalessModel(jsonColumns: readonly string[]): RowModel {
  return modelFor(JSON.stringify(jsonColumns));
}
