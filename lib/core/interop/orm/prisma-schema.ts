import type { Class } from '../../values/class.js';

/** A scalar field of a model. */
export interface PrismaColumn {
  readonly name: string;
  /** `Day` is a `DateTime` with `@db.Date`. `Int32` is an `Int` that the database keeps in four bytes. */
  readonly type:
    | 'String'
    | 'Uuid'
    | 'Boolean'
    | 'Int'
    | 'Int32'
    | 'BigInt'
    | 'Float'
    | 'Decimal'
    | 'DateTime'
    | 'Day'
    | 'Bytes'
    | 'Json'
    | 'Enum'
    | 'Composite';
  readonly members?: readonly string[];
  readonly isList?: boolean;
  readonly isOptional?: boolean;
  readonly hasDefault?: boolean;
  /** A key that counts up. Prisma takes a value for it only beside foreign keys, and not beside their relations. */
  readonly isSerial?: boolean;
}

/** Columns that name one row, and what Prisma's `where` calls them. */
export interface PrismaUnique {
  readonly name: string;
  readonly columns: readonly string[];
}

/** A relation field of a model. */
export interface PrismaRelationSchema {
  readonly name: string;
  readonly model: string;
  /** The field at the other end, unless that has `@ignore`. */
  readonly opposite?: string;
  readonly isList?: boolean;
  readonly isOptional?: boolean;
  /** The foreign key, on the side that stores it, and the columns that it points at. */
  readonly columns: readonly string[];
  readonly references: readonly string[];
}

/** A model, as the generator writes it down. */
export interface PrismaModelSchema {
  readonly key: readonly string[];
  readonly uniques: readonly PrismaUnique[];
  readonly columns: readonly PrismaColumn[];
  readonly relations: readonly PrismaRelationSchema[];
}

/** The markers of the application's own client, which tells them by identity. */
export interface PrismaNulls {
  readonly DbNull: unknown;
  readonly JsonNull: unknown;
}

export interface PrismaRelation extends PrismaRelationSchema {
  readonly related: PrismaModel;
}

/** A model, linked to its class and to the other models. */
export interface PrismaModel extends Pick<PrismaModelSchema, 'key' | 'uniques'> {
  readonly type: Class;
  readonly nulls: PrismaNulls;
  readonly columns: ReadonlyMap<string, PrismaColumn>;
  readonly relations: ReadonlyMap<string, PrismaRelation>;
}

// Kept on the class under a shared symbol, so the ESM and CommonJS builds see the same models.
const MODEL = Symbol.for('nestjs-mapto:prisma');

/** The model of a generated class, or of a class that extends one. */
export function prismaModelOf(type: unknown): PrismaModel | undefined {
  return typeof type === 'function' ? (type as { [MODEL]?: PrismaModel })[MODEL] : undefined;
}

/** Links the classes to their models. */
export function linkPrismaModels(
  nulls: PrismaNulls,
  classes: Readonly<Record<string, Class>>,
  schemas: Readonly<Record<string, PrismaModelSchema>>,
): PrismaModel[] {
  const models = Object.entries(schemas).map(([name, { key, uniques, columns }]) => {
    const model = {
      type: classes[name],
      nulls,
      key,
      uniques,
      columns: new Map(columns.map((column) => [column.name, column])),
      relations: new Map<string, PrismaRelation>(),
    };
    Object.defineProperty(model.type, MODEL, { value: model });
    return model;
  });
  for (const [index, { relations }] of Object.values(schemas).entries()) {
    for (const relation of relations) {
      const related = prismaModelOf(classes[relation.model]) as PrismaModel;
      models[index].relations.set(relation.name, { ...relation, related });
    }
  }
  return models;
}
