import { BadRequestException, Controller, Param, ParseIntPipe, Patch } from '@nestjs/common';
import fc from 'fast-check';
import {
  MapBody,
  MapField,
  MapFrom,
  MapperModule,
  MapperService,
  MappingError,
} from 'nestjs-mapto';
import pg from 'pg';
import { DataSource } from 'typeorm';
import { startApp, type TestApp } from '../support/apps.js';
import type { Postgres } from './postgres.js';
import { ENTITIES, Shop } from './shop-entities.js';
import {
  FIRST_NEW_LINE,
  isRefused,
  type Patch as Body,
  STORED,
  type Tables,
  tablesAfter,
} from './shop-tables.js';

class AddressPatch {
  @MapField() city?: string;
}
class CountryPatch {
  @MapField() code: string;
  @MapField() name?: string;
}
class DepotPatch {
  @MapField() region: string;
  @MapField() number: number;
  @MapField() name?: string;
}
class RolePatch {
  @MapField() id: number;
  @MapField() name?: string;
}
class PartnerPatch {
  @MapField() id: number;
}
class LinePatch {
  @MapField() id?: number;
  @MapField() sku?: string;
  @MapField() quantity?: number;
  @MapField(() => Number) packerId?: number | null;
}
class OpeningPatch {
  @MapField() day: string;
  @MapField() hour: number;
}
class ShopPatch {
  @MapField() name?: string = 'initial';
  @MapField(() => String) email?: string | null;
  @MapField(() => String) password?: string | null;
  @MapField(() => AddressPatch) address?: AddressPatch;
  @MapField(() => Number) ownerId?: number | null;
  @MapField(() => Number) auditorId?: number | null;
  @MapField(() => DepotPatch) depot?: DepotPatch | null;
  @MapField(() => [OpeningPatch], { collection: { key: 'day' } }) openings?: OpeningPatch[];

  @MapField(() => [LinePatch], {
    collection: { key: 'id', removeOrphans: true, unknown: 'refuse' },
  })
  lines?: LinePatch[];
}
class NestedPatch extends ShopPatch {
  @MapField(() => CountryPatch) country?: CountryPatch | null;
  @MapField(() => [RolePatch]) roles?: RolePatch[];
  @MapField(() => [PartnerPatch]) partners?: PartnerPatch[];
}
class FlatPatch extends ShopPatch {
  @MapFrom('country.code') @MapField(() => String) countryCode?: string | null;
  @MapFrom('roles.id') @MapField(() => [Number]) roleIds?: number[];
  @MapFrom('markets.code') @MapField(() => [String]) marketCodes?: string[];
}

const word = fc.constantFrom('x', 'y');
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 4 });
const some = <T extends object>(model: T, ...requiredKeys: (keyof T)[]) =>
  fc.record(model as never, { requiredKeys: requiredKeys as never, noNullPrototype: true });
const keyed = (item: fc.Arbitrary<any>, key: string) =>
  fc.uniqueArray(item, { maxLength: 2, selector: (value) => value[key] });

const code = fc.constantFrom('DE', 'FR');
const ownerId = fc.constantFrom(1, 2);
const roleId = fc.constantFrom(1, 2, 3);
const quantity = fc.constantFrom<unknown>(0, 2, 3, 4, 8, 9, 'many');
const COMMON = {
  name: word,
  email: orNull(word),
  password: orNull(word),
  address: some({ city: word, street: word }),
  ownerId: orNull(ownerId),
  auditorId: orNull(ownerId),
  depot: orNull(
    some(
      { region: fc.constantFrom('north', 'south'), number: fc.constantFrom(1, 2), name: word },
      'region',
      'number',
    ),
  ),
  openings: keyed(
    some(
      { day: fc.constantFrom('mon', 'tue'), hour: fc.nat(23), shopId: fc.nat(2) },
      'day',
      'hour',
    ),
    'day',
  ),
  lines: fc.array(
    fc.oneof(
      some({ id: fc.constantFrom(1, 2, 3), sku: word, quantity, packerId: orNull(ownerId) }, 'id'),
      some({ sku: word, quantity, packerId: ownerId }, 'sku'),
    ),
    { maxLength: 3 },
  ),
  // No DTO declares these, nor `street` and `shopId` above.
  id: fc.constantFrom(1, 2),
  passwordHash: word,
  owner: fc.constant({ id: 2, name: 'x' }),
};
const BODIES = {
  nested: some({
    ...COMMON,
    country: orNull(some({ code, name: word }, 'code')),
    roles: keyed(some({ id: roleId, name: word }, 'id'), 'id'),
    partners: keyed(some({ id: ownerId, name: word }, 'id'), 'id'),
  }),
  flat: some({
    ...COMMON,
    countryCode: orNull(code),
    roleIds: fc.uniqueArray(roleId),
    marketCodes: fc.uniqueArray(code),
  }),
};

function inOrder(tables: Tables): Tables {
  const text = (row: object) => JSON.stringify(row, Object.keys(row).sort());
  const sorted = Object.entries(tables).map(([name, rows]) => [
    name,
    rows.toSorted((left, right) => text(left).localeCompare(text(right))),
  ]);
  return Object.fromEntries(sorted);
}

const NAMES = Object.keys(STORED);
const RESET = [
  ...NAMES.toReversed().map((name) => `delete from shop.${name}`),
  ...NAMES.map(
    (name) =>
      `insert into shop.${name} select * from json_populate_recordset(null::shop.${name}, '${JSON.stringify(STORED[name])}')`,
  ),
  `select setval('shop.lines_id_seq', ${FIRST_NEW_LINE}, false)`,
].join(';');
const READ = `select ${NAMES.map((name) => `(select coalesce(json_agg(t), '[]') from shop.${name} t) as ${name}`).join()}`;

export function describeRandomPatches(postgres: Postgres): void {
  let database: DataSource;

  @Controller()
  class ShopsController {
    constructor(private readonly mapper: MapperService) {}

    @Patch('nested/:id')
    nested(@Param('id', ParseIntPipe) id: number, @MapBody(NestedPatch) patch: NestedPatch) {
      return this.update(id, patch);
    }

    @Patch('flat/:id')
    flat(@Param('id', ParseIntPipe) id: number, @MapBody(FlatPatch) patch: FlatPatch) {
      return this.update(id, patch);
    }

    private async update(id: number, patch: ShopPatch) {
      const shop = await database.manager.findOneByOrFail(Shop, { id });
      // One route updates lazy relations that were loaded, and the other ones that were not.
      if (patch instanceof NestedPatch) {
        await shop.auditor;
        await shop.partners;
      }
      try {
        this.mapper.mapInto(patch, shop);
      } catch (error) {
        throw error instanceof MappingError ? new BadRequestException() : error;
      } finally {
        // Also after an issue, so that a write that was not taken back would show.
        await database.manager.save(shop);
      }
    }
  }

  describe("a random PATCH, through @MapBody, mapInto and TypeORM's save", () => {
    let running: TestApp;
    beforeAll(async () => {
      await postgres.pool.query('create schema shop');
      database = await new DataSource({
        type: 'postgres',
        driver: pg,
        url: postgres.url,
        schema: 'shop',
        entities: ENTITIES,
        installExtensions: false,
        synchronize: true,
      }).initialize();
      running = await startApp({
        imports: [MapperModule.forRoot()],
        controllers: [ShopsController],
      });
    });
    afterAll(async () => {
      await running?.app.close();
      await database.destroy();
    });

    it.each(['nested', 'flat'] as const)('changes only what was sent: %s', async (route) => {
      const statuses = new Set<number>();
      const bodies = BODIES[route] as fc.Arbitrary<Body>;
      const property = fc.asyncProperty(fc.constantFrom(1, 2), bodies, async (id, body) => {
        await postgres.pool.query(RESET);
        const { status } = await running.http.patch(`/${route}/${id}`).send(body);
        const { rows } = await postgres.pool.query(READ);
        expect(inOrder(rows[0])).toEqual(inOrder(tablesAfter(id, body)));
        expect(status).toBe(isRefused(id, body) ? 400 : 200);
        statuses.add(status);
      });
      await fc.assert(property, { seed: 13, numRuns: 40 });
      expect([statuses, running.logs]).toEqual([new Set([200, 400]), []]);
    });
  });
}
