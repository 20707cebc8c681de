import {
  Collection,
  Entity,
  ManyToMany,
  ManyToOne,
  MikroORM,
  OneToMany,
  PrimaryKey,
  Property,
  type Ref,
  type Rel,
} from '@mikro-orm/libsql';
import { MapField, MapFrom } from 'nestjs-mapto/core';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';

@Entity()
class Customer {
  @PrimaryKey() id: number;
  @Property() name: string;
  @Property() passwordHash: string;
}

@Entity()
class Line {
  @PrimaryKey() id: number;
  @Property() price: number;
  @Property({ default: 0 }) cost: number;
  @ManyToOne(() => Order) order: Rel<Order>;
}

@Entity()
class Country {
  @PrimaryKey() code: string;
  @Property() name: string;
}

@Entity({ tableName: 'orders' })
class Order {
  @PrimaryKey() id: number;
  @Property() notes: string;
  @ManyToOne(() => Customer, { ref: true, nullable: true }) customer: Ref<Customer> | null;
  @ManyToOne(() => Customer, { nullable: true }) approver: Customer | null;
  @ManyToOne(() => Country, { nullable: true }) country: Country | null;
  @ManyToOne(() => Country, { nullable: true }) origin: Country;
  @ManyToMany(() => Country) stops = new Collection<Country>(this);
  @OneToMany(() => Line, (line) => line.order, { orphanRemoval: true })
  lines = new Collection<Line>(this);
}

const sql: string[] = [];
let orm: MikroORM;

beforeEach(async () => {
  orm = await MikroORM.init({
    dbName: ':memory:',
    entities: [Customer, Country, Line, Order],
    debug: ['query'],
    colors: false,
    logger: (line) => sql.push(line),
  });
  await orm.schema.createSchema();
  const em = orm.em.fork();
  await em.insertMany(Customer, [
    { id: 1, name: 'Ada', passwordHash: 'hash' },
    { id: 2, name: 'Bo', passwordHash: 'hash' },
  ]);
  await em.insertMany(Order, [
    { id: 1, notes: 'first', customer: 1, approver: 2 },
    { id: 2, notes: 'second', customer: null, approver: null },
  ]);
  await em.insertMany(Line, [
    { id: 1, price: 5, cost: 1, order: 1 },
    { id: 2, price: 7, cost: 2, order: 1 },
  ]);
});
afterEach(() => orm.close());

async function load(id: number, ...populate: ('customer' | 'approver' | 'lines')[]) {
  const em = orm.em.fork();
  const order: Order = await em.findOneOrFail(Order, id, { populate });
  sql.length = 0;
  return { em, order };
}

class CustomerDto {
  @MapField() id: number;
  @MapField() name: string;
}
class LineDto {
  @MapField() id: number;
  @MapField() price: number;
}
class OrderDto {
  @MapField(() => CustomerDto) customer: CustomerDto | null;
  @MapField() customerName: string;
  @MapField(() => [LineDto]) lines: LineDto[];
}

const mapper = mapperWith();

describe('MikroORM entities as sources', () => {
  it('reads loaded references and collections', async () => {
    const orders = [
      (await load(1, 'customer', 'lines')).order,
      (await load(2, 'customer', 'lines')).order,
    ];
    expect(mapper.toPlain(orders, [OrderDto])).toEqual([
      {
        customer: { id: 1, name: 'Ada' },
        customerName: 'Ada',
        lines: [
          { id: 1, price: 5 },
          { id: 2, price: 7 },
        ],
      },
      { customer: null, customerName: null, lines: [] },
    ]);
  });

  it('reads a collection by index and by length, or as the source itself', async () => {
    class FirstDto {
      @MapFrom('lines[0].price') first: number;
      @MapFrom('lines.length') count: number;
    }
    const { order } = await load(1, 'lines');
    expect(mapper.map(order, FirstDto)).toEqual({ first: 5, count: 2 });
    expect(mapper.map(order.lines, [LineDto])).toHaveLength(2);
  });

  it('does not pass an unloaded collection off as empty', async () => {
    class CountDto {
      @MapFrom('lines.length') count: number;
      @MapFrom('lines[0].price') first: number;
    }
    const { order } = await load(1, 'customer');
    expect(issuesOf(() => mapper.toPlain(order, OrderDto))).toEqual(['lines not_loaded']);
    expect(errorOf(() => mapper.toPlain(order, OrderDto)).message).toMatch(/populate/);
    expect(issuesOf(() => mapper.map(order, CountDto))).toEqual([
      'count not_loaded',
      'first not_loaded',
    ]);
    expect(mapper.toPlain(order, OrderDto, { omit: ['lines'] }).customerName).toBe('Ada');
  });

  it('gives the id of an unloaded reference, wrapped or not, with no query', async () => {
    class IdsDto {
      @MapField() customerId: number;
      @MapFrom('approver.id') approvedBy: number;
      @MapField(() => CustomerDto) customer: CustomerDto;
      @MapField(() => CustomerDto) approver: CustomerDto;
    }
    const { order } = await load(1);
    expect(await mapper.mapAsync(order, IdsDto)).toEqual({
      customerId: 1,
      approvedBy: 2,
      customer: { id: 1 },
      approver: { id: 2 },
    });
    expect(sql).toEqual([]);
    await order.customer?.load();
    expect(sql).toHaveLength(1);
  });

  it('refuses a reference or a collection in a field with no target', async () => {
    class VagueDto {
      @MapField() customer: unknown;
      @MapField() lines: unknown;
    }
    const { order } = await load(1, 'customer', 'lines');
    expect(issuesOf(() => mapper.toPlain(order, VagueDto))).toEqual([
      'customer no_target',
      'lines no_target',
    ]);
  });
});

describe('mapInto on MikroORM entities', () => {
  class NameDto {
    @MapField() name: string;
  }
  class UpdateDto {
    @MapField() notes?: string;
    @MapField(() => NameDto) customer?: NameDto;
    @MapField(() => [LineDto], { collection: { key: 'id', removeOrphans: true } })
    lines?: LineDto[];
  }
  const from = UpdateDto;

  it('updates scalars, and the entity behind a reference', async () => {
    const { em, order } = await load(1, 'customer');
    mapper.mapInto({ notes: 'changed', customer: { name: 'Ida', passwordHash: 'x' } }, order, {
      from,
    });
    await em.flush();
    const saved = (await load(1, 'customer')).order;
    expect([saved.notes, saved.customer?.unwrap()]).toMatchObject([
      'changed',
      { name: 'Ida', passwordHash: 'hash' },
    ]);
  });

  it('keeps the collection, and updates, adds and removes its items', async () => {
    const typed = mapperWith((maps) =>
      maps
        .from(UpdateDto)
        .to(Order)
        .field('lines', { type: () => [Line] }),
    );
    const { em, order } = await load(1, 'lines');
    const { lines } = order;
    typed.mapInto(
      {
        lines: [
          { id: 2, price: 70 },
          { id: 3, price: 9 },
        ],
      },
      order,
      { from },
    );
    expect(order.lines).toBe(lines);
    await em.flush();
    expect(await em.execute('select id, price, cost, order_id from line')).toEqual([
      { id: 2, price: 70, cost: 2, order_id: 1 },
      { id: 3, price: 9, cost: 0, order_id: 1 },
    ]);
  });

  it('updates the items that are there with no profile', async () => {
    const { em, order } = await load(1, 'lines');
    mapper.mapInto({ lines: [{ id: 2, price: 70 }] }, order, { from });
    await em.flush();
    expect(await em.execute('select id, price, cost from line')).toEqual([
      { id: 2, price: 70, cost: 2 },
    ]);
  });

  it('points a relation at another row by its id, and changes neither row', async () => {
    class MoveDto {
      @MapFrom('customer.id') customerId: number;
      @MapFrom('approver.id') approverId: number;
    }
    const { em, order } = await load(1, 'customer', 'approver');
    mapper.mapInto({ customerId: 2, approverId: 1 }, order, { from: MoveDto });
    await em.flush();
    expect(await em.execute('select customer_id, approver_id from orders where id = 1')).toEqual([
      { customer_id: 2, approver_id: 1 },
    ]);
    expect(await em.execute('select id, name from customer')).toEqual([
      { id: 1, name: 'Ada' },
      { id: 2, name: 'Bo' },
    ]);
  });

  it.each(['nested', 'flat'])(
    'takes a %s natural key for another row, and changes neither row',
    async (shape) => {
      class CodeDto {
        @MapField() code: string;
      }
      class MoveDto {
        @MapField(() => CodeDto) country: CodeDto;
      }
      class FlatDto {
        @MapFrom('country.code') countryCode: string;
      }
      const countries = [
        { code: 'DE', name: 'Germany' },
        { code: 'FR', name: 'France' },
      ];
      const em = orm.em.fork();
      await em.insertMany(Country, countries);
      await em.nativeUpdate(Order, 1, { country: 'DE' });
      const order = await em.findOneOrFail(Order, 1, { populate: ['country'] });
      const body = { country: { code: 'FR' }, countryCode: 'FR' };
      mapper.mapInto(body, order, { from: shape === 'flat' ? FlatDto : MoveDto });
      await em.flush();
      expect(await em.execute('select country_code from orders where id = 1')).toEqual([
        { country_code: 'FR' },
      ]);
      expect(await em.execute('select code, name from country order by code')).toEqual(countries);
    },
  );

  describe('a row that only its key names', () => {
    class CodeDto {
      @MapField() code: string;
    }
    class NestedDto {
      @MapField(() => CodeDto) origin?: CodeDto;
      @MapField(() => [CodeDto]) stops?: CodeDto[];
    }
    class FlatDto {
      @MapFrom('origin.code') from?: string;
      @MapFrom('stops.code') @MapField(() => [String]) via?: string[];
    }
    class AddingDto extends FlatDto {
      @MapFrom('stops.code')
      @MapField(() => [String], { collection: 'union' })
      declare via?: string[];
    }

    it.each([
      [NestedDto, ['FR']],
      [FlatDto, ['FR']],
      [AddingDto, ['DE', 'FR']],
    ])('is referred to and not inserted, through %p', async (type, stops) => {
      const em = orm.em.fork();
      await em.execute(
        "insert into country (code, name) values ('DE', 'Germany'), ('FR', 'France')",
      );
      await em.execute("insert into orders_stops (order_id, country_code) values (1, 'DE')");
      const order = await em.findOneOrFail(Order, 1, { populate: ['stops'] });
      const body = { origin: { code: 'FR' }, stops: [{ code: 'FR' }], from: 'FR', via: ['FR'] };
      mapper.mapInto(body, order, { from: type });
      await em.flush();
      const column = async (query: string) => (await em.execute(query)).flatMap(Object.values);
      expect(await column('select origin_code from orders where id = 1')).toEqual(['FR']);
      expect(await column('select country_code from orders_stops order by 1')).toEqual(stops);
      expect(await column('select name from country order by code')).toEqual(['Germany', 'France']);
    });
  });

  it('refuses to update an unloaded collection, and changes nothing', async () => {
    const { order } = await load(1);
    expect(
      issuesOf(() => mapper.mapInto({ notes: 'changed', lines: [] }, order, { from })),
    ).toEqual(['lines not_loaded']);
    expect(order.notes).toBe('first');
  });
});
