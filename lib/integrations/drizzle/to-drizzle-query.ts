import { CALL_CHECKS, checkOptions } from '../../core/door/declarations.js';
import { expected, type Fields, refuseAny } from '../../core/door/helpers.js';
import { PlanReader } from '../../core/door/plan-reader.js';
import {
  type Projection,
  readRelations,
  type RelationArguments,
  RELATIONS_CHECK,
} from '../../core/door/rows.js';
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

type RelationsIn<Config> = 'with' extends keyof Config ? NonNullable<Config['with']> : {};

type ArgumentsOf<Config> = Pick<
  Config,
  keyof Config & ('where' | 'orderBy' | 'limit' | 'offset')
> & {
  /** Another name for `limit`. */
  take?: Config[keyof Config & 'limit'];
  /** The same for the relations of the related table. */
  relations?: Relations<Config>;
};

type Relations<Config> = {
  readonly [Name in keyof RelationsIn<Config>]?: ArgumentsOf<
    Exclude<RelationsIn<Config>[Name], boolean | undefined>
  >;
};

/** The options of the mapping call, and Drizzle's arguments for relations. */
export interface DrizzleQueryOptions<Query extends RelationalQuery> extends MapOptions {
  /** Drizzle's arguments for each relation, such as `where`. Those inside it go under its own `relations`. */
  readonly relations?: Query extends { findMany(config?: infer Config): unknown }
    ? Relations<NonNullable<Config>>
    : never;
}

const CHECKS = { ...CALL_CHECKS, relations: RELATIONS_CHECK };
const RELATION_ARGUMENTS = ['where', 'orderBy', 'limit', 'take', 'offset'];

function drizzleArguments({ take, ...own }: Fields): Fields {
  return take === undefined ? own : { limit: take, ...own };
}

interface Loading {
  readonly columns: Record<string, true>;
  readonly with: Record<string, Loading>;
}

const NO_TABLE = expected(
  "one of the tables in Drizzle's `db.query`",
  'Call toDrizzleQuery(mapper, db.query.users, Dto), and give drizzle() your `schema`, or in Drizzle 1 your `relations`.',
  'invalid_option',
);

function loadingOf(
  model: TableModel,
  { members, whole }: Projection,
  relations: ReadonlyMap<string, RelationArguments> | undefined,
): Loading {
  const loading: Loading = { columns: {}, with: {} };
  for (const key of model.keys) {
    const [member, wanted] = [model.member(key), members.get(key)];
    if (member?.kind === 'column') {
      if (whole || wanted) loading.columns[key] = true;
    } else if (member && wanted) {
      const given = relations?.get(key);
      const inner = loadingOf(member.model(), wanted, given?.relations);
      loading.with[key] = { ...drizzleArguments(given?.own ?? {}), ...inner };
    }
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
  options: DrizzleQueryOptions<NoInfer<Query>> = {},
): ProjectedQuery<Query> {
  const model = modelOf(table);
  if (model === undefined) throw new MapperConfigError([NO_TABLE.at('')]);
  refuseAny(checkOptions(options, CHECKS));
  const { relations, ...call } = options;
  const projection = PlanReader.of(mapper).project(model, target, call);
  const given = readRelations(relations, model, RELATION_ARGUMENTS);
  return loadingOf(model, projection, given) as unknown as ProjectedQuery<Query>;
}
