import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { datasource, generate, GENERATORS, root } from './generate.js';

export type Row = Record<string, any>;

/** The real types exist only once the client is generated. `usage.ts.txt` is checked against those. */
export interface Shop {
  readonly folder: string;
  readonly prisma: any;
  readonly Prisma: any;
  readonly models: Record<string, any>;
  /** Puts the first rows back. Orders 1 and 2 have one of everything, and order 3 has nothing. */
  readonly reset: () => Promise<void>;
  /** An order with all its relations. */
  readonly load: (id: number) => Promise<Row>;
}

const ID = 'id INTEGER PRIMARY KEY AUTOINCREMENT';
const PARENT = 'REFERENCES "Order" ON DELETE CASCADE';

/** Each table with its columns and its first rows. */
const TABLES: Record<string, [columns: string, rows: string]> = {
  Customer: [`${ID}, name TEXT NOT NULL, passwordHash TEXT`, "(1,'Ada','hash'),(2,'Bo','hash')"],
  Coupon: [`${ID}, code TEXT NOT NULL`, "(1,'ONE'),(2,'TWO'),(3,'FREE')"],
  Order: [
    `${ID}, ref TEXT NOT NULL, status TEXT, total DECIMAL, views BIGINT, margin INTEGER, memo TEXT, meta JSONB,
     receipt BLOB, dueOn DATETIME, customerId INTEGER REFERENCES Customer, couponId INTEGER UNIQUE REFERENCES Coupon`,
    `(1,'R1','open',12.5,1,3,'ring','{"gift":true,"box":{"colour":"red"}}',NULL,NULL,1,1),
     (2,'R2','PAID',20,2,4,NULL,NULL,NULL,NULL,2,2), (3,'R3','open',0,0,0,NULL,NULL,NULL,NULL,NULL,NULL)`,
  ],
  Shipping: [
    `${ID}, city TEXT NOT NULL, street TEXT, orderId INTEGER NOT NULL UNIQUE ${PARENT}`,
    "(1,'Hull','High St',1),(2,'York','Low St',2)",
  ],
  Line: [
    `${ID}, sku TEXT NOT NULL, price DECIMAL, cost INTEGER, options JSONB NOT NULL, deletedAt DATETIME, orderId INTEGER NOT NULL ${PARENT}`,
    "(1,'a',5,1,'{}',NULL,1),(2,'b',7,2,'{}','2024-01-01T00:00:00.000+00:00',1),(3,'c',9,3,'{}',NULL,2)",
  ],
  Part: [
    `${ID}, name TEXT NOT NULL, lineId INTEGER NOT NULL REFERENCES Line ON DELETE CASCADE`,
    "(1,'nib',1),(2,'cap',1),(3,'lid',3)",
  ],
  Box: [
    `orderId INTEGER ${PARENT}, no INTEGER, label TEXT NOT NULL, PRIMARY KEY (orderId, no)`,
    "(1,1,'top'),(1,2,'side'),(2,1,'theirs')",
  ],
  Ticket: [
    `${ID}, title TEXT NOT NULL, orderId INTEGER REFERENCES "Order"`,
    "(1,'late',1),(2,'lost',2),(3,'loose',NULL)",
  ],
  Tag: [`${ID}, name TEXT NOT NULL UNIQUE`, "(1,'gift'),(2,'rush'),(3,'bulk')"],
  _OrderToTag: [
    `A INTEGER ${PARENT}, B INTEGER REFERENCES Tag, UNIQUE (A, B)`,
    '(1,1),(1,2),(2,2)',
  ],
  Worker: [
    'tenant INTEGER, code TEXT, name TEXT NOT NULL, PRIMARY KEY (tenant, code)',
    "(1,'x','Xi'),(1,'y','Yan'),(2,'x','Xena')",
  ],
  Assignment: [
    `orderId INTEGER ${PARENT}, tenant INTEGER, code TEXT, role TEXT, PRIMARY KEY (orderId, tenant, code), FOREIGN KEY (tenant, code) REFERENCES Worker`,
    "(1,1,'x','lead'),(2,1,'x','lead'),(2,1,'y','helper')",
  ],
  Shift: [
    `${ID}, tenant INTEGER NOT NULL, code TEXT, FOREIGN KEY (tenant, code) REFERENCES Worker`,
    "(1,1,'x')",
  ],
};

export const EVERYTHING = {
  customer: true,
  coupon: true,
  shipping: true,
  lines: { include: { parts: true } },
  boxes: true,
  tickets: true,
  tags: true,
  staff: true,
};

/** Generates the client and the models, and fills a database. */
export async function openShop(name: string): Promise<Shop> {
  const schema = readFileSync(join(root, 'test/orms/prisma/shop.prisma'), 'utf8');
  const folder = generate(name, GENERATORS + datasource('sqlite') + schema);
  const { PrismaClient, Prisma } = await import(join(folder, 'client/client.ts'));
  const models = await import(join(folder, 'models/index.ts'));
  // A transaction opens a connection of its own, which would not see a database in memory.
  const adapter = new PrismaLibSql({ url: `file:${join(folder, 'shop.db')}`, intMode: 'bigint' });
  const prisma = new PrismaClient({ adapter });
  const tables = Object.entries(TABLES);
  const direct = await adapter.connect();
  const create = tables.map(([table, [columns]]) => `CREATE TABLE "${table}" (${columns});`);
  await direct.executeScript(
    `PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF; ${create.join('')}`,
  );
  const reset = (): Promise<void> =>
    direct.executeScript(
      [
        'BEGIN',
        ...tables.toReversed().map(([table]) => `DELETE FROM "${table}"`),
        'DELETE FROM sqlite_sequence',
        ...tables.map(([table, [, rows]]) => `INSERT INTO "${table}" VALUES ${rows}`),
        'COMMIT',
      ].join(';'),
    );
  await reset();
  const load = (id: number): Promise<Row> =>
    prisma.order.findUniqueOrThrow({ where: { id }, include: EVERYTHING });
  return { folder, prisma, Prisma, models, reset, load };
}
