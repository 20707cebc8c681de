import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expr, Json, MapField, MapFrom, type Mapper, oneOf, type Target } from 'nestjs-mapto/core';
import { type PrismaSelectOptions, toPrismaSelect } from 'nestjs-mapto/prisma';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';
import { type Database, here, openDatabase } from './prisma/database.js';

// One file, so that two workers never generate the client at once.

const sql: string[] = [];
let prisma: Database;
beforeAll(async () => (prisma = await openDatabase(sql)));
afterAll(() => prisma.$disconnect());

const mapper = mapperWith();
const order = (id: number) => prisma.order.findFirstOrThrow({ where: { id } });

describe('Prisma rows as sources', () => {
  class ExactDto {
    @MapField() total: string;
    @MapField() views: string;
  }
  class NumbersDto {
    @MapField() total: number;
    @MapField() views: number;
  }
  class UntypedDto {
    @MapField() total: unknown;
    @MapField() views: unknown;
    @MapField() receipt: unknown;
    @MapField() placedAt: unknown;
  }

  it('gives Decimal and BigInt as exact text', async () => {
    expect(mapper.map(await order(1), ExactDto)).toEqual({
      total: '1234.56',
      views: '9007199254740993',
    });
  });

  it('gives a number only where an integer stays exact', async () => {
    const large = await order(1);
    expect(mapper.map(await order(2), NumbersDto)).toEqual({ total: 20, views: 12 });
    expect(issuesOf(() => mapper.map(large, NumbersDto))).toEqual(['views invalid_value']);
    const total = new large.total.constructor('123456000000000000000001');
    expect(mapper.map({ total }, ExactDto).total).toBe('123456000000000000000001');
    expect(issuesOf(() => mapper.map({ total }, NumbersDto))).toEqual(['total invalid_value']);
  });

  it('keeps values with no target as they are, and makes them ready for JSON in plain output', async () => {
    const row = await order(1);
    expect(mapper.map(row, UntypedDto).total).toBe(row.total);
    expect(mapper.toPlain(row, UntypedDto)).toEqual({
      total: '1234.56',
      views: '9007199254740993',
      receipt: 'AQID',
      placedAt: '2024-01-01T00:00:00.000Z',
    });
  });

  it('sends a Json column only where it is declared as one', async () => {
    class MetaDto {
      @MapField(() => Json) meta: unknown;
    }
    class VagueDto {
      @MapField() meta: unknown;
    }
    const row = await order(2);
    expect(mapper.toPlain(row, MetaDto)).toEqual({
      meta: { gift: true, box: { colour: 'red' }, sizes: [1, 2] },
    });
    expect(issuesOf(() => mapper.toPlain(row, VagueDto))).toEqual(['meta no_target']);
  });

  it('updates a row in place, ready to be written back', async () => {
    class Editable {
      @MapField() notes: string;
      @MapField(() => BigInt) views: bigint;
    }
    const { notes, views, margin } = mapper.mapInto(
      { views: '9007199254740995', margin: 0 },
      await order(4),
      { to: Editable },
    );
    await prisma.order.update({ where: { id: 4 }, data: { notes, views, margin } });
    expect(await order(4)).toMatchObject({
      notes: 'private',
      views: 9_007_199_254_740_995n,
      margin: 40,
    });
  });
});

describe('toPrismaSelect', () => {
  /** Checks that projected rows map as full ones do, with and without paging. Gives the body and the SQL. */
  async function projected(
    using: Mapper,
    target: Target,
    { json, ...options }: PrismaSelectOptions = {},
  ) {
    const include = {
      customer: { include: { orders: true } },
      lines: { include: { product: true } },
    };
    const select = toPrismaSelect(using, target, { json, ...options });
    let body: unknown[] = [];
    for (const page of [{ skip: 1, take: 2 }, {}]) {
      const full = await prisma.order.findMany({ include, orderBy: { id: 'asc' }, ...page });
      sql.length = 0;
      const rows = await prisma.order.findMany({ select, orderBy: { id: 'asc' }, ...page });
      expect(using.map(rows, [target], options)).toStrictEqual(using.map(full, [target], options));
      body = using.toPlain(rows, [target], options);
      expect(body).toEqual(using.toPlain(full, [target], options));
    }
    return { select, body, sql: sql.join('\n') };
  }

  class CustomerDto {
    @MapField() nickname: string;
  }
  class LineDto {
    @MapField() price: number;
    @MapFrom('product.name') product: string;
  }
  class OrderDto {
    @MapFrom('ref', 'legacy_ref') reference: string;
    @MapField(() => CustomerDto) customer: CustomerDto | null;
    @MapField(() => [LineDto]) lines: LineDto[];
    @MapField({ groups: ['staff'] }) margin?: number;
  }
  class ValueDto {
    @MapField() value: string;
  }
  type Source = Record<string, any>;
  const valueFrom = (source: unknown, needs?: string[]) =>
    mapperWith((maps) =>
      maps
        .from<Source>()
        .to(ValueDto)
        .field('value', source as string, { needs }),
    );

  it('follows a path through a list', async () => {
    class NamesDto {
      @MapFrom('lines.product.name') @MapField(() => [String]) products: string[];
    }
    const { select, body } = await projected(mapper, NamesDto);
    expect(select).toEqual({ lines: { select: { product: { select: { name: true } } } } });
    expect(body.slice(1, 3)).toEqual([{ products: ['Pen'] }, { products: [] }]);
  });

  it('reads only the declared columns', async () => {
    const { select, body, sql } = await projected(mapper, OrderDto);
    expect(select).toEqual({
      ref: true,
      customer: { select: { nickname: true } },
      lines: { select: { price: true, product: { select: { name: true } } } },
    });
    expect(body.slice(1, 3)).toEqual([
      { reference: 'R2', customer: { nickname: null }, lines: [{ price: 9, product: 'Pen' }] },
      { reference: 'R3', customer: null, lines: [] },
    ]);
    expect(sql).toMatch(/`nickname`/);
    expect(sql).not.toMatch(/notes|margin|meta|passwordHash|cost|supplier/);
  });

  it('follows groups, pick and omit', async () => {
    const staff = await projected(mapper, OrderDto, {
      groups: ['staff'],
      omit: ['lines', 'customer'],
    });
    expect(staff.select).toEqual({ ref: true, margin: true });
    const picked = await projected(mapper, OrderDto, { pick: ['lines.price', 'margin'] });
    expect(picked.select).toEqual({ lines: { select: { price: true } } });
  });

  it.each([
    [
      'lines[0].product.name',
      { lines: { select: { product: { select: { name: true } } } } },
      'Pen',
    ],
    ['lines.length', { lines: true }, '2'],
    ['notes.length', { notes: true }, '7'],
    [
      expr("concat(ref, customer.name, ['s'])"),
      { ref: true, customer: { select: { name: true } } },
      'R1 Ada',
    ],
  ])('follows the rule %#', async (source, expected, value) => {
    const { select, body } = await projected(valueFrom(source), ValueDto);
    expect([select, body[0]]).toEqual([expected, { value }]);
  });

  it('reads into a Json column that `json` names, or that a field takes as Json', async () => {
    class BoxDto {
      @MapFrom('meta.box.colour') colour: string;
    }
    class BothDto extends BoxDto {
      @MapField(() => Json) meta: unknown;
    }
    expect((await projected(mapper, BoxDto, { json: ['meta'] })).body[0]).toEqual({
      colour: 'red',
    });
    expect((await projected(mapper, BothDto)).select).toEqual({ meta: true });
    const nested = await projected(valueFrom('customer.orders[0].meta.gift'), ValueDto, {
      json: ['customer.orders.meta'],
    });
    expect(nested.body[1]).toEqual({ value: 'true' });
  });

  it("reads a union's tag and every option, and the row itself through '.'", async () => {
    class PlainDto {
      @MapField() ref: string;
    }
    class GiftDto {
      @MapFrom('.') @MapField(() => PlainDto) codes: PlainDto;
      @MapField() notes: string;
    }
    const { select, body } = await projected(
      mapper,
      oneOf('kind', { plain: PlainDto, gift: GiftDto }),
    );
    expect(select).toEqual({ kind: true, ref: true, notes: true });
    expect(body.slice(0, 2)).toEqual([{ ref: 'R1' }, { codes: { ref: 'R2' }, notes: 'private' }]);
  });

  it('loads what a function needs, and names the field that does not say', async () => {
    const costs = (row: Source) => row.lines.map((line: Source) => line.cost).join();
    const { select, body } = await projected(valueFrom(costs, ['lines.cost']), ValueDto);
    expect([select, body[0]]).toEqual([{ lines: { select: { cost: true } } }, { value: '1,2' }]);
    expect(issuesOf(() => toPrismaSelect(valueFrom(costs), ValueDto))).toEqual([
      'ValueDto.value missing_needs',
    ]);
  });

  it('includes a relation that is needed whole or converted, with the relations inside it', async () => {
    const converting = mapperWith((maps) =>
      maps
        .from<Source>()
        .to(OrderDto)
        .field('lines', {
          convert: (lines: Source[]) => lines.filter(({ cost }) => cost > 1),
          needs: ['lines.product.name'],
        }),
    );
    const { select, body } = await projected(converting, OrderDto, { pick: ['lines'] });
    expect(select).toEqual({ lines: { include: { product: { select: { name: true } } } } });
    expect(body[0]).toEqual({ lines: [{ price: 7, product: 'Pen' }] });
  });

  it('asks for needs where a converter stands before a DTO', () => {
    const converting = mapperWith((maps) =>
      maps
        .from<Source>()
        .to(OrderDto)
        .field('lines', { convert: (lines: Source[]) => lines.slice(1) }),
    );
    expect(issuesOf(() => toPrismaSelect(converting, OrderDto))).toEqual([
      'OrderDto.lines missing_needs',
    ]);
  });

  it("keeps the inner relations of one that an expression hands to a user's function", async () => {
    const naming = mapperWith((maps) => {
      maps.function(
        'label',
        (customer: Source | null) => customer && `${customer.name} ${customer.orders.length}`,
      );
      maps
        .from<Source>()
        .to(ValueDto)
        .field('value', expr('label(customer)'), { needs: ['customer.orders.id'] });
    });
    expect((await projected(naming, ValueDto)).body[0]).toEqual({ value: 'Ada 2' });
  });

  it.each([
    [['lines', 'lines.product'], /lines\.product: .*list the columns/],
    [['.'], /reads the whole row/],
    [[], /reads none/],
  ])('refuses the needs %j, which no select can state', (needs, message) => {
    expect(
      errorOf(() =>
        toPrismaSelect(
          valueFrom(() => '', needs),
          ValueDto,
        ),
      ).message,
    ).toMatch(message);
  });

  it('refuses a recursive DTO unless it is bounded', async () => {
    class BuyerDto {
      @MapField(() => [LoopDto]) orders: unknown[];
    }
    class LoopDto {
      @MapField() ref: string;
      @MapField(() => BuyerDto) customer: BuyerDto;
    }
    expect(issuesOf(() => toPrismaSelect(mapper, LoopDto))).toEqual(['BuyerDto.orders cycle']);
    const { body } = await projected(mapper, LoopDto, { omit: ['customer.orders.customer'] });
    expect(body[1]).toEqual({ ref: 'R2', customer: { orders: [{ ref: 'R2' }] } });
  });

  it('refuses bad options', () => {
    expect(issuesOf(() => toPrismaSelect(mapper, OrderDto, { json: 'meta' as never }))).toEqual([
      'invalid_option',
    ]);
    expect(issuesOf(() => toPrismaSelect(mapper, OrderDto, { omit: ['nothing'] }))).toEqual([
      'unknown_name',
    ]);
  });

  it("type-checks against the generated client's queries", () => {
    writeFileSync(
      here('generated/usage.ts'),
      `import type { Mapper } from 'nestjs-mapto/core';
      import { toPrismaSelect } from 'nestjs-mapto/prisma';
      import type { Prisma, PrismaClient } from './client.js';
      declare const prisma: PrismaClient, mapper: Mapper;
      class Dto { id = 0 }
      const rows = await prisma.order.findMany({ select: toPrismaSelect(mapper, Dto), take: 2 });
      export const dtos: Dto[] = mapper.map(rows, [Dto]);
      const select = toPrismaSelect<Prisma.OrderSelect>(mapper, Dto);
      await prisma.order.findUnique({ where: { id: 1 }, select: { ...select, ref: true } });`,
    );
    const config = { extends: '../../../../tsconfig.json', include: ['usage.ts'] };
    writeFileSync(here('generated/tsconfig.json'), JSON.stringify(config));
    const tsc = here('../../../node_modules/typescript/bin/tsc');
    const { stdout, status } = spawnSync(process.execPath, [tsc, '-p', here('generated')], {
      encoding: 'utf8',
    });
    expect([stdout, status]).toEqual(['', 0]);
  });
});
