import { type Class, type Fields, isObject, remember } from '../../core/door/helpers.js';
import type { RowModel } from '../../core/door/rows.js';
import { MapperConfigError } from '../../core/index.js';

// Drizzle has no public way to read what `db.query.users` holds. It is the same in every dialect.

/** A table's description before Drizzle 1. */
interface OldTable {
  readonly tsName: string;
  readonly columns: Fields;
  readonly relations: Readonly<Record<string, { readonly referencedTable: unknown }>>;
}

/** A table's description since Drizzle 1. */
interface NewTable {
  readonly name: string;
  readonly table: { readonly [COLUMNS]: Fields };
  readonly relations: Readonly<Record<string, { readonly targetTableName: string }>>;
}

const COLUMNS: unique symbol = Symbol.for('drizzle:Columns');

type TableMember =
  { readonly kind: 'column' } | { readonly kind: 'relation'; readonly model: () => TableModel };

const COLUMN = { kind: 'column' } as const;

// By the table's description, which a transaction shares with its database.
const models = new WeakMap<OldTable | NewTable, TableModel>();

/** A table of Drizzle's relational queries, as projection sees it. */
export class TableModel implements RowModel {
  readonly types: readonly Class[] = [Object];
  readonly hasLoadHooks = false;
  readonly keys: readonly string[];
  /** Selected where only the row's existence matters, since Drizzle refuses to select nothing. */
  readonly anyColumn: string;
  readonly #members = new Map<string, TableMember>();

  constructor(columns: Fields, relations: Fields, modelFor: (relation: string) => TableModel) {
    const names = Object.keys(columns);
    for (const key of names) this.#members.set(key, COLUMN);
    for (const key of Object.keys(relations))
      this.#members.set(key, { kind: 'relation', model: () => modelFor(key) });
    this.keys = [...this.#members.keys()];
    this.anyColumn = names.find((key) => (columns[key] as Fields).primary) ?? names[0];
  }

  member(key: string): TableMember | undefined {
    return this.#members.get(key);
  }
}

function outsideSchema(table: string, option: string): never {
  const message = `A relation of '${table}' leads to a table that is not in the schema. Add that table to the \`${option}\` option of drizzle().`;
  throw new MapperConfigError([{ path: table, code: 'invalid_option', message }]);
}

function oldModel(schema: Fields, fullSchema: Fields, table: OldTable): TableModel {
  const modelFor = (relation: string): TableModel => {
    const { referencedTable } = table.relations[relation];
    const name =
      Object.keys(schema).find((key) => fullSchema[key] === referencedTable) ??
      outsideSchema(table.tsName, 'schema');
    return oldModel(schema, fullSchema, schema[name] as OldTable);
  };
  return remember(models, table, () => new TableModel(table.columns, table.relations, modelFor));
}

function newModel(schema: Fields, table: NewTable): TableModel {
  const modelFor = (relation: string): TableModel => {
    const related = schema[table.relations[relation].targetTableName];
    return newModel(schema, (related ?? outsideSchema(table.name, 'relations')) as NewTable);
  };
  return remember(
    models,
    table,
    () => new TableModel(table.table[COLUMNS], table.relations, modelFor),
  );
}

/** Undefined for anything but one of `db.query`'s tables. */
export function modelOf(query: unknown): TableModel | undefined {
  if (!isObject(query)) return undefined;
  const { schema, fullSchema, tableConfig } = query;
  if (!isObject(schema) || !isObject(tableConfig) || !isObject(tableConfig.relations))
    return undefined;
  if (isObject(fullSchema) && isObject(tableConfig.columns))
    return oldModel(schema, fullSchema, tableConfig as unknown as OldTable);
  const table = tableConfig as unknown as NewTable;
  return isObject(table.table?.[COLUMNS]) ? newModel(schema, table) : undefined;
}
