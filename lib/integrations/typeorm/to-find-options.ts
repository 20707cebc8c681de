import type { FindOptionsRelations, FindOptionsSelect, ObjectLiteral, Repository } from 'typeorm';
import { expected, refuseAny } from '../../core/door/helpers.js';
import { PlanReader } from '../../core/door/plan-reader.js';
import { Projection } from '../../core/door/rows.js';
import type { MapOptions, Mapper, Target } from '../../core/index.js';
import { type EntityModel, modelOf } from './entity-model.js';

/** To be spread into the options of `find`, `findOne` and the like. */
export interface ProjectedFindOptions<Entity> {
  /** The columns that the target reads, and those that TypeORM always needs. */
  select: FindOptionsSelect<Entity>;
  /** The relations to join. */
  relations: FindOptionsRelations<Entity>;
  /** Present where an entity has eager relations, which TypeORM would load whole. */
  loadEagerRelations?: false;
}

interface Tree {
  [key: string]: Tree | true;
}

interface Loading {
  readonly select: Tree;
  readonly relations: Tree;
  hasColumns: boolean;
  hasEager: boolean;
}

const NO_REPOSITORY = expected(
  'a TypeORM repository',
  'Call toFindOptions(mapper, repository, Dto) once the data source is initialized.',
  'invalid_option',
);

const NOTHING = new Projection();

function isEmpty(tree: Tree): boolean {
  return Object.keys(tree).length === 0;
}

function loadingOf(model: EntityModel, projection: Projection, inWhole: boolean): Loading {
  const loading: Loading = { select: {}, relations: {}, hasColumns: false, hasEager: false };
  const whole = inWhole || projection.whole || model.isIndivisible;
  for (const key of model.keys) {
    const member = model.member(key);
    const wanted = projection.members.get(key);
    if (member === undefined || member.kind === 'withheld') continue;
    if (member.kind === 'column') {
      for (const path of wanted || whole ? member.selects : []) {
        loading.select[path] = true;
        loading.hasColumns = true;
      }
      continue;
    }
    const isWhole = whole && member.isLoaded;
    const isEmbedded = member.kind === 'embedded';
    if (!isEmbedded && member.isLoaded) loading.hasEager = true;
    if (!isEmbedded && !wanted && !isWhole) continue;

    const inner = loadingOf(member.model(), wanted ?? NOTHING, isWhole);
    if (isEmbedded && wanted && !inner.hasColumns && isEmpty(inner.relations))
      selectAnyColumn(member.model(), inner);
    if (!isEmpty(inner.select)) loading.select[key] = inner.select;
    if (!isEmpty(inner.relations)) loading.relations[key] = inner.relations;
    else if (!isEmbedded) loading.relations[key] = true;
    loading.hasColumns ||= isEmbedded && inner.hasColumns;
    loading.hasEager ||= inner.hasEager;
  }
  for (const column of model.essentials) {
    let holder = loading.select;
    for (const key of column.embeddedMetadata?.parentPropertyNames ?? [])
      holder = (holder[key] ??= {}) as Tree;
    holder[column.propertyName] = true;
  }
  return loading;
}

/** TypeORM creates an embedded object only when it has something to put in it. */
function selectAnyColumn(model: EntityModel, loading: Loading): void {
  const column = model.keys.find((key) => model.member(key)?.kind === 'column');
  if (column !== undefined) loading.select[column] = true;
  else Object.assign(loading.select, loadingOf(model, NOTHING, true).select, { ...loading.select });
  loading.hasColumns = true;
}

/**
 * The columns and relations that mapping to the target reads. Give it the options of the mapping call.
 * @example orders.find({ ...toFindOptions(mapper, orders, OrderDto), take: 20 })
 * @throws MapperConfigError where it cannot tell what a rule reads
 */
export function toFindOptions<Entity extends ObjectLiteral>(
  mapper: Mapper,
  repository: Repository<Entity>,
  target: Target,
  options?: MapOptions,
): ProjectedFindOptions<Entity> {
  const metadata = repository?.metadata;
  if (!Array.isArray(metadata?.columns)) refuseAny([NO_REPOSITORY]);
  const model = modelOf(metadata);
  const projection = PlanReader.of(mapper).project(model, target, options);
  const { select, relations, hasEager } = loadingOf(model, projection, false);
  const found = { select, relations } as ProjectedFindOptions<Entity>;
  if (hasEager) found.loadEagerRelations = false;
  return found;
}
