import type {
  PrismaColumn,
  PrismaModelSchema,
  PrismaRelationSchema,
  PrismaUnique,
} from '../../../core/door/rows.js';
import type { Datamodel, SchemaField, SchemaIndex, SchemaModel } from './protocol.js';

const WITH_32_BIT_INT = new Set<unknown>(['postgresql', 'mysql', 'sqlserver', 'cockroachdb']);

/** False is left out, to keep the generated file short. */
const flag = (value: boolean | undefined): true | undefined => value || undefined;

function columnType(
  { kind, type, nativeType }: SchemaField,
  provider: string | undefined,
): PrismaColumn['type'] {
  if (kind === 'enum') return 'Enum';
  if (kind === 'object') return 'Composite';
  if (type === 'DateTime' && nativeType?.[0] === 'Date') return 'Day';
  if (type === 'String' && nativeType?.[0] === 'Uuid') return 'Uuid';
  const isUsualInt = !nativeType || nativeType[0] === 'Integer' || nativeType[0] === 'Int';
  if (type === 'Int' && isUsualInt && WITH_32_BIT_INT.has(provider)) return 'Int32';
  return type as PrismaColumn['type'];
}

function describeColumn(
  field: SchemaField,
  { enums }: Datamodel,
  provider: string | undefined,
): PrismaColumn {
  return {
    name: field.name,
    type: columnType(field, provider),
    members: enums.find(({ name }) => name === field.type)?.values.map(({ name }) => name),
    isList: flag(field.isList),
    isOptional: flag(!field.isRequired),
    hasDefault: flag(field.hasDefaultValue || field.isUpdatedAt),
    isSerial: flag(field.isId && field.type === 'Int' && field.default?.name === 'autoincrement'),
  };
}

function describeRelation(field: SchemaField, related: SchemaModel): PrismaRelationSchema {
  // MongoDB keeps a many-to-many relation as lists of ids, which are no foreign key of one row.
  const stored = field.isList ? undefined : field;
  return {
    name: field.name,
    model: related.name,
    opposite: related.fields.find(
      (other) => other !== field && other.relationName === field.relationName,
    )?.name,
    isList: flag(field.isList),
    isOptional: flag(!field.isRequired),
    columns: stored?.relationFromFields ?? [],
    references: stored?.relationToFields ?? [],
  };
}

/** The primary key comes first. */
function uniquesOf({ fields, primaryKey, uniqueIndexes }: SchemaModel): PrismaUnique[] {
  const single = ({ name }: SchemaField): SchemaIndex => ({ name, fields: [name] });
  return [
    ...fields.filter(({ isId }) => isId).map(single),
    ...(primaryKey ? [primaryKey] : []),
    ...fields.filter(({ isUnique }) => isUnique).map(single),
    ...uniqueIndexes,
  ].map(({ name, fields: columns }) => ({
    name: columns.length > 1 ? (name ?? columns.join('_')) : columns[0],
    columns,
  }));
}

export function describeModel(
  model: SchemaModel,
  datamodel: Datamodel,
  provider: string | undefined,
): PrismaModelSchema {
  const columns: PrismaColumn[] = [];
  const relations: PrismaRelationSchema[] = [];
  for (const field of model.fields) {
    const related = datamodel.models.find(({ name }) => name === field.type);
    if (related !== undefined) relations.push(describeRelation(field, related));
    else if (field.kind !== 'unsupported' && !field.relationName)
      columns.push(describeColumn(field, datamodel, provider));
  }
  const uniques = uniquesOf(model);
  const isRequired = (name: string): boolean =>
    columns.some((column) => column.name === name && !column.isOptional);
  // A model with no `@id` has unique columns that are required. A view may have neither.
  const key = uniques.find((unique) => unique.columns.every(isRequired))?.columns ?? [];
  return { key, uniques, columns, relations };
}
