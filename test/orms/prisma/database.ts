import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { PrismaLibSql } from '@prisma/adapter-libsql';

type Row = Record<string, any>;

/** The little that the specs use. The real types exist only once the client is generated. */
export interface Database {
  order: Record<'findFirstOrThrow' | 'update', (query: object) => Promise<Row>> & {
    findMany(query: object): Promise<Row[]>;
  };
  $disconnect(): Promise<void>;
}

export const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const TABLES = [
  'Customer (id INTEGER PRIMARY KEY, name TEXT, nickname TEXT, passwordHash TEXT)',
  'Product (id INTEGER PRIMARY KEY, name TEXT, supplier TEXT)',
  'Line (id INTEGER PRIMARY KEY, price INTEGER, cost INTEGER, orderId INTEGER, productId INTEGER)',
  `"Order" (id INTEGER PRIMARY KEY, ref TEXT, kind TEXT, total DECIMAL, views BIGINT, margin INTEGER,
    meta JSONB, receipt BLOB, placedAt DATETIME, notes TEXT, customerId INTEGER)`,
];

function generateClient(): void {
  const cli = here('../../../node_modules/prisma/build/index.js');
  execFileSync(process.execPath, [cli, 'generate', '--schema', here('schema.prisma')], {
    stdio: 'pipe',
    // Generating runs no schema engine, but Prisma would download a missing one unless given a path.
    env: { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath },
  });
}

/** Generates the client and fills a database in memory. Each statement is added to `sql`. */
export async function openDatabase(sql: string[]): Promise<Database> {
  generateClient();
  const { PrismaClient } = await import(here('generated/client.ts'));
  const prisma = new PrismaClient({
    adapter: new PrismaLibSql({ url: ':memory:', intMode: 'bigint' }),
    log: [{ emit: 'event', level: 'query' }],
  });
  prisma.$on('query', ({ query }: { query: string }) => sql.push(query));
  for (const table of TABLES) await prisma.$executeRawUnsafe(`CREATE TABLE ${table}`);
  await prisma.customer.createMany({
    data: [
      { id: 1, name: 'Ada', nickname: 'ada', passwordHash: 'hash' },
      { id: 2, name: 'Bo', passwordHash: 'hash' },
    ],
  });
  await prisma.product.createMany({ data: [{ id: 1, name: 'Pen', supplier: 'Inks' }] });
  await prisma.order.createMany({
    data: [1, 2, 3, 4].map((id) => ({
      id,
      ref: `R${id}`,
      kind: id === 2 ? 'gift' : 'plain',
      total: id === 1 ? '1234.56' : '20',
      views: id === 1 ? 9_007_199_254_740_993n : 12n,
      margin: id * 10,
      meta: { gift: id === 2, box: { colour: 'red' }, sizes: [1, 2] },
      receipt: id === 1 ? new Uint8Array([1, 2, 3]) : null,
      placedAt: new Date(Date.UTC(2024, 0, id)),
      notes: 'private',
      customerId: id === 3 ? null : id === 2 ? 2 : 1,
    })),
  });
  await prisma.line.createMany({
    data: [
      { id: 1, price: 5, cost: 1, orderId: 1, productId: 1 },
      { id: 2, price: 7, cost: 2, orderId: 1, productId: 1 },
      { id: 3, price: 9, cost: 3, orderId: 2, productId: 1 },
    ],
  });
  return prisma;
}
