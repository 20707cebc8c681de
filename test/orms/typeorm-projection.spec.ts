import fc from 'fast-check';
import {
  batch,
  expr,
  globalAliasPolicy,
  defaultPolicies,
  Json,
  MapField,
  MapFrom,
  type MapOptions,
  type Mapper,
  MapperConfigError,
  oneOf,
  recordOf,
  type Target,
} from 'nestjs-mapto/core';
import { toFindOptions } from 'nestjs-mapto/typeorm';
import { DataSource, EntitySchema, type FindManyOptions, type ObjectLiteral } from 'typeorm';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';
import {
  Address,
  BankPayment,
  CardPayment,
  Category,
  Customer,
  Line,
  LinePrice,
  openShop,
  Order,
  Payment,
  Review,
  type Shop,
} from './typeorm-shop.js';

let shop: Shop;
beforeAll(async () => (shop = await openShop()));
afterAll(() => shop.source.destroy());

const ALL_RELATIONS = new Map<Function, object>([
  [Order, { customer: true, lines: { product: true }, audit: { approver: true } }],
  [Category, { parent: { parent: { parent: true } } }],
  [Payment, { country: true }],
]);

/** Checks that projected rows map as full ones do, with and without paging. Gives the body and the SQL. */
async function projected(
  mapper: Mapper,
  entity: new () => ObjectLiteral,
  target: Target,
  options?: MapOptions,
) {
  const repository = shop.source.getRepository(entity);
  const map = (rows: unknown[]) => mapper.mapAsync(rows, [target], options);
  const order = entity === Category || entity === LinePrice ? undefined : ({ id: 'ASC' } as const);
  const pages: FindManyOptions[] = [{ skip: 1, take: 2, order }, { order }];
  let found = { body: [] as Record<string, unknown>[], sql: '' };
  for (const page of pages) {
    const full = await map(
      await repository.find({ relations: ALL_RELATIONS.get(entity), ...page }),
    );
    shop.sql.length = 0;
    const narrow = await map(
      await repository.find({ ...toFindOptions(mapper, repository, target, options), ...page }),
    );
    expect(narrow).toStrictEqual(full);
    found = { body: JSON.parse(JSON.stringify(narrow)), sql: shop.sql.join('\n') };
  }
  return found;
}

function optionsFor(mapper: Mapper, target: Target, options?: MapOptions) {
  return toFindOptions(mapper, shop.source.getRepository(Order), target, options);
}

class CustomerDto {
  @MapField() name: string;
}
class LineDto {
  @MapField() price: number;
  @MapField() productName: string;
}
class OrderDto {
  @MapField() id: number;
  @MapFrom('ref', 'legacy_ref') reference: string;
  @MapField() placedAt: Date;
  @MapField(() => CustomerDto) customer: CustomerDto | null;
  @MapField(() => [LineDto]) lines: LineDto[];
  @MapField({ groups: ['staff'] }) margin?: number;
}
class ValueDto {
  @MapField() value: string;
}

describe('toFindOptions', () => {
  it('reads only the declared columns, and the keys', async () => {
    const mapper = mapperWith();
    expect(optionsFor(mapper, OrderDto)).toEqual({
      select: {
        id: true,
        ref: true,
        legacy_ref: true,
        placed_at: true,
        customer: { id: true, name: true },
        lines: { id: true, price: true, product: { id: true, name: true } },
      },
      relations: { customer: true, lines: { product: true } },
      loadEagerRelations: false,
    });
    const { body, sql } = await projected(mapper, Order, OrderDto);
    expect(body.slice(1, 3)).toEqual([
      {
        id: 2,
        reference: 'L2',
        placedAt: '2024-01-02T00:00:00.000Z',
        customer: { name: 'Bo' },
        lines: [
          { price: 9, productName: 'Pen' },
          { price: 2, productName: 'Pad' },
        ],
      },
      { id: 3, reference: 'R3', placedAt: '2024-01-03T00:00:00.000Z', customer: null, lines: [] },
    ]);
    expect(sql).toMatch(/"legacy_ref"/);
    expect(sql).not.toMatch(/notes|margin|meta|passwordHash|cost|supplier|country|warehouse/);
  });

  it('follows a path through a list', async () => {
    class NamesDto {
      @MapFrom('lines.id') @MapField(() => [Number]) lineIds: number[];
      @MapFrom('lines.product.name') @MapField(() => [String]) products: string[];
    }
    const { body, sql } = await projected(mapperWith(), Order, NamesDto);
    expect(body.slice(1, 3)).toEqual([
      { lineIds: [3, 4], products: ['Pen', 'Pad'] },
      { lineIds: [], products: [] },
    ]);
    expect(sql).not.toMatch(/price|cost|supplier/);
  });

  it('serves findOne and the query strategy', async () => {
    const mapper = mapperWith();
    const orders = shop.source.getRepository(Order);
    const { body } = await projected(mapper, Order, OrderDto);
    const options = toFindOptions(mapper, orders, [OrderDto]);
    const one = await orders.findOne({
      ...options,
      where: { customer: { nickname: 'ada' } },
      order: { id: 'ASC' },
    });
    const queried = await orders.find({ ...options, relationLoadStrategy: 'query' });
    expect(mapper.toPlain(one, OrderDto)).toEqual(body[0]);
    expect(mapper.toPlain(queried, [OrderDto])).toEqual(body);
  });

  it('pages by a column that the DTO lacks once that is added to the select', async () => {
    const mapper = mapperWith();
    const { select, ...rest } = optionsFor(mapper, OrderDto);
    const rows = await shop.source
      .getRepository(Order)
      .find({ ...rest, select: { ...select, margin: true }, order: { margin: 'DESC' }, take: 2 });
    expect(rows.map(({ id }) => id)).toEqual([4, 3]);
  });

  it('follows groups, pick and omit', async () => {
    const mapper = mapperWith();
    expect((await projected(mapper, Order, OrderDto, { groups: ['staff'] })).body[0].margin).toBe(
      10,
    );
    const picked = await projected(mapper, Order, OrderDto, { pick: ['lines.price', 'margin'] });
    expect(picked.body[0]).toEqual({ lines: [{ price: 5 }, { price: 7 }] });
    expect(picked.sql).not.toMatch(/margin|"product"|"customer"|legacy_ref/);
    const omitted = await projected(mapper, Order, OrderDto, { omit: ['lines'] });
    expect(omitted.sql).not.toMatch(/"line"/);
  });

  it('maps as a full row does for any pick, omit and groups', async () => {
    const mapper = mapperWith();
    const paths = fc.option(
      fc.subarray([
        'id',
        'reference',
        'placedAt',
        'margin',
        'customer',
        'customer.name',
        'lines',
        'lines.price',
        'lines.productName',
      ]),
      { nil: undefined },
    );
    const options = fc.record({ pick: paths, omit: paths, groups: fc.subarray(['staff']) });
    await fc.assert(
      fc.asyncProperty(options, async (chosen) => {
        expect((await projected(mapper, Order, OrderDto, chosen)).body).toHaveLength(4);
      }),
      { numRuns: 50 },
    );
  });

  it('does not narrow a DTO whose getter may read any field', async () => {
    class LabelDto {
      @MapField() id: number;
      @MapField() notes: string;
      @MapField() get label(): string {
        return `${this.id} ${this.notes}`;
      }
    }
    const mapper = mapperWith();
    const rows = await shop.source
      .getRepository(Order)
      .find(optionsFor(mapper, LabelDto, { pick: ['label'] }));
    expect(mapper.toPlain(rows[0], LabelDto, { pick: ['label'] })).toEqual({ label: '1 private' });
  });

  it('uses the mapping that mapId and from choose', async () => {
    class Archived extends Order {}
    const mapper = mapperWith((maps) => {
      maps.from(Order).to(ValueDto).field('value', 'ref');
      maps.from(Order).to(ValueDto, { mapId: 'notes' }).field('value', 'notes');
      maps.from(Archived).to(ValueDto).field('value', 'legacy_ref');
    });
    expect(optionsFor(mapper, ValueDto)).toEqual({
      select: { id: true, ref: true },
      relations: {},
    });
    expect((await projected(mapper, Order, ValueDto, { mapId: 'notes' })).body[0]).toEqual({
      value: 'private',
    });
    expect((await projected(mapper, Order, ValueDto, { from: Archived })).body[0]).toEqual({
      value: 'L1',
    });
  });

  it('gives a new object each time, and sees profiles registered later', () => {
    const mapper = mapperWith();
    optionsFor(mapper, ValueDto).select.notes = true;
    expect(optionsFor(mapper, ValueDto).select).toEqual({ id: true });
    mapper.register({
      configure: (maps) => void maps.from(Order).to(ValueDto).field('value', 'ref'),
    });
    expect(optionsFor(mapper, ValueDto).select).toEqual({ id: true, ref: true });
  });

  it('takes an EntitySchema with no class and a composite key', async () => {
    const Seat = new EntitySchema<{ row: number; seat: number; name: string; secret: string }>({
      name: 'seat',
      columns: {
        row: { type: Number, primary: true },
        seat: { type: Number, primary: true },
        name: { type: String },
        secret: { type: String },
      },
    });
    const source = await new DataSource({
      type: 'sqljs',
      entities: [Seat],
      synchronize: true,
    }).initialize();
    const seats = source.getRepository(Seat);
    await seats.insert({ row: 1, seat: 2, name: 'Ada', secret: 'x' });
    const rows = await seats.find(toFindOptions(mapperWith(), seats, CustomerDto));
    await source.destroy();
    expect(rows).toEqual([{ row: 1, seat: 2, name: 'Ada' }]);
  });
});

describe('what a field reads', () => {
  it.each([
    ['customer.address.geo.lat', ['59.9', null, null, '59.9'], /addressCity|GeoLng/],
    ['meta.box.colour', ['red', undefined, undefined, undefined], /notes/],
    ['lines[1].product.name', ['Pad', 'Pad', undefined, undefined], /price/],
    ['lines.length', ['2', '2', '0', '0'], /price/],
    ['notes.length', ['7', '7', '7', '7'], /margin/],
    ['customer.country.label', ['Norway', null, null, 'Norway'], /passwordHash/],
    ['audit.approver.name', ['Ada', null, null, null], /passwordHash|Reason/],
    ['audit.approver.country.label', ['Norway', null, null, null], /passwordHash|Reason/],
    ['warehouse.name', ['North', null, null, null], /doorCode/],
    ['tags[0].label', ['rush', undefined, undefined, undefined], /notes/],
    ['size', ['2', '2', '0', '0'], /notes/],
    ['buyerKey', ['1', '2', null, '1'], /notes|JOIN/],
    ['customer.apiKey', [undefined, undefined, null, undefined], /apiKey/],
  ])('the path %s', async (path, values, unread) => {
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(ValueDto)
        .field('value', path as 'ref'),
    );
    const { body, sql } = await projected(mapper, Order, ValueDto);
    expect(body.map(({ value }) => value)).toEqual(values);
    expect(sql).not.toMatch(unread);
    expect(shop.sql).toHaveLength(1);
  });

  it('the paths of an expression', async () => {
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(ValueDto)
        .field('value', expr("concat(legacy_ref, customer.concat(name, nickname), ['s'])")),
    );
    const { body, sql } = await projected(mapper, Order, ValueDto);
    expect(body[0]).toEqual({ value: 'L1 Adaada' });
    expect(sql).not.toMatch(/notes|passwordHash/);
  });

  it('what the policies find: other cases, flattened names and global aliases', async () => {
    class FlatDto {
      @MapField() NOTES: string;
      @MapField() legacyRef: string;
      @MapField() customerAddressCity: string;
      @MapFrom('CUSTOMER.NickName') nick: string;
      @MapField() profit: number;
      @MapField() customerShoeSize: number;
    }
    const mapper = mapperWith(undefined, {
      policies: [...defaultPolicies, globalAliasPolicy({ profit: 'margin' })],
    });
    const { body, sql } = await projected(mapper, Order, FlatDto);
    expect(body[0]).toEqual({
      NOTES: 'private',
      legacyRef: 'L1',
      customerAddressCity: 'Oslo',
      nick: 'ada',
      profit: 10,
    });
    expect(sql).not.toMatch(/Street|"ref"|"name"/);
  });

  it('the name as well as the aliases only under fallThrough', async () => {
    class NameDto {
      @MapFrom('nickname') name: string;
    }
    expect((await projected(mapperWith(), Customer, NameDto)).sql).not.toMatch(/"name"/);
    const { body } = await projected(
      mapperWith(undefined, { fallThrough: true }),
      Customer,
      NameDto,
    );
    expect(body).toEqual([{ name: 'ada' }, { name: 'Bo' }]);
  });

  it('never a hidden or a `select: false` column', async () => {
    class LeakyDto {
      @MapField() name: string;
      @MapField({ needs: ['apiKey'] }) apiKey: string;
      @MapField() passwordHash: string;
    }
    const mapper = mapperWith((maps) =>
      maps.from(Customer).to(LeakyDto).ignoreSource('passwordHash'),
    );
    const { body, sql } = await projected(mapper, Customer, LeakyDto);
    expect(body[0]).toEqual({ name: 'Ada' });
    expect(sql).not.toMatch(/apiKey|passwordHash/);
  });

  it("the row itself through '.', and a Json column through a DTO or whole", async () => {
    class GiftDto {
      @MapField() gift: boolean;
    }
    class CodesDto {
      @MapField() legacyRef: string;
    }
    class WrapperDto {
      @MapFrom('.') @MapField(() => CodesDto) codes: CodesDto;
      @MapField(() => GiftDto) meta: GiftDto;
      @MapFrom('meta') @MapField(() => Json) raw: unknown;
    }
    const { body, sql } = await projected(mapperWith(), Order, WrapperDto);
    expect(body[1]).toEqual({
      codes: { legacyRef: 'L2' },
      meta: { gift: false },
      raw: { gift: false },
    });
    expect(sql).not.toMatch(/notes/);
  });

  it('keeps a relation or an embedded object whose selected columns are all null', async () => {
    class CityDto {
      @MapField() city: string;
    }
    class NickDto {
      @MapField() nickname: string;
      @MapField(() => CityDto) address: CityDto;
    }
    class BuyerDto {
      @MapField(() => NickDto) customer: NickDto;
    }
    const { body } = await projected(mapperWith(), Order, BuyerDto);
    expect(body.slice(1, 3)).toEqual([
      { customer: { nickname: null, address: { city: null } } },
      { customer: null },
    ]);
    const emptied = await projected(mapperWith(), Order, BuyerDto, {
      omit: ['customer.address.city'],
    });
    expect(emptied.body[0]).toEqual({ customer: { nickname: 'ada', address: {} } });
  });

  it('an embedded object whole where a converter or a dictionary takes it', async () => {
    class PlaceDto {
      @MapField(() => String) address: string;
      @MapFrom('address.geo') @MapField(() => recordOf(Number)) geo: Record<string, number>;
    }
    const mapper = mapperWith((maps) =>
      maps.converter(Address, String, ({ street, city }) => `${street}, ${city}`),
    );
    const { body, sql } = await projected(mapper, Customer, PlaceDto);
    expect(body[0]).toEqual({ address: 'Kai 1, Oslo', geo: { lat: 59.9, lng: 10.7 } });
    expect(sql).not.toMatch(/passwordHash/);
  });

  it('all columns of a view, or of an entity with an @AfterLoad listener', async () => {
    class PriceOwnerDto {
      @MapField() orderId: number;
    }
    class TitleDto {
      @MapField() title: string;
    }
    class ExcerptDto {
      @MapField() excerpt: string;
    }
    expect((await projected(mapperWith(), LinePrice, PriceOwnerDto)).body).toHaveLength(4);
    expect((await projected(mapperWith(), Review, TitleDto)).body).toEqual([{ title: 'Pen' }]);
    const reviews = shop.source.getRepository(Review);
    expect(issuesOf(() => toFindOptions(mapperWith(), reviews, ExcerptDto))).toEqual([
      'ExcerptDto.excerpt missing_needs',
    ]);
    const told = mapperWith((maps) =>
      maps
        .from(Review)
        .to(ExcerptDto)
        .field('excerpt', { needs: ['body'] }),
    );
    expect((await projected(told, Review, ExcerptDto)).body).toEqual([{ excerpt: 'Fine' }]);
  });
});

describe('unions and subtypes', () => {
  class PaymentDto {
    @MapField() amount: number;
  }
  class CardDto extends PaymentDto {
    @MapField() lastDigits: string;
  }
  class BankDto extends PaymentDto {
    @MapField() countryLabel: string;
  }
  const BODY = [
    { amount: 5, lastDigits: '4242' },
    { amount: 7, countryLabel: 'Norway' },
  ];

  it('reads the tag and the fields of every option', async () => {
    const { body, sql } = await projected(
      mapperWith(),
      Payment,
      oneOf('method', { card: CardDto, bank: BankDto }),
    );
    expect(body).toEqual(BODY);
    expect(sql).not.toMatch(/cardToken|iban/);
  });

  it('reads the discriminator and the fields of every subtype', async () => {
    const mapper = mapperWith((maps) =>
      maps.from(Payment).to(PaymentDto).subtype(CardPayment, CardDto).subtype(BankPayment, BankDto),
    );
    const { body, sql } = await projected(mapper, Payment, PaymentDto);
    expect(body).toEqual(BODY);
    expect(sql).not.toMatch(/cardToken|iban|method/);
  });
});

describe('needs', () => {
  class SummaryDto {
    @MapField() total: number;
    @MapField() legacyRef: string;
    @MapField() rating: number;
    @MapField() count: number;
    @MapField(() => String) customer: string;
  }
  const configure = (needs: (...paths: string[]) => { needs?: string[] }) =>
    mapperWith((maps) =>
      maps
        .from(Order)
        .to(SummaryDto)
        .field('total', needs('lines.price'))
        .field('legacyRef', { when: (order) => order.margin > 10, ...needs('margin') })
        .field(
          'rating',
          batch(
            (order: Order) => order.ref,
            (refs) => refs.map((ref) => String(ref).length),
          ),
          needs('ref'),
        )
        .field(
          'count',
          (order) => order.lines.filter(({ cost }) => cost > 1).length,
          needs('lines.cost'),
        )
        .field('customer', { convert: ({ name }: Customer) => name, ...needs('customer.name') })
        .before((order) => order.meta.gift, needs('meta'))
        .after((dto, order) => (dto.count += order.placed_at.getUTCDate()), needs('placed_at')),
    );

  it('loads what getters, functions, batches, `when`, converters and hooks list', async () => {
    const { body, sql } = await projected(
      configure((...needs) => ({ needs })),
      Order,
      SummaryDto,
    );
    expect(body.slice(0, 2)).toEqual([
      { total: 12, rating: 2, count: 2, customer: 'Ada' },
      { total: 11, legacyRef: 'L2', rating: null, count: 3, customer: 'Bo' },
    ]);
    expect(sql).not.toMatch(/notes|passwordHash/);
  });

  it('names every field and hook that does not say what it reads', () => {
    const error = errorOf(() =>
      optionsFor(
        configure(() => ({})),
        SummaryDto,
      ),
    );
    expect(error).toBeInstanceOf(MapperConfigError);
    expect(new Set(error.issues.map(({ code }) => code))).toEqual(new Set(['missing_needs']));
    expect(
      error.issues.map(({ path, message }) => `${path}: ${/what (.*) reads/.exec(message)?.[1]}`),
    ).toEqual([
      'SummaryDto: its before() hook',
      'SummaryDto: its after() hook',
      'SummaryDto.total: Order.total, which is not stored,',
      'SummaryDto.legacyRef: its `when`',
      'SummaryDto.rating: its batch rule',
      'SummaryDto.count: its function rule',
      'SummaryDto.customer: the function that converts it',
    ]);
  });

  it('asks nothing of a field that is left out, or of a hook that takes no source', () => {
    const mapper = mapperWith((maps) => {
      maps
        .from(Order)
        .to(OrderDto)
        .field('reference', (order) => order.notes);
      maps
        .from(Order)
        .to(ValueDto)
        .field('value', 'ref')
        .after((dto) => dto.value.trim());
    });
    expect(optionsFor(mapper, OrderDto, { pick: ['id'] }).select).toEqual({ id: true });
    expect(optionsFor(mapper, ValueDto).select).toEqual({ id: true, ref: true });
  });

  it('takes a relation that it names whole, with its eager relations', async () => {
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(ValueDto)
        .field('value', ({ customer }) => `${customer?.address.city} ${customer?.country?.label}`, {
          needs: ['customer'],
        }),
    );
    const { body, sql } = await projected(mapper, Order, ValueDto);
    expect(body[0]).toEqual({ value: 'Oslo Norway' });
    expect(sql).not.toMatch(/apiKey|notes/);
  });

  it('also loads what the target reads of entities that a function hands on', async () => {
    const dear = (lines: Line[]) => lines.filter(({ cost }) => cost > 1);
    const options = { needs: ['lines.cost'] };
    const byRule = mapperWith((maps) =>
      maps
        .from(Order)
        .to(OrderDto)
        .field('lines', (order) => dear(order.lines) as never, options),
    );
    const byConvert = mapperWith((maps) =>
      maps
        .from(Order)
        .to(OrderDto)
        .field('lines', { convert: dear, ...options }),
    );
    for (const mapper of [byRule, byConvert])
      expect((await projected(mapper, Order, OrderDto)).body[0].lines).toEqual([
        { price: 7, productName: 'Pad' },
      ]);
  });

  it('refuses a path that is not stored, and suggests the nearest', () => {
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(ValueDto)
        .field('value', () => '', { needs: ['lines.prise', 'total'] }),
    );
    expect(issuesOf(() => optionsFor(mapper, ValueDto))).toEqual([
      'ValueDto.value unknown_name',
      'ValueDto.value unknown_name',
    ]);
    expect(errorOf(() => optionsFor(mapper, ValueDto)).message).toMatch(
      /Line stores no 'prise'.*'price'/,
    );
  });
});

describe('a recursive DTO', () => {
  class CategoryDto {
    @MapField() name: string;
    @MapField(() => CategoryDto) parent: CategoryDto | null;
  }

  it('is refused, with the field and the mend', () => {
    const ask = () =>
      toFindOptions(mapperWith(), shop.source.getRepository(Category), CategoryDto, {
        pick: ['parent'],
      });
    expect(issuesOf(ask)).toEqual(['CategoryDto.parent cycle']);
    expect(errorOf(ask).message).toMatch(/`pick` or `omit`/);
  });

  it.each([{ pick: ['name', 'parent.name'] }, { omit: ['parent.parent'] }])(
    'is bounded by %j',
    async (options) => {
      const { body } = await projected(mapperWith(), Category, CategoryDto, options);
      expect(body).toEqual([
        { name: 'Pens', parent: { name: 'Office' } },
        { name: 'Office', parent: { name: 'All' } },
        { name: 'All', parent: null },
      ]);
    },
  );
});

describe('bad arguments', () => {
  it.each([
    [OrderDto, { pick: ['nothing'] }, 'unknown_name'],
    [OrderDto, { mapId: 'nothing' }, 'unknown_name'],
    [OrderDto, { group: ['staff'] }, 'invalid_option'],
    [String, {}, 'invalid_target'],
  ])('%p with %j gives %s', (target, options, code) => {
    expect(issuesOf(() => optionsFor(mapperWith(), target, options as MapOptions))).toEqual([code]);
  });

  it('an entity class in place of its repository', () => {
    expect(errorOf(() => toFindOptions(mapperWith(), Order as never, OrderDto)).message).toMatch(
      /a TypeORM repository/,
    );
  });
});
