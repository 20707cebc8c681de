import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Param, Patch, Post } from '@nestjs/common';
import { ApiExtraModels, ApiProperty, getSchemaPath } from '@nestjs/swagger';
import { MapBody, MapperModule, MapperService, MapTo } from 'nestjs-mapto';
import { createMapper, Json, MapField, MapFrom, type Mapper, type Target } from 'nestjs-mapto/core';
import {
  type PrismaSelectOptions,
  toPrismaCreate,
  toPrismaSelect,
  toPrismaUpdate,
} from 'nestjs-mapto/prisma';
import { mappingReport } from 'nestjs-mapto/report';
import { assertFullyMapped } from 'nestjs-mapto/testing';
import { startApp } from '../support/apps.js';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';
import { datasource, generate, GENERATORS, root } from './prisma/generate.js';
import { EVERYTHING, openShop, type Row, type Shop } from './prisma/shop.js';

let shop: Shop;
let Order: any;
beforeAll(async () => {
  shop = await openShop('models');
  ({ Order } = shop.models);
});
afterAll(() => shop.prisma.$disconnect());

const mapper = mapperWith();

class PartDto {
  @MapField() name: string;
}
class LineDto {
  @MapField() sku: string;
  @MapField(() => [PartDto]) parts: PartDto[];
}
class OrderDto {
  @MapField() REF: string;
  @MapField() customerName: string;
  @MapFrom('legacy', 'meta.box.colour') colour: string;
  @MapFrom('tags.length') tagCount: number;
  @MapField(() => [LineDto]) lines: LineDto[];
  @MapField({ groups: ['staff'] }) margin?: number;
}

function selectFor(using: Mapper, target: Target, options?: PrismaSelectOptions): Row {
  return toPrismaSelect(using, target, options as {});
}

/** Checks that projected rows map as full ones do. */
async function projected(
  using: Mapper,
  target: Target,
  options: PrismaSelectOptions = {},
): Promise<Row> {
  const select = selectFor(using, target, options);
  const orderBy = { id: 'asc' };
  const full = await shop.prisma.order.findMany({ include: EVERYTHING, orderBy });
  expect(
    using.toPlain(await shop.prisma.order.findMany({ select, orderBy }), [target], options),
  ).toEqual(using.toPlain(full, [target], options));
  return select;
}

describe('toPrismaSelect with a model', () => {
  it('matches other spellings, flattened names, later aliases and paths into Json', async () => {
    expect(await projected(mapper, OrderDto, { from: Order })).toEqual({
      id: true,
      ref: true,
      meta: true,
      customer: { select: { name: true } },
      tags: { select: { id: true } },
      lines: { select: { sku: true, parts: { select: { name: true } } } },
    });
  });

  it('loads what the DTO reads of a field that takes a scalar or that DTO', async () => {
    @ApiExtraModels(PartDto)
    class EitherDto {
      @ApiProperty({ oneOf: [{ type: 'string' }, { $ref: getSchemaPath(PartDto) }] })
      customer: string | PartDto;
    }
    expect(await projected(mapper, EitherDto, { from: Order })).toEqual({
      id: true,
      customer: { select: { name: true } },
    });
  });

  it('always selects the key, and the columns in `also`', () => {
    const options = { from: Order, groups: ['staff'], pick: ['margin'], also: ['dueOn'] };
    expect(selectFor(mapper, OrderDto, options)).toEqual({ id: true, margin: true, dueOn: true });
    expect(selectFor(mapper, PartDto, { from: shop.models.Worker })).toEqual({
      tenant: true,
      code: true,
      name: true,
    });
    expect(selectFor(mapper, PartDto, { also: ['id'] })).toEqual({ id: true, name: true });
    expect(
      errorOf(() => selectFor(mapper, OrderDto, { from: Order, also: ['notes'] })).message,
    ).toMatch(/Did you mean 'note'/);
  });

  it("takes the model from the target's only mapping", async () => {
    const declared = mapperWith((maps) => maps.from(Order).to(OrderDto));
    expect(await projected(declared, OrderDto, { pick: ['customerName'] })).toEqual({
      id: true,
      customer: { select: { name: true } },
    });
  });

  it('checks `needs` against the schema, and can select a whole row', async () => {
    const needing = (needs: string[]) =>
      mapperWith((maps) =>
        maps
          .from<Row>(Order)
          .to(PartDto)
          .field('name', (order) => order.note, { needs }),
      );
    expect(issuesOf(() => selectFor(needing(['lines.skus']), PartDto))).toEqual([
      'PartDto.name unknown_name',
    ]);
    expect(Object.keys(await projected(needing(['.']), PartDto))).toHaveLength(12);
  });

  it('passes arguments to relations at any depth, and only to those that are loaded', async () => {
    const relations = {
      lines: {
        where: { deletedAt: null },
        relations: { parts: { orderBy: { name: 'asc' }, take: 1 } },
      },
      boxes: { take: 1 },
    };
    for (const from of [Order, undefined]) {
      const options = { from, pick: ['lines'] };
      const select = selectFor(mapper, OrderDto, { ...options, relations });
      expect(select.boxes).toBeUndefined();
      const row = await shop.prisma.order.findUnique({ where: { id: 1 }, select });
      expect(mapper.toPlain(row, OrderDto, options)).toEqual({
        lines: [{ sku: 'a', parts: [{ name: 'cap' }] }],
      });
    }
  });

  it.each([
    [{ line: {} }, 'relations.line'],
    [{ note: {} }, 'relations.note'],
    [{ 'lines.parts': {} }, 'relations.lines.parts'],
    [{ lines: { relations: { part: {} } } }, 'relations.lines.relations.part'],
    [{ lines: { select: { cost: true } } }, 'relations.lines.select'],
    [{ lines: true }, 'relations.lines'],
  ])('refuses the relations %j', (relations, path) => {
    expect(
      issuesOf(() => selectFor(mapper, OrderDto, { from: Order, relations: relations as {} })),
    ).toEqual([`${path} invalid_option`]);
  });
});

describe('rows that a rule hands on', () => {
  class ViewDto {
    @MapField(() => [LineDto]) openLines: LineDto[];
  }
  const ruled = (rule: (order: Row) => unknown, needs: string[]) =>
    mapperWith((maps) =>
      maps
        .from<Row>()
        .to(ViewDto)
        .field('openLines', rule as never, { needs }),
    );
  const isOpen = (line: Row): boolean => line.deletedAt === null;

  it.each<[(order: Row) => unknown, string[]]>([
    [(order) => order.lines.filter(isOpen), ['lines.deletedAt']],
    [({ lines }) => [...lines].sort((a, b) => b.cost - a.cost), ['lines.cost']],
    [(order) => order.lines.filter(isOpen).slice(0, 1), ['lines']],
    [
      (order) => order.lines.filter((line: Row) => line.cost < order.margin),
      ['lines.cost', 'margin'],
    ],
  ])('loads what the nested DTO reads, with or without a model: %#', async (rule, needs) => {
    for (const from of [Order, undefined]) {
      const select = await projected(ruled(rule, needs), ViewDto, { from });
      expect(JSON.stringify(select.lines)).toContain('"parts":{"select":{"name":true}}');
    }
  });

  it('follows a converter that filters', async () => {
    const converting = mapperWith((maps) =>
      maps
        .from<Row>()
        .to(OrderDto)
        .field('lines', { convert: (lines: Row[]) => lines.filter(isOpen), needs: ['lines'] }),
    );
    for (const from of [Order, undefined])
      await projected(converting, OrderDto, { from, pick: ['lines'] });
  });

  it('asks for no column of the DTO where the rule builds objects, or picks rows further in', async () => {
    const building = ruled(
      (order) => order.tags.map((tag: Row) => ({ sku: tag.name })),
      ['tags.name'],
    );
    expect(await projected(building, ViewDto)).toEqual({ tags: { select: { name: true } } });
    const joining = ruled((order) => order.staff.map((link: Row) => link.worker), ['staff.worker']);
    expect(selectFor(joining, ViewDto)).toEqual({ staff: { select: { worker: true } } });
  });

  it('gives the rule no data to act on', () => {
    const seen: unknown[] = [];
    selectFor(
      ruled((order) => seen.push(order.customer.id), ['customer.id']),
      ViewDto,
    );
    expect(seen).toEqual([]);
  });
});

describe('a generated class as an entity', () => {
  class TypoDto {
    @MapField() reff: string;
  }

  it('lets start-up and assertFullyMapped check names', () => {
    const profiles = [(maps: any) => void maps.from(Order).to(TypoDto)];
    expect(errorOf(() => createMapper({ profiles, strict: true })).message).toMatch(
      /Did you mean 'ref'/,
    );
    expect(errorOf(() => assertFullyMapped(mapper, Order, TypoDto)).message).toMatch(/reff/);
    expect(() => assertFullyMapped(mapper, shop.models.Line, LineDto)).not.toThrow();
  });

  it('chooses the mapping of nested plain rows by their model', async () => {
    const twice = mapperWith((maps) => {
      maps
        .from<Row>(shop.models.Part)
        .to(PartDto)
        .field('name', (part) => `part ${part.name}`);
      maps.from(shop.models.Tag).to(PartDto);
    });
    const { lines } = twice.toPlain(await shop.load(2), OrderDto, { from: Order });
    expect(lines).toEqual([{ sku: 'c', parts: [{ name: 'part lid' }] }]);
  });

  it('moves a foreign key with its relation in mapInto', async () => {
    const order = mapper.mapInto({ customerId: 2 }, await shop.load(1), { to: Order });
    expect(order.customer).toEqual({ id: 2 });
  });

  it('never sends a relation as Json, at any depth', async () => {
    class LooseDto {
      @MapField(() => Json) customer: unknown;
    }
    class LooseLineDto {
      @MapField(() => [Json]) parts: unknown[];
    }
    class OuterDto {
      @MapField(() => [LooseLineDto]) lines: unknown[];
    }
    const order = await shop.load(1);
    for (const target of [LooseDto, OuterDto] as (new () => object)[]) {
      expect(errorOf(() => mapper.toJson(order, target, { from: Order })).message).toMatch(
        /is a relation/,
      );
      expect(errorOf(() => selectFor(mapper, target, { from: Order })).message).toMatch(
        /is a relation/,
      );
      expect(errorOf(() => mapperWith((maps) => maps.from(Order).to(target))).message).toMatch(
        /is a relation/,
      );
    }
  });
});

describe('routes', () => {
  class EditLineDto {
    @MapField() id?: number;
    @MapField({ as: 'article' }) sku?: string;
  }
  class EditOrderDto {
    @MapFrom('ref') reference?: string;
    @MapField() status?: string;
    @MapField(() => [EditLineDto], { collection: { key: 'id', unknown: 'refuse' } })
    lines?: EditLineDto[];
  }
  class ShownDto {
    @MapFrom('ref') reference: string;
    @MapField(() => [LineDto]) lines: LineDto[];
  }

  it("answers 400 under the client's keys, 500 for what was not loaded, and shows the model in the report", async () => {
    @Controller()
    class OrdersController {
      constructor(private readonly mapper: MapperService) {}

      @Post()
      @MapTo(ShownDto, { from: Order })
      create(@MapBody(EditOrderDto) dto: EditOrderDto) {
        const select = toPrismaSelect(this.mapper, ShownDto, { from: Order });
        return shop.prisma.order.create({ data: toPrismaCreate(this.mapper, dto, Order), select });
      }

      @Patch(':how')
      @MapTo(ShownDto, { from: Order })
      async edit(@Param('how') how: string, @MapBody(EditOrderDto) dto: EditOrderDto) {
        const existing = how === 'loaded' ? await shop.load(1) : undefined;
        const data = toPrismaUpdate(this.mapper, dto, Order, { existing });
        return shop.prisma.order.update({ where: { id: 1 }, data, include: EVERYTHING });
      }
    }
    const { app, http, logs } = await startApp({
      imports: [MapperModule.forRoot({ strict: 'all' })],
      controllers: [OrdersController],
    });
    try {
      expect(
        (await http.post('/').send({ reference: 'N', lines: [{ article: 'z' }] })).body,
      ).toEqual({
        reference: 'N',
        lines: [{ sku: 'z', parts: [] }],
      });
      expect(
        (
          await http
            .post('/')
            .send({ status: 'lost', lines: [{}] })
            .expect(400)
        ).body.message,
      ).toEqual([
        'status: Expected one of open, paid, sent',
        'lines[0].article: Expected a value',
        'reference: Expected a value',
      ]);
      const lines = [
        { id: 2, article: 'x' },
        { id: 3, article: 'x' },
      ];
      expect((await http.patch('/loaded').send({ lines }).expect(400)).body.message).toEqual([
        expect.stringMatching(/^lines\[1\]: Expected the key/),
      ]);
      expect(logs).toEqual([]);
      await http.patch('/blind').send({ lines }).expect(500);
      expect(mappingReport(app)).toMatch(/couponId/);
    } finally {
      await app.close();
      await shop.reset();
    }
  });
});

describe('the generator', () => {
  it("writes classes and types that compile against the client's", () => {
    copyFileSync(join(root, 'test/orms/prisma/usage.ts.txt'), join(shop.folder, 'usage.ts'));
    const config = { extends: join(root, 'tsconfig.json'), include: ['usage.ts'] };
    writeFileSync(join(shop.folder, 'tsconfig.json'), JSON.stringify(config));
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    const { stdout, status } = spawnSync(process.execPath, [tsc, '-p', shop.folder], {
      encoding: 'utf8',
    });
    expect([stdout, status]).toEqual(['', 0]);
  });

  it("reads Postgres's types, and names that JavaScript has too", async () => {
    const folder = generate(
      'postgres',
      `${GENERATORS}${datasource('postgresql')}
      model Map {
        slug     String   @unique
        count    Int
        day      DateTime @db.Date
        words    String[]
        token    String?  @db.Uuid
        toString String?
        secret   Int?     @ignore
        shape    Unsupported("circle")?
        parentOf Map?     @relation("tree", fields: [parent], references: [slug])
        parent   String?
        children Map[]    @relation("tree")
      }`,
    );
    const model = (await import(join(folder, 'models/index.ts'))).Map;
    class EditDto {
      @MapField() count?: number;
      @MapField() day?: Date;
      @MapField() token?: string;
      @MapField(() => [String], { collection: 'append' }) words?: string[];
    }
    const dataFor = (body: object, existing?: object) =>
      toPrismaUpdate(mapper, body, model, { from: EditDto, existing });
    expect(dataFor({ day: new Date(2024, 2, 31), words: ['b'] })).toEqual({
      day: new Date('2024-03-31T00:00:00Z'),
      words: { push: ['b'] },
    });
    expect(dataFor({ words: ['b'] }, { words: ['a'] })).toEqual({ words: ['a', 'b'] });
    expect(issuesOf(() => dataFor({ count: 2 ** 31 }))).toEqual(['count invalid_value']);
    const token = '0b9c6f0e-5d4a-4c1b-9E2F-7a8b9c0d1e2f';
    expect(dataFor({ token })).toEqual({ token });
    expect(issuesOf(() => dataFor({ token: token.slice(1) }))).toEqual(['token invalid_value']);
    expect(selectFor(mapper, EditDto, { from: model, pick: ['count'] })).toEqual({
      slug: true,
      count: true,
    });
    expect(readFileSync(join(folder, 'models/index.ts'), 'utf8')).not.toMatch(/secret|shape/);
  });

  it('says what is missing when there is no client', () => {
    const schema = `generator mapto {\nprovider = "nestjs-mapto"\noutput = "./models"\n}\n${datasource('sqlite')}model A {\nid Int @id\n}`;
    expect(errorOf(() => generate('no-client', schema)).message).toMatch(
      /Add a generator with provider = "prisma-client"/,
    );
  });
});
