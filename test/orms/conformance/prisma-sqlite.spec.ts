import { join } from 'node:path';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { toPrismaCreate, toPrismaUpdate } from 'nestjs-mapto/prisma';
import { datasource, generate, GENERATORS } from '../prisma/generate.js';
import { LIMIT_EDITS, type Loading, READER_EDITS, seed } from './shop.js';
import { describeStore } from './suite.js';
import { sqlTables } from './tables.js';

const SCHEMA = `
model Clerk {
  id     Int     @id @default(autoincrement())
  name   String
  owns   Kiosk[] @relation("owner")
  staffs Kiosk[] @relation("crew")
  @@map("clerk")
}

model Reader {
  id      Int     @id @default(autoincrement())
  label   String
  token   String?
  kioskId Int     @map("kiosk_id")
  kiosk   Kiosk   @relation(fields: [kioskId], references: [id])
  @@map("reader")
}

model Kiosk {
  id      Int       @id @default(autoincrement())
  title   String
  opens   DateTime?
  photo   Bytes?
  zones   Json?
  limits  Json?
  readers Reader[]
  ownerId Int?      @map("owner_id")
  owner   Clerk?    @relation("owner", fields: [ownerId], references: [id])
  crew    Clerk[]   @relation("crew")
  @@map("kiosk")
}`;

/** Prisma names the table of a many-to-many relation itself. */
const CREW_VIEW = `
create view _crew as select clerk_id as A, kiosk_id as B from crew;
create trigger joins instead of insert on _crew begin insert or ignore into crew values (new.B, new.A); end;`;

const folder = generate('conformance', GENERATORS + datasource('sqlite') + SCHEMA);
const { PrismaClient } = await import(join(folder, 'client/client.ts'));
const { Kiosk } = await import(join(folder, 'models/index.ts'));
const adapter = new PrismaLibSql({ url: `file:${join(folder, 'shop.db')}` });
const prisma = new PrismaClient({ adapter });
const direct = await adapter.connect();
afterAll(() => Promise.all([prisma.$disconnect(), direct.dispose()]));

const tables = sqlTables('sqlite', async (sql) =>
  sql.startsWith('select') ? prisma.$queryRawUnsafe(sql) : direct.executeScript(sql).then(() => []),
);
beforeAll(async () => {
  await direct.executeScript('pragma journal_mode = wal; pragma synchronous = off');
  await tables.write(seed());
  await direct.executeScript(CREW_VIEW);
});

const include = { readers: true, owner: true, crew: true };
const QUERIES: Record<Loading, object> = {
  whole: { include },
  usual: {
    include: { ...include, readers: { omit: { token: true } } },
    omit: { zones: true, limits: true },
  },
  bare: { select: { id: true, title: true } },
  filtered: { include: { ...include, crew: { where: { name: 'Bo' } } } },
};
const UNSELECTED = ['an appended zone', ...LIMIT_EDITS];

describe('Prisma on SQLite', () =>
  describeStore({
    ...tables,
    // SQLite has no type for a day, so Prisma stores the day's first moment in UTC.
    async read() {
      const shop = await tables.read();
      for (const kiosk of shop.kiosks) {
        const time = kiosk.opens && new Date(kiosk.opens).toISOString();
        kiosk.opens = time && time.replace('T00:00:00.000Z', '');
      }
      return shop;
    },
    entity: Kiosk,
    refuses: {
      whole: [],
      usual: UNSELECTED,
      bare: [...UNSELECTED, ...READER_EDITS.filter((name) => name !== 'a new reader')],
      filtered: [],
    },
    unsaved: [],
    load: () => prisma.kiosk.findUniqueOrThrow({ where: { id: 1 }, include }),
    async open(loading) {
      const existing = await prisma.kiosk.findUniqueOrThrow({
        where: { id: 1 },
        ...QUERIES[loading],
      });
      let data: unknown = {};
      return {
        update: (mapper, body, from) =>
          (data = toPrismaUpdate(mapper, body, Kiosk, { from, existing })),
        save: () => prisma.kiosk.update({ where: { id: 1 }, data }),
      };
    },
    create: (mapper, dto) => prisma.kiosk.create({ data: toPrismaCreate(mapper, dto, Kiosk) }),
  }));
