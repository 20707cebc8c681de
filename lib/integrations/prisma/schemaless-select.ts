import { MapperConfigError } from '../../core/index.js';
import { type Fields, memoizeText } from '../../core/door/helpers.js';
import type { Projection, RelationArguments, RowModel } from '../../core/door/rows.js';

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

type Relations = ReadonlyMap<string, RelationArguments> | undefined;

function cannotTell(path: readonly string[], message: string): MapperConfigError {
  return new MapperConfigError([{ path: path.join('.'), code: 'missing_needs', message }]);
}

function argumentsFor(
  members: [string, Projection][],
  relations: Relations,
  path: readonly string[],
): Fields {
  return Object.fromEntries(
    members.map(([key, inner]) => {
      const given = relations?.get(key);
      const loading = { ...given?.own, ...loadingOf(inner, given?.relations, [...path, key]) };
      return [key, Object.keys(loading).length === 0 ? true : loading];
    }),
  );
}

/** Empty for a column, and for a relation with just its own columns. */
function loadingOf(
  { members, whole, isColumn }: Projection,
  relations: Relations,
  path: readonly string[],
): Fields {
  if (isColumn || members.size === 0) return {};
  if (!whole) return { select: argumentsFor([...members], relations, path) };
  // `include` gives every column, and refuses to have one named.
  const others = [...members].filter(([, inner]) => !inner.isColumn);
  const unclear = others.find(([, inner]) => inner.members.size === 0);
  if (unclear !== undefined) {
    throw cannotTell(
      [...path, unclear[0]],
      `All of '${path.join('.')}' is needed, and with no schema it is not known whether this is one of its columns or a relation. In \`needs\`, list the columns of '${path.join('.')}' instead of all of it; or, if it is a Json column, name it in the option \`json\`.`,
    );
  }
  return others.length === 0 ? {} : { include: argumentsFor(others, relations, path) };
}

export function schemalessSelect({ members, whole }: Projection, relations: Relations): Fields {
  if (whole || members.size === 0) {
    throw cannotTell(
      [],
      `A select must name its columns, and this target reads ${whole ? 'the whole row' : 'none'}. List them in a field's \`needs\`, or query with no select.`,
    );
  }
  return argumentsFor([...members], relations, []);
}
