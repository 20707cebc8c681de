import { MapField, MapFrom } from 'nestjs-mapto/core';
import { issuesOf, make, mapperWith } from '../support/mapping.js';
import { Customer, Line, openShop, Order, type Shop } from './typeorm-shop.js';

let shop: Shop;
beforeEach(async () => (shop = await openShop()));
afterEach(() => shop.source.destroy());

const mapper = mapperWith();

async function loadOrder(id: number): Promise<Order> {
  const relations = { customer: true, lines: true };
  const order = await shop.source.manager.findOneOrFail(Order, { where: { id }, relations });
  shop.sql.length = 0;
  return order;
}

describe('TypeORM entities as sources', () => {
  class WarehouseDto {
    @MapField() name: string;
  }
  class ShippedDto {
    @MapField() id: number;
    @MapField(() => WarehouseDto) warehouse: WarehouseDto | null;
  }

  it('awaits a declared lazy relation, and never touches an undeclared one', async () => {
    const orders = [await loadOrder(1), await loadOrder(2)];
    expect(await mapper.mapAsync(orders, [ShippedDto])).toEqual([
      { id: 1, warehouse: { name: 'North' } },
      { id: 2, warehouse: null },
    ]);
    expect(shop.sql).toEqual([
      expect.stringMatching(/FROM "warehouse"/),
      expect.stringMatching(/FROM "warehouse"/),
    ]);
  });

  it('runs no query while it searches for a name, or for a field that is left out', async () => {
    class LooseDto {
      @MapField() placedAt: Date;
      @MapField() unheardOf: string;
      @MapField(() => WarehouseDto, { groups: ['staff'] }) warehouse: WarehouseDto;
    }
    expect(await mapper.mapAsync(await loadOrder(1), LooseDto)).toEqual({
      placedAt: new Date('2024-01-01'),
    });
    expect(shop.sql).toEqual([]);
  });

  it('names a lazy relation that a synchronous call meets', async () => {
    const order = await loadOrder(1);
    expect(issuesOf(() => mapper.map(order, ShippedDto))).toEqual(['warehouse async_value']);
    await order.warehouse;
  });

  it('reads embedded columns, nested and flattened', async () => {
    class CityDto {
      @MapField() city: string;
    }
    class PlacedDto {
      @MapField(() => CityDto, { nullIfEmpty: true }) address: CityDto | null;
      @MapField() addressGeoLat: number;
    }
    expect(mapper.toPlain(await shop.source.manager.find(Customer), [PlacedDto])).toEqual([
      { address: { city: 'Oslo' }, addressGeoLat: 59.9 },
      { address: null, addressGeoLat: null },
    ]);
  });

  it('reads raw rows by their snake-case aliases, and converts their values', async () => {
    class RowDto {
      @MapFrom('o_id') id: string;
      @MapFrom('o_placed_at') placedAt: Date;
      @MapField() customerName: string;
      @MapField() isLarge: boolean;
    }
    const rows = await shop.source
      .createQueryBuilder(Order, 'o')
      .leftJoin('o.customer', 'customer')
      .select(['o.id', 'o.placed_at', 'customer.name'])
      .addSelect('o.margin > 20', 'is_large')
      .where('o.id IN (2, 3)')
      .getRawMany();
    expect(mapper.toPlain(rows, [RowDto])).toEqual([
      { id: '2', placedAt: '2024-01-02T00:00:00.000Z', customerName: 'Bo', isLarge: false },
      { id: '3', placedAt: '2024-01-03T00:00:00.000Z', customerName: null, isLarge: true },
    ]);
  });
});

describe('mapInto on TypeORM entities', () => {
  class LineUpdateDto {
    @MapField() id: number;
    @MapField() price: number;
  }
  class OrderUpdateDto {
    @MapField() notes?: string;
    @MapFrom('customer.id') @MapField(() => Number) customerId?: number | null;
    @MapField(() => [LineUpdateDto], { collection: { key: 'id' } }) lines?: LineUpdateDto[];
  }
  const update = async (values: OrderUpdateDto) => {
    await shop.source.manager.save(
      mapper.mapInto(make(OrderUpdateDto, values), await loadOrder(1), { from: OrderUpdateDto }),
    );
    return shop.sql.filter((query) => /^(UPDATE|INSERT|DELETE)/.test(query));
  };

  it('points the order at another customer, and changes neither, though the save cascades', async () => {
    const customers = () => shop.source.query('SELECT * FROM customer');
    const before = await customers();
    expect(await update({ customerId: 2 })).toEqual([
      expect.stringMatching(/^UPDATE "orders" SET "customerId"/),
    ]);
    expect(await customers()).toEqual(before);
    expect((await loadOrder(1)).customer?.name).toBe('Bo');
  });

  it('clears the relation for a null id, and writes nothing for the same id', async () => {
    expect(await update({ customerId: 1 })).toEqual([]);
    await update({ customerId: null, notes: 'walk-in' });
    expect(await loadOrder(1)).toMatchObject({ customer: null, notes: 'walk-in', ref: 'R1' });
  });

  it('updates a child by its key and leaves the others', async () => {
    expect(await update({ lines: [{ id: 2, price: 70 }] })).toEqual([
      expect.stringMatching(/^UPDATE "line" SET "price"/),
    ]);
    const { lines } = await loadOrder(1);
    expect(lines).toEqual([
      make(Line, { id: 1, price: 5, cost: 1 }),
      make(Line, { id: 2, price: 70, cost: 2 }),
    ]);
  });
});
