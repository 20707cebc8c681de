import { expected } from '../../core/door/helpers.js';
import { PlanReader } from '../../core/door/plan-reader.js';
import type { Projection } from '../../core/door/rows.js';
import { type MapOptions, type Mapper, MapperConfigError, type Target } from '../../core/index.js';
import { modelOf, type TableModel } from './table-model.js';

/** A table of `db.query`, in any dialect. */
interface RelationalQuery {
  findMany(config?: never): unknown;
}

type ConfigOf<Query extends RelationalQuery> = NonNullable<Parameters<Query['findMany']>[0]>;

/** To be spread into the options of `findMany` or `findFirst`. */
export type ProjectedQuery<Query extends RelationalQuery> = {
  [Key in 'columns' | 'with']: NonNullable<ConfigOf<Query>[Key & keyof ConfigOf<Query>]>;
};

interface Loading {
  readonly columns: Record<string, true>;
  readonly with: Record<string, Loading>;
}

const NO_TABLE = expected(
  "one of the tables in Drizzle's `db.query`",
  'Call toDrizzleQuery(mapper, db.query.users, Dto), and give drizzle() your `schema`.',
  'invalid_option',
);

function loadingOf(model: TableModel, { members, whole }: Projection): Loading {
  const loading: Loading = { columns: {}, with: {} };
  for (const key of model.keys) {
    const [member, wanted] = [model.member(key), members.get(key)];
    if (member?.kind === 'column') {
      if (whole || wanted) loading.columns[key] = true;
    } else if (member && wanted) loading.with[key] = loadingOf(member.model(), wanted);
  }
  if (Object.keys({ ...loading.columns, ...loading.with }).length === 0)
    loading.columns[model.anyColumn] = true;
  return loading;
}

/**
 * The columns and relations that mapping to the target reads. Give it the options of the mapping call.
 * @example db.query.users.findMany({ ...toDrizzleQuery(mapper, db.query.users, UserDto), limit: 20 })
 * @throws MapperConfigError where it cannot tell what a rule reads
 */
export function toDrizzleQuery<Query extends RelationalQuery>(
  mapper: Mapper,
  table: Query,
  target: Target,
  options?: MapOptions,
): ProjectedQuery<Query> {
  const model = modelOf(table);
  if (model === undefined) throw new MapperConfigError([NO_TABLE.at('')]);
  const projection = PlanReader.of(mapper).project(model, target, options);
  return loadingOf(model, projection) as unknown as ProjectedQuery<Query>;
}
