import { DateOnly, Json, MapField, MapFrom, type MapOptions } from 'nestjs-mapto/core';
import { toPrismaCreate, toPrismaUpdate } from 'nestjs-mapto/prisma';
import { issuesOf, mapperWith } from '../support/mapping.js';
import { EVERYTHING, openShop, type Row, type Shop } from './prisma/shop.js';

let shop: Shop;
let Order: any;
beforeAll(async () => {
  shop = await openShop('writes');
  ({ Order } = shop.models);
});
beforeEach(() => shop.reset());
afterAll(() => shop.prisma.$disconnect());

const mapper = mapperWith();
type Dto = MapOptions['from'];

const dataFor = (from: Dto, body: object, existing?: object): Row =>
  toPrismaUpdate(mapper, body, Order, { from, existing });
const save = (data: Row, id = 1): Promise<Row> =>
  shop.prisma.order.update({ where: { id }, data, include: EVERYTHING });
const patch = async (from: Dto, body: object, id = 1): Promise<Row> =>
  save(dataFor(from, body, await shop.load(id)), id);
const patchUnloaded = (from: Dto, body: object, id = 1): Promise<Row> =>
  save(dataFor(from, body), id);
const create = (from: Dto, body: object): Promise<Row> =>
  shop.prisma.order.create({
    data: toPrismaCreate(mapper, body, Order, { from }),
    include: EVERYTHING,
  });
const ids = (rows: Row[]): number[] => rows.map(({ id }) => id);

/** A DTO with one field. */
function dtoWith(name: string, ...decorators: PropertyDecorator[]): Dto {
  class OneFieldDto {}
  for (const decorate of decorators) decorate(OneFieldDto.prototype, name);
  return OneFieldDto;
}

class PartDto {
  @MapField() id?: number;
  @MapField() name?: string;
}
class LineDto {
  @MapField() id?: number;
  @MapField() sku?: string;
  @MapField() price?: string;
  @MapField() orderId?: number;
  @MapField(() => Json) options?: unknown;
  @MapField(() => [PartDto], { collection: { key: 'id', removeOrphans: true } }) parts?: PartDto[];
}
class ShippingDto {
  @MapField() id?: number;
  @MapField() city?: string;
  @MapField() street?: string;
}
class CustomerDto {
  @MapField() id?: number;
  @MapField() name?: string;
}
class OrderDto {
  @MapField() ref?: string;
  @MapField() status?: string;
  @MapField() total?: string;
  @MapField() views?: string;
  @MapField() margin?: number;
  @MapField() note?: string;
  @MapField() receipt?: string;
  @MapField(() => DateOnly) dueOn?: string;
  @MapField(() => Json) meta?: unknown;
  @MapFrom('customer.id') buyerId?: number;
  @MapField() couponId?: number;
  @MapField(() => ShippingDto) shipping?: ShippingDto;
  @MapField(() => [LineDto], { collection: { key: 'id' } }) lines?: LineDto[];
  @MapFrom('tags.id') @MapField(() => [Number]) tagIds?: number[];
  @MapFrom('tickets.id') @MapField(() => [Number]) ticketIds?: number[];
}
const linesDto = (collection: any): Dto =>
  dtoWith(
    'lines',
    MapField(() => [LineDto], { collection }),
  );
const NestedCustomerDto = dtoWith(
  'customer',
  MapField(() => CustomerDto),
);

describe('toPrismaCreate', () => {
  it('creates children, and connects what is only named', async () => {
    const body = {
      ref: 'N',
      buyerId: 2,
      tagIds: [1, 3],
      shipping: { city: 'Bath' },
      lines: [{ sku: 'z', price: '2.50', parts: [{ name: 'pin' }] }],
    };
    expect(toPrismaCreate(mapper, body, Order, { from: OrderDto })).toEqual({
      ref: 'N',
      customer: { connect: { id: 2 } },
      tags: { connect: [{ id: 1 }, { id: 3 }] },
      shipping: { create: { city: 'Bath' } },
      lines: { create: [{ sku: 'z', price: '2.50', parts: { create: [{ name: 'pin' }] } }] },
    });
    const order = await create(OrderDto, body);
    expect([order.customerId, ids(order.tags), order.lines[0].parts[0].name]).toEqual([
      2,
      [1, 3],
      'pin',
    ]);
  });

  it('takes an instance of the DTO with no `from`', () => {
    const dto = Object.assign(new OrderDto(), { ref: 'N', buyerId: 1, passwordHash: 'x' });
    expect(toPrismaCreate(mapper, dto, Order)).toEqual({
      ref: 'N',
      customer: { connect: { id: 1 } },
    });
  });

  it('reads only the writable fields of the DTO from a plain body', () => {
    class NarrowDto {
      @MapField() ref: string;
      @MapField({ readOnly: true }) margin: number;
      @MapField({ groups: ['staff'] }) note: string;
    }
    const body = { ref: 'N', margin: 9, note: 'n', total: '1', customer: { connect: { id: 1 } } };
    expect(toPrismaCreate(mapper, body, Order, { from: NarrowDto })).toEqual({ ref: 'N' });
    expect(toPrismaUpdate(mapper, body, Order, { from: NarrowDto, groups: ['staff'] })).toEqual({
      ref: 'N',
      note: 'n',
    });
  });

  it('names each value that the schema requires', () => {
    const body = { lines: [{ sku: 'a' }, { parts: [{}] }], shipping: {} };
    expect(issuesOf(() => toPrismaCreate(mapper, body, Order, { from: OrderDto })).sort()).toEqual([
      'lines[1].parts[0].name required',
      'lines[1].sku required',
      'ref required',
      'shipping.city required',
    ]);
  });

  it('leaves a required key that the DTO lacks for the application to add', async () => {
    const data: Row = toPrismaCreate(mapper, { sku: 'q' }, shop.models.Line, {
      from: dtoWith('sku', MapField()),
    });
    expect(await shop.prisma.line.create({ data: { ...data, orderId: 3 } })).toMatchObject({
      orderId: 3,
    });
  });

  it('turns foreign keys into `connect` beside a nested create, as Prisma takes no mix', async () => {
    class MixedDto {
      @MapField() ref: string;
      @MapField() couponId: number;
      @MapField(() => CustomerDto) customer: CustomerDto;
    }
    const order = await create(MixedDto, { ref: 'N', couponId: 3, customer: { name: 'Cy' } });
    expect([order.couponId, order.customer.name]).toEqual([3, 'Cy']);
    await expect(
      create(MixedDto, { ref: 'M', couponId: 1, customer: { name: 'Di' } }),
    ).rejects.toMatchObject({ code: 'P2025' });
    expect((await shop.load(1)).couponId).toBe(1);
  });

  it('creates the rows of a join table', async () => {
    class AssignmentDto {
      @MapFrom('worker.tenant') tenant: number;
      @MapFrom('worker.code') worker: string;
    }
    class StaffedDto {
      @MapField() ref: string;
      @MapField(() => [AssignmentDto]) staff: AssignmentDto[];
    }
    const { staff } = await create(StaffedDto, { ref: 'N', staff: [{ tenant: 2, worker: 'x' }] });
    expect(staff).toEqual([{ orderId: 4, tenant: 2, code: 'x', role: 'helper' }]);
  });

  it("applies a profile's rules and hooks", () => {
    const ruled = mapperWith((maps) =>
      maps
        .from(OrderDto)
        .to<Row>(Order)
        .field('customerId', (_, context) => context.userId)
        .field('note', { default: 'none' })
        .after((order) => void (order.ref = order.ref.toUpperCase())),
    );
    const options = { from: OrderDto, context: { userId: 2 } };
    expect(toPrismaCreate(ruled, { ref: 'n' }, Order, options)).toEqual({
      ref: 'N',
      note: 'none',
      customerId: 2,
    });
  });
});

describe('columns', () => {
  it('stores Decimal, BigInt, an enum, a calendar day and base64 bytes', async () => {
    const body = {
      total: '0.1',
      views: '9007199254740993',
      status: 'paid',
      dueOn: '2024-03-31',
      receipt: 'AQID',
    };
    const order = await patchUnloaded(OrderDto, body);
    expect(order.dueOn.toISOString()).toBe('2024-03-31T00:00:00.000Z');
    expect([...order.receipt]).toEqual([1, 2, 3]);
    expect(mapper.toPlain(order, OrderDto, { pick: Object.keys(body) })).toEqual(body);
  });

  it.each([
    { timeZone: 'America/Los_Angeles' },
    { calendarZone: 'Pacific/Auckland' },
    { calendarZone: 'host' },
  ])('reads back the day that it stored under %j', async (settings) => {
    const zoned = mapperWith(undefined, settings);
    const order = await save(
      toPrismaUpdate(zoned, { dueOn: '2024-03-31' }, Order, { from: OrderDto }),
    );
    expect(zoned.toPlain(order, OrderDto).dueOn).toBe('2024-03-31');
  });

  it.each(['margin', 'total', 'views', 'status', 'dueOn'])('takes no blank text for %s', (name) => {
    expect(issuesOf(() => dataFor(undefined, { [name]: '' }))).toEqual([`${name} invalid_value`]);
  });

  it('refuses what does not fit, at the index that was sent', async () => {
    const body = {
      ref: null,
      status: 'PAID',
      total: '1,5',
      views: '9223372036854775808',
      margin: 1.5,
      lines: [
        { sku: 'new', price: 'x' },
        { id: 2, sku: null },
        { id: 1, parts: [{ id: 2, name: null }] },
      ],
    };
    const existing = await shop.load(1);
    expect(issuesOf(() => dataFor(OrderDto, body, existing)).sort()).toEqual([
      'lines[0].price invalid_value',
      'lines[1].sku required',
      'lines[2].parts[0].name required',
      'margin invalid_value',
      'ref required',
      'status invalid_value',
      'total invalid_value',
      'views invalid_value',
    ]);
  });

  it.each(['margin', 'ref', 'total', 'views', 'status', 'dueOn', 'receipt', 'customerId'])(
    'takes no operator for %s, even from a field that is Json',
    (name) => {
      const body = { [name]: { set: 1, increment: 1 } };
      expect(
        issuesOf(() =>
          dataFor(
            dtoWith(
              name,
              MapField(() => Json),
            ),
            body,
          ),
        ),
      ).toEqual([`${name} invalid_value`]);
      expect(issuesOf(() => dataFor(undefined, body))).toEqual([`${name} no_target`]);
    },
  );

  it.each(['customer', 'lines'])('never takes the relation %s as Json', (name) => {
    const from = dtoWith(
      name,
      MapField(() => Json),
    );
    const body = { [name]: { connect: { id: 2 } } };
    expect(issuesOf(() => dataFor(from, body))).toEqual(['no_target']);
    expect(issuesOf(() => toPrismaCreate(mapper, body, Order, { from }))).toEqual(['no_target']);
    expect(issuesOf(() => dataFor(undefined, body))).toEqual([`${name} no_target`]);
  });

  it.each([
    [{ set: 1 }],
    [{ increment: 1, connect: { id: 1 } }],
    [['DbNull']],
    [{ $type: 'Enum', value: 'DbNull' }],
    [{ inner: { $type: 'BigInt', value: '1' } }],
    [[1, null, { a: null }]],
    [false],
  ])('stores %j in a Json column as the data that it is', async (meta) => {
    expect((await patchUnloaded(OrderDto, { meta })).meta).toEqual(meta);
  });

  it.each([['DbNull'], ['JsonNull'], [[{ __prismaRawParameters__: true, values: 'other' }]]])(
    'refuses %j, for which Prisma would store something else',
    (meta) => expect(issuesOf(() => dataFor(OrderDto, { meta }))).toEqual(['meta invalid_value']),
  );

  it("gives DbNull for null, or JSON's own null where the column is required", async () => {
    const { Prisma, prisma } = shop;
    const data = dataFor(
      OrderDto,
      { meta: null, lines: [{ id: 1, options: null }] },
      await shop.load(1),
    );
    expect(data.meta).toBe(Prisma.DbNull);
    expect(data.lines.update[0].data.options).toBe(Prisma.JsonNull);
    await save(data);
    expect(await prisma.order.count({ where: { id: 1, meta: { equals: Prisma.DbNull } } })).toBe(1);
  });

  it('takes the null markers as values', () => {
    const { JsonNull } = shop.Prisma;
    const dto = Object.assign(new OrderDto(), { meta: JsonNull });
    expect((toPrismaUpdate(mapper, dto, Order) as Row).meta).toBe(JsonNull);
    expect(mapper.toJson({ meta: JsonNull }, OrderDto)).toBe('{"meta":null}');
  });

  it('merges a part of a Json column into the stored value, which must be loaded', async () => {
    const ColourDto = dtoWith('colour', MapFrom('meta.box.colour'));
    const GiftDto = dtoWith(
      'meta',
      MapField(() => dtoWith('gift', MapField()) as never),
    );
    const existing = await shop.load(1);
    expect(dataFor(ColourDto, { colour: 'blue' }, existing).meta).toEqual({
      gift: true,
      box: { colour: 'blue' },
    });
    expect(dataFor(GiftDto, { meta: { gift: false } }, existing).meta).toEqual({
      gift: false,
      box: { colour: 'red' },
    });
    expect(existing).toEqual(await shop.load(1));
    for (const colour of ['blue', null])
      expect(issuesOf(() => dataFor(ColourDto, { colour }))).toEqual(['meta not_loaded']);
    expect(issuesOf(() => dataFor(GiftDto, { meta: { gift: false } }, { id: 1 }))).toEqual([
      'meta not_loaded',
    ]);
  });

  it('writes only what differs from `existing`', async () => {
    const existing = await shop.load(1);
    const same = {
      ref: 'R1',
      buyerId: 1,
      tagIds: [2, 1],
      lines: [{ id: 1, sku: 'a' }],
      shipping: { city: 'Hull' },
    };
    expect(dataFor(OrderDto, { ...same, note: null }, existing)).toEqual({ note: null });
  });
});

describe('one-to-many', () => {
  it('edits, adds and removes by key, at any depth', async () => {
    const lines = [
      { sku: 'new' },
      { id: 1, price: '6', parts: [{ id: 2, name: 'top' }, { name: 'ink' }] },
    ];
    const order = await patch(linesDto({ key: 'id', removeOrphans: true }), { lines });
    expect(order.lines).toMatchObject([
      {
        id: 1,
        sku: 'a',
        cost: 1,
        parts: [
          { id: 2, name: 'top' },
          { id: 4, name: 'ink' },
        ],
      },
      { id: 4, sku: 'new' },
    ]);
  });

  it('removes only what was loaded, so rows that a filter hid stay', async () => {
    const include = { lines: { where: { deletedAt: null } } };
    const existing = await shop.prisma.order.findUnique({ where: { id: 1 }, include });
    expect(ids((await save(dataFor(linesDto('replace'), { lines: [] }, existing))).lines)).toEqual([
      2,
    ]);
  });

  it("never edits or takes another parent's child", async () => {
    const [mine, theirs] = [await shop.load(1), await shop.load(2)];
    const refusing = linesDto({ key: 'id', unknown: 'refuse' });
    expect(issuesOf(() => dataFor(refusing, { lines: [{ id: 3, sku: 'x' }] }, mine))).toEqual([
      'lines[0] invalid_value',
    ]);
    expect(issuesOf(() => dataFor(OrderDto, { lines: [{ id: 3 }] }, mine))).toEqual([
      'lines[0] invalid_value',
    ]);
    expect(issuesOf(() => dataFor(OrderDto, { lines: [{ id: 1, orderId: 2 }] }, mine))).toEqual([
      'lines[0].orderId invalid_value',
    ]);
    expect(issuesOf(() => dataFor(OrderDto, { lines: [{ sku: 'x', orderId: 2 }] }, mine))).toEqual([
      'lines[0].orderId invalid_value',
    ]);
    const foreign = {
      shipping: { id: 2, city: 'Bath' },
      lines: [
        { id: 3, sku: 'x' },
        { sku: 'y', parts: [{ id: 3, name: 'z' }] },
      ],
    };
    expect(issuesOf(() => dataFor(OrderDto, foreign, mine))).toEqual([
      'shipping invalid_value',
      'lines[0] invalid_value',
      'lines[1].parts[0] invalid_value',
    ]);
    // These could name a row with no parent, which only the database knows.
    for (const body of [{ note: 'lost', ticketIds: [2] }, { couponId: 2 }]) {
      await expect(patch(OrderDto, body)).rejects.toMatchObject({
        code: expect.stringMatching(/^P20(02|18|25)$/),
      });
    }
    expect([await shop.load(1), await shop.load(2)]).toEqual([mine, theirs]);
  });

  it('unlinks a child that can exist alone, and adopts one that has no parent', async () => {
    expect(ids((await patch(OrderDto, { ticketIds: [3] })).tickets)).toEqual([3]);
    expect(await shop.prisma.ticket.count()).toBe(3);
    expect(ids((await patchUnloaded(OrderDto, { ticketIds: [1, 3] })).tickets)).toEqual([1, 3]);
  });

  it("lets no client choose a new child's key where unknown keys are refused", () => {
    const from = linesDto({ key: 'id', unknown: 'refuse' });
    const create = (line: object) => toPrismaCreate(mapper, { lines: [line] }, Order, { from });
    expect(issuesOf(() => create({ id: 777, sku: 'x' }))).toEqual(['lines[0] invalid_value']);
    expect(create({ sku: 'x' })).toMatchObject({ lines: { create: [{ sku: 'x' }] } });
  });

  it('needs no `existing` for items that have no key', async () => {
    const lines = [{ sku: 'new' }];
    expect(ids((await patchUnloaded(linesDto('append'), { lines })).lines)).toEqual([1, 2, 4]);
    expect(
      ids((await patchUnloaded(linesDto({ key: 'id', unknown: 'refuse' }), { lines })).lines),
    ).toEqual([1, 2, 4, 5]);
    expect(ids((await patchUnloaded(linesDto('replace'), { lines })).lines)).toEqual([6]);
    expect(ids((await shop.load(2)).lines)).toEqual([3]);
  });

  it.each([
    ['replace', undefined],
    [{ key: 'id' }, { id: 1 }],
    [{ key: 'id', unknown: 'refuse' }, undefined],
    [
      { key: 'id', unknown: 'refuse' },
      { id: 1, lines: [{ sku: 'a' }] },
    ],
    [
      { key: 'sku', removeOrphans: true },
      { id: 1, lines: [{ id: 1 }] },
    ],
  ])('under %j, asks for the keys that %j lacks', (collection, existing) => {
    const body = { lines: [{ id: 1, sku: 'a' }] };
    expect(issuesOf(() => dataFor(linesDto(collection), body, existing))).toEqual([
      'lines not_loaded',
    ]);
  });

  it('asks for a nested list that was not included', () => {
    const body = { lines: [{ id: 1, parts: [{ id: 1, name: 'x' }] }] };
    expect(issuesOf(() => dataFor(OrderDto, body, { id: 1, lines: [{ id: 1 }] }))).toEqual([
      'lines[0].parts not_loaded',
    ]);
  });

  it('refuses a key that is sent twice', async () => {
    const [existing, lines] = [
      await shop.load(1),
      [
        { id: 1, sku: 'x' },
        { id: 1, sku: 'y' },
      ],
    ];
    expect(issuesOf(() => dataFor(linesDto('replace'), { lines }, existing))).toEqual([
      'lines[1] invalid_value',
    ]);
  });
});

describe('many-to-many', () => {
  const tagsDto = (collection: any): Dto =>
    dtoWith(
      'tags',
      MapField(() => [PartDto], { collection }),
    );

  it('sets a list of ids, with or without `existing`', async () => {
    expect(dataFor(OrderDto, { tagIds: [3, 2] }, await shop.load(1))).toEqual({
      tags: { disconnect: [{ id: 1 }], connect: [{ id: 3 }] },
    });
    expect(ids((await patchUnloaded(OrderDto, { tagIds: [3, 2] })).tags)).toEqual([2, 3]);
    await expect(patchUnloaded(OrderDto, { tagIds: [9] })).rejects.toMatchObject({ code: 'P2025' });
    expect((await patchUnloaded(OrderDto, { tagIds: null })).tags).toEqual([]);
    expect(ids((await shop.load(2)).tags)).toEqual([2]);
  });

  it('links a row that it does not have without editing it', async () => {
    const { tags } = await patch(tagsDto({ key: 'id' }), {
      tags: [{ id: 3, name: 'mine' }, { name: 'new' }],
    });
    expect(tags.map(({ name }: Row) => name)).toEqual(['gift', 'rush', 'bulk', 'new']);
  });

  it('finds a row by the unique column that the list is matched by', async () => {
    const from = tagsDto({ key: 'name', removeOrphans: true });
    const { tags } = await patch(from, {
      tags: [{ name: 'bulk' }, { name: 'gift' }, { name: 'new' }],
    });
    expect(ids(tags)).toEqual([1, 3, 4]);
  });
});

describe('a join table', () => {
  it('takes a list of ids for the part of its key that is not the parent', async () => {
    const from = dtoWith(
      'boxNumbers',
      MapFrom('boxes.no'),
      MapField(() => [Number]),
    );
    expect((await patch(from, { boxNumbers: [2] })).boxes).toEqual([
      { orderId: 1, no: 2, label: 'side' },
    ]);
    expect(
      issuesOf(() => dataFor(from, { boxNumbers: [2, 3] }, { id: 1, boxes: [{ no: 2 }] })),
    ).toEqual(['boxes[1].label required']);
  });
});

describe('to-one', () => {
  it('edits the related row, points at another, or lets go', async () => {
    expect((await patch(NestedCustomerDto, { customer: { name: 'Ann' } })).customer).toMatchObject({
      id: 1,
      name: 'Ann',
    });
    expect(
      (await patch(NestedCustomerDto, { customer: { id: 2, name: 'Mine' } })).customer,
    ).toMatchObject({ id: 2, name: 'Bo' });
    expect((await patch(OrderDto, { buyerId: null })).customer).toBeNull();
    expect(await shop.prisma.customer.count()).toBe(2);
  });

  it('needs no `existing` for a reference, or for a whole object', async () => {
    expect((await patchUnloaded(OrderDto, { buyerId: 2 })).customerId).toBe(2);
    const shipping = { city: 'Bath' };
    expect((await patchUnloaded(OrderDto, { shipping })).shipping).toMatchObject({
      id: 1,
      city: 'Bath',
      street: 'High St',
    });
    expect((await patchUnloaded(OrderDto, { shipping }, 3)).shipping).toMatchObject({
      id: 3,
      city: 'Bath',
    });
  });

  it('takes the foreign key for what is linked, where the relation is not loaded', () => {
    const body = { customer: { id: 1, name: 'Ann' } };
    expect(dataFor(NestedCustomerDto, body, { id: 1, customerId: 1 })).toEqual({
      customer: { update: { data: { name: 'Ann' } } },
    });
    expect(issuesOf(() => dataFor(NestedCustomerDto, body))).toEqual(['customer not_loaded']);
  });

  it.each([[{ street: 'Mid St' }], [{ id: 1, city: 'Bath' }], [null]])(
    'asks for the row that %j depends on',
    (shipping) => {
      expect(issuesOf(() => dataFor(OrderDto, { shipping }))).toEqual(['shipping not_loaded']);
    },
  );

  it('deletes a child that cannot exist alone', async () => {
    expect((await patch(OrderDto, { shipping: null })).shipping).toBeNull();
    expect(ids(await shop.prisma.shipping.findMany())).toEqual([2]);
  });

  it('keeps the shared column of a composite foreign key', async () => {
    const from = dtoWith(
      'worker',
      MapField(() => dtoWith('code', MapField()) as never),
    );
    const update = async (worker: object | null): Promise<Row> => {
      const existing = await shop.prisma.shift.findUnique({ where: { id: 1 } });
      const data = toPrismaUpdate(mapper, { worker }, shop.models.Shift, { from, existing });
      return shop.prisma.shift.update({ where: { id: 1 }, data });
    };
    expect(await update({ code: 'y' })).toEqual({ id: 1, tenant: 1, code: 'y' });
    expect(await update(null)).toEqual({ id: 1, tenant: 1, code: null });
    expect(
      issuesOf(() =>
        toPrismaUpdate(mapper, { worker: { code: 'y' } }, shop.models.Shift, { from }),
      ),
    ).toEqual(['worker not_loaded']);
  });

  it('refuses to clear a required relation', () => {
    const from = dtoWith('parent', MapFrom('order.id'));
    expect(
      issuesOf(() => toPrismaUpdate(mapper, { parent: null }, shop.models.Line, { from })),
    ).toEqual(['order.id required']);
  });
});

describe("the row's own key", () => {
  it('is never renumbered by a body', () => {
    const quiet = mapperWith(undefined, { ignoreWarnings: ['changed_key'] });
    const options = { from: CustomerDto };
    for (const existing of [undefined, { id: 1 }]) {
      const data = toPrismaUpdate(quiet, { id: 9, name: 'Ann' }, shop.models.Customer, {
        ...options,
        existing,
      });
      expect(data).toEqual({ name: 'Ann' });
    }
  });
});

describe('hooks', () => {
  const withHook = (hook: (order: Row) => unknown) =>
    mapperWith((maps) =>
      maps
        .from(OrderDto)
        .to<Row>(Order)
        .after((order) => void hook(order)),
    );

  it('stores what a hook writes, and asks for what it reads', () => {
    const options = { from: OrderDto };
    const writing = withHook((order) => (order.note = 'edited'));
    expect(toPrismaUpdate(writing, { ref: 'N' }, Order, options)).toEqual({
      ref: 'N',
      note: 'edited',
    });
    const reading = withHook((order) => (order.margin = (order.margin ?? 0) + order.lines.length));
    expect(issuesOf(() => toPrismaUpdate(reading, { ref: 'N' }, Order, options))).toEqual([
      'Order.margin not_loaded',
      'Order.lines not_loaded',
    ]);
    const existing = { id: 1, margin: 3, lines: [{ id: 1 }] };
    expect(toPrismaUpdate(reading, { ref: 'N' }, Order, { ...options, existing })).toEqual({
      ref: 'N',
      margin: 4,
    });
  });
});

describe('wrong calls', () => {
  it('names the mistake', () => {
    expect(issuesOf(() => toPrismaCreate(mapper, {}, OrderDto as never))).toEqual([
      'invalid_target',
    ]);
    expect(issuesOf(() => toPrismaUpdate(mapper, null, Order))).toEqual(['invalid_value']);
    expect(issuesOf(() => toPrismaCreate(mapper, [{}], Order))).toEqual(['invalid_value']);
    for (const existing of [null, [], shop.prisma.order.findFirst()])
      expect(issuesOf(() => toPrismaUpdate(mapper, {}, Order, { existing }))).toEqual([
        'invalid_option',
      ]);
  });
});
