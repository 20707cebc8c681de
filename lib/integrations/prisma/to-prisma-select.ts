import { CALL_CHECKS, checkOptions, TEXTS } from '../../core/door/declarations.js';
import {
  type Class,
  type Fields,
  nameOf,
  Problem,
  refuseAny,
  suggest,
} from '../../core/door/helpers.js';
import { objectNodesIn, PlanReader } from '../../core/door/plan-reader.js';
import {
  type PrismaModel,
  prismaModelOf,
  readRelations,
  RELATIONS_CHECK,
} from '../../core/door/rows.js';
import type { MapOptions, Mapper, Target } from '../../core/index.js';
import { modelSelect, rowModelOf } from './model-select.js';
import type { PrismaModelClass, PrismaProjection, PrismaRelations } from './model-types.js';
import { schemalessModel, schemalessSelect } from './schemaless-select.js';

/** The options of the mapping call, and what Prisma cannot tell the mapper. */
export interface PrismaSelectOptions extends MapOptions {
  /** The source paths of Json columns that the target reads into. With no model, they would be taken for relations. */
  readonly json?: readonly string[];
  /** Columns to load beside those that the target reads. */
  readonly also?: readonly string[];
  /** Prisma's arguments for each relation, such as `where`. Those inside it go under its own `relations`. */
  readonly relations?: Readonly<Record<string, object | undefined>>;
}

/** The options of `toPrismaSelect` with a generated model, which gives them their types. */
export interface PrismaModelSelectOptions<Model extends PrismaModelClass, Also> extends MapOptions {
  /** The generated class of the model that is queried. */
  readonly from: Model;
  /** Columns to load beside those that the target reads. A row's type has these and its key. */
  readonly also?: readonly Also[];
  /** Prisma's arguments for each relation, such as `where`. Those inside it go under its own `relations`. */
  readonly relations?: PrismaRelations<Model['$types']['select']>;
}

const CHECKS = {
  ...CALL_CHECKS,
  json: TEXTS,
  also: TEXTS,
  relations: RELATIONS_CHECK,
};
const RELATION_ARGUMENTS = ['where', 'orderBy', 'take', 'skip', 'cursor', 'distinct'];

/** The class that a profile maps the target from, if there is just one. */
function declaredSource(reader: PlanReader, target: Target, call: MapOptions): Class | undefined {
  const { node } = reader.resolve(target, 'send', call);
  const plans = objectNodesIn(node).flatMap((option) => reader.likelyPlans(option));
  const sources = new Set(plans.map(({ source }) => source));
  return sources.size === 1 ? plans[0].source : undefined;
}

function unknownColumns({ type, columns }: PrismaModel, also: readonly string[]): Problem[] {
  return also
    .filter((name) => !columns.has(name))
    .map((name) => {
      const message = `\`also\` names '${name}', which is no column of ${nameOf(type)}.`;
      return new Problem('unknown_name', message + suggest(name, columns.keys()));
    });
}

/**
 * The `select` for all that mapping to the target reads, with names matched against a generated model.
 * Give it the options of the mapping call.
 * @example prisma.order.findMany({ select: toPrismaSelect(mapper, OrderDto, { from: Order }) })
 * @throws MapperConfigError where it cannot tell what a rule reads
 */
export function toPrismaSelect<
  Model extends PrismaModelClass,
  Also extends Model['$types']['column'] = never,
>(
  mapper: Mapper,
  target: Target,
  options: PrismaModelSelectOptions<Model, Also>,
): PrismaProjection<Model['$types']['key'] | NoInfer<Also>>;
/**
 * The same with no model: each field is selected by its rule, its first alias or its exact name.
 * @example prisma.order.findMany({ select: toPrismaSelect(mapper, OrderDto) })
 */
export function toPrismaSelect<Select extends object = object>(
  mapper: Mapper,
  target: Target,
  // A wrong name beside a model must not compile by falling back on this form.
  options?: PrismaSelectOptions &
    ({ from?: Class & { $types?: never } } | { also?: never; relations?: never }),
): NoInfer<Select>;
export function toPrismaSelect(mapper: Mapper, target: Target, options: object = {}): Fields {
  refuseAny(checkOptions(options, CHECKS));
  const { json = [], also = [], relations, ...call } = options as PrismaSelectOptions;
  const reader = PlanReader.of(mapper);
  const source = call.from ?? declaredSource(reader, target, call);
  const model = prismaModelOf(source);
  const rowModel = model ? rowModelOf(model, source) : schemalessModel(json);
  const projection = reader.project(rowModel, target, call);
  const given = readRelations(relations, rowModel, RELATION_ARGUMENTS);
  if (model === undefined) {
    const added = Object.fromEntries(also.map((name) => [name, true]));
    return { ...added, ...schemalessSelect(projection, given) };
  }
  refuseAny(unknownColumns(model, also));
  return modelSelect(model, projection, given, [...model.key, ...also]);
}
