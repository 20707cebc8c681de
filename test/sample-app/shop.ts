import { DataSource } from 'typeorm';
import { serveApiDocs } from '../../sample-app/api-docs.js';
import { AppModule } from '../../sample-app/app.module.js';
import { startApp, type TestApp } from '../support/apps.js';

export const STAFF = { 'x-demo-role': 'staff' };

export interface Shop extends TestApp {
  database: DataSource;
  rows(table: string): Promise<Record<string, unknown>[]>;
}

export async function startShop(): Promise<Shop> {
  const started = await startApp({ imports: [AppModule] }, 'express', serveApiDocs);
  const database = started.app.get(DataSource);
  return {
    ...started,
    database,
    rows: (table) => database.query(`SELECT * FROM "${table}" ORDER BY id`),
  };
}
