import type { TableRelationalConfig, TablesRelationalConfig } from 'drizzle-orm';
import { type Class, isObject, remember } from '../../core/door/helpers.js';
import type { RowModel } from '../../core/door/rows.js';
import { MapperConfigError } from '../../core/index.js';

interface Tables {
  readonly schema: TablesRelationalConfig;
  readonly fullSchema: Readonly<Record<string, unknown>>;
}

/** What `db.query.users` holds in every dialect. Drizzle has no public way to read it. */
interface QueryInternals extends Tables {
  readonly tableConfig: TableRelationalConfig;
}

type TableMember =
  { readonly kind: 'column' } | { readonly kind: 'relation'; readonly model: () => TableModel };

const COLUMN = { kind: 'column' } as const;

// By the table's description, which a transaction shares with its database.
const models = new WeakMap<TableRelationalConfig, TableModel>();

/** A table of Drizzle's relational queries, as projection sees it. */
export class TableModel implements RowModel {
  readonly types: readonly Class[] = [Object];
  readonly hasLoadHooks = false;
  readonly keys: readonly string[];
  /** Selected where only the row's existence matters, since Drizzle refuses to select nothing. */
  readonly anyColumn: string;
  readonly #members = new Map<string, TableMember>();

  constructor(table: TableRelationalConfig, modelFor: (table: unknown) => TableModel) {
    const columns = Object.keys(table.columns);
    for (const key of columns) this.#members.set(key, COLUMN);
    for (const [key, { referencedTable }] of Object.entries(table.relations))
      this.#members.set(key, { kind: 'relation', model: () => modelFor(referencedTable) });
    this.keys = [...this.#members.keys()];
    this.anyColumn =
      columns.find((key) => table.columns[key] === table.primaryKey[0]) ?? columns[0];
  }

  member(key: string): TableMember | undefined {
    return this.#members.get(key);
  }
}

function modelIn(tables: Tables, table: TableRelationalConfig): TableModel {
  const { schema, fullSchema } = tables;
  const modelFor = (related: unknown): TableModel => {
    const name = Object.keys(schema).find((key) => fullSchema[key] === related);
    if (name !== undefined) return modelIn(tables, schema[name]);
    const message = `A relation of '${table.tsName}' leads to a table that is not in the schema. Add that table to the \`schema\` option of drizzle().`;
    throw new MapperConfigError([{ path: table.tsName, code: 'invalid_option', message }]);
  };
  return remember(models, table, () => new TableModel(table, modelFor));
}

/** Undefined for anything but one of `db.query`'s tables. */
export function modelOf(query: unknown): TableModel | undefined {
  if (!isObject(query) || ![query.schema, query.tableConfig, query.fullSchema].every(isObject))
    return undefined;
  const { schema, fullSchema, tableConfig } = query as unknown as QueryInternals;
  return modelIn({ schema, fullSchema }, tableConfig);
}
