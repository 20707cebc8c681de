import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { resolve } from 'node:path';
import { MapperModule } from 'nestjs-mapto';
import { declaredReturnTarget } from '../../lib/core/door/declarations.js';
import { startApp, type TestApp } from '../support/apps.js';
import { compileWithPlugin, scratchFolder } from './compile.js';

const TABLES = [
  `Customer AS SELECT 1 id, 'Ada' name`,
  `Product AS SELECT 1 id, 'Pen' name`,
  `Line AS SELECT 1 id, 5 price, 1 orderId, 1 productId`,
  `"Order" AS SELECT 1 id, 'R1' ref, 12.5 total, 1 customerId`,
];

let started: TestApp;
let prisma: any;
let RowsController: any;

const ORDER = {
  id: 1,
  total: '12.5',
  reference: 'R1',
  customer: { name: 'Ada' },
  lines: [{ price: 5, productName: 'Pen' }],
};

const reportsOn = (handler: string) =>
  started.logs.filter((line) => line.includes(`OrdersController.${handler} `));

describe("a handler that returns Prisma's query", () => {
  beforeAll(async () => {
    const sources = scratchFolder();
    cpSync('test/plugin/prisma-app', sources, { recursive: true });
    execFileSync(process.execPath, [resolve('node_modules/prisma/build/index.js'), 'generate'], {
      cwd: sources,
      stdio: 'pipe',
      // Given any path for its schema engine, Prisma does not download one.
      env: {
        ...process.env,
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: '1',
      },
    });
    const folder = compileWithPlugin(sources);
    const built = await import(`${folder}/orders.controller.js`);
    ({ RowsController } = await import(`${folder}/rows.controller.js`));
    prisma = built.prisma;
    for (const table of TABLES) await prisma.$executeRawUnsafe(`CREATE TABLE ${table}`);
    started = await startApp({
      imports: [MapperModule.forRoot()],
      controllers: [built.OrdersController],
    });
  });

  afterAll(async () => {
    await started.app.close();
    await prisma.$disconnect();
  });

  it('gets no report when the query loads all that the DTO needs', async () => {
    expect(reportsOn('complete')).toEqual([]);
    await started.http.get('/complete').expect(200, [ORDER]);
  });

  it('gets no report when only its signature leaves the relations out', async () => {
    expect(reportsOn('understated')).toEqual([]);
    await started.http.get('/understated').expect(200, ORDER);
  });

  it('is reported with file, line, field and fix for a forgotten include', async () => {
    expect(reportsOn('withoutCustomer')).toEqual([
      expect.stringMatching(
        /^warn OrderDto\.customer: .*orders\.controller\.ts:32\) .* no 'customer' .*\(include\).* \[unmapped]$/,
      ),
    ]);
    expect((await started.http.get('/without-customer')).body).not.toHaveProperty('customer');
  });

  it('is reported for one that is nested, inside an envelope', async () => {
    expect(reportsOn('withoutProduct')).toEqual([
      expect.stringMatching(/LineDto\.productName: .* no 'items\.lines\.productName'/),
    ]);
    const { body } = await started.http.get('/without-product');
    expect(body.items[0].lines).toEqual([{ price: 5 }]);
  });

  it.each([
    ['model', 'row'],
    ['included', 'row'],
    ['selectedRelation', 'row'],
    ['extended', 'row'],
    ['selected', undefined],
    ['picked', undefined],
  ])('is a target as `%s` only if the app named its columns', (name, reason) => {
    const found = declaredReturnTarget(RowsController, name, () => false)!;
    expect(found.target === undefined ? found.reason : undefined).toBe(reason);
  });

  it('is reported for a misspelt @MapFrom', () => {
    expect(reportsOn('misspelt')).toEqual([
      expect.stringMatching(/MisspeltDto\.buyer: .* no 'customer\.nmae'.* Did you mean 'name'\?/),
    ]);
  });
});
