import { Json, MapField, MapFrom, recordOf } from 'nestjs-mapto/core';
import { DataTypes, Model, Sequelize } from 'sequelize';
import { issuesOf, mapperWith } from '../support/mapping.js';

// Models are built as a query builds them. Nothing connects, so the dialect needs no driver.
const sequelize = new Sequelize({
  dialect: 'sqlite',
  dialectModule: {},
  define: { timestamps: false },
});

class Customer extends Model {}
class Line extends Model {}
class Order extends Model {
  declare customer?: Customer;
}
Customer.init({ name: DataTypes.STRING, passwordHash: DataTypes.STRING }, { sequelize });
Line.init({ price: DataTypes.DECIMAL, cost: DataTypes.INTEGER }, { sequelize });
Order.init(
  {
    ref_code: DataTypes.STRING,
    placedAt: DataTypes.DATE,
    notes: DataTypes.STRING,
    meta: DataTypes.JSON,
    status: {
      type: DataTypes.STRING,
      get() {
        return this.getDataValue('status')?.toUpperCase();
      },
    },
  },
  { sequelize },
);
Order.belongsTo(Customer, { as: 'customer' });
Order.hasMany(Line, { as: 'lines' });

function loadOrder(changes: object = {}): Order {
  return Order.build(
    {
      id: 1,
      ref_code: 'R1',
      placedAt: new Date('2024-01-02'),
      notes: 'private',
      meta: { gift: true },
      status: 'open',
      customerId: 7,
      customer: { id: 7, name: 'Ada', passwordHash: 'hash' },
      lines: [{ id: 1, price: '5.50', cost: 1 }],
      ...changes,
    },
    { isNewRecord: false, raw: true, include: ['customer', 'lines'] },
  );
}

class CustomerDto {
  @MapField() name: string;
}
class LineDto {
  @MapField() id: number;
  @MapField() price: number;
}
class OrderDto {
  @MapField() id: number;
  @MapField() refCode: string;
  @MapField() placedAt: Date;
  @MapField() status: string;
  @MapField(() => Json) meta: unknown;
  @MapField(() => CustomerDto) customer: CustomerDto | null;
  @MapField() customerName: string;
  @MapField(() => [LineDto]) lines: LineDto[];
}

const mapper = mapperWith();

describe('Sequelize models as sources', () => {
  it('reads attributes, getters and includes through their accessors', () => {
    const order = loadOrder();
    const body = {
      id: 1,
      refCode: 'R1',
      placedAt: '2024-01-02T00:00:00.000Z',
      status: 'OPEN',
      meta: { gift: true },
      customer: { name: 'Ada' },
      customerName: 'Ada',
      lines: [{ id: 1, price: 5.5 }],
    };
    expect(mapper.toPlain(order, OrderDto)).toStrictEqual(body);
    expect(mapper.toPlain(order.get({ plain: true }), OrderDto)).toStrictEqual(body);
  });

  it('tells a null association from one that was not included', () => {
    const pick = ['customer', 'lines'];
    expect(mapper.toPlain(loadOrder({ customer: null, lines: [] }), OrderDto, { pick })).toEqual({
      customer: null,
      lines: [],
    });
    expect(mapper.toPlain(Order.build({ id: 1 }), OrderDto, { pick })).toEqual({});
  });

  it('reads a computed attribute of the query through `dataValues`', () => {
    class CountDto {
      @MapFrom('dataValues.lineCount') lineCount: number;
    }
    expect(mapper.map(loadOrder({ lineCount: '3' }), CountDto)).toEqual({ lineCount: 3 });
  });

  it('refuses a model in a field with no target, or as Json', () => {
    class VagueDto {
      @MapField() customer: unknown;
      @MapField(() => Json) lines: unknown;
    }
    expect(issuesOf(() => mapper.toPlain(loadOrder(), VagueDto))).toEqual([
      'customer no_target',
      'lines[0] no_target',
    ]);
  });

  it("leaves the model's bookkeeping out of a dictionary", () => {
    const customer = Customer.build({ id: 7, name: 'Ada' });
    expect(mapper.toPlain(customer, recordOf(String))).toEqual({ id: '7', name: 'Ada' });
  });
});

describe('mapInto on a Sequelize model', () => {
  const SAVED_APART = { ignoreWarnings: ['unsaved_change' as const] };

  class UpdateDto {
    @MapFrom('ref_code') reference?: string;
    @MapField(() => Date) placedAt?: Date | null;
    @MapField(() => CustomerDto) customer?: CustomerDto;
  }

  it('marks only what was sent as changed, also on an included model', () => {
    const order = loadOrder();
    const customer = order.get('customer') as Customer;
    // An association is no accessor, so only a rule shows that the model has it.
    const ruled = mapperWith(
      (maps) => maps.from(UpdateDto).to(Order).field('customer', 'customer'),
      SAVED_APART,
    );
    ruled.mapInto(
      { reference: 'R2', placedAt: null, notes: 'x', customer: { name: 'Bo', passwordHash: 'x' } },
      order,
      { from: UpdateDto },
    );
    expect(new Set(order.changed() || [])).toEqual(new Set(['ref_code', 'placedAt']));
    expect(order.get()).toMatchObject({ ref_code: 'R2', placedAt: null, notes: 'private' });
    expect([customer.changed(), customer.get('name')]).toEqual([['name'], 'Bo']);
  });

  it("takes a model's natural key for another row", () => {
    class Country extends Model {}
    class Port extends Model {
      declare country: Country;
    }
    Country.init(
      { code: { type: DataTypes.STRING, primaryKey: true }, name: DataTypes.STRING },
      { sequelize },
    );
    Port.init({}, { sequelize });
    Port.belongsTo(Country, { as: 'country' });
    class CodeDto {
      @MapField() code: string;
    }
    class MoveDto {
      @MapField(() => CodeDto) country: CodeDto;
    }
    const typed = mapperWith(
      (maps) => maps.from(MoveDto).to(Port).field('country', 'country'),
      SAVED_APART,
    );
    const port = Port.build(
      { country: { code: 'DE', name: 'Germany' } },
      { include: 'country', isNewRecord: false, raw: true },
    );
    const germany = port.country;
    typed.mapInto({ country: { code: 'FR' } }, port, { from: MoveDto });
    expect([germany.get('code'), port.country]).toEqual(['DE', { code: 'FR' }]);
  });

  it('marks a JSON column that was edited inside, and adds to none that was left out', () => {
    class Settings extends Model {}
    Settings.init(
      { look: DataTypes.JSON, text: DataTypes.JSON, keys: DataTypes.JSON },
      { sequelize },
    );
    class PartDto {
      @MapField() id?: number;
      @MapField() size?: number;
    }
    class SettingsDto {
      @MapField() look?: PartDto;
      @MapFrom('text.font') font?: string;
      @MapField(() => [PartDto], { collection: { key: 'id' } }) keys?: PartDto[];
    }
    const changedBy = (body: object) => {
      const row = { look: { size: 1 }, text: { font: 'serif' }, keys: [{ id: 1, size: 1 }] };
      const settings = Settings.build(row, { isNewRecord: false, raw: true });
      return mapper.mapInto(body, settings, { from: SettingsDto }).changed();
    };
    expect(changedBy({ look: { size: 2 } })).toEqual(['look']);
    expect(changedBy({ font: 'mono' })).toEqual(['text']);
    expect(changedBy({ keys: [{ id: 1, size: 2 }] })).toEqual(['keys']);
    expect(changedBy({ look: { size: 1 } })).toBe(false);

    // As a query that selects only `look` builds it.
    const loaded = { isNewRecord: false, raw: true, attributes: ['look'] };
    const partial = Settings.build({ look: {} }, loaded);
    const add = () => mapper.mapInto({ keys: [{ id: 2 }] }, partial, { from: SettingsDto });
    expect(issuesOf(add)).toEqual(['keys not_loaded']);
  });

  it('marks nothing after an issue', () => {
    const order = loadOrder();
    expect(
      issuesOf(() =>
        mapper.mapInto({ reference: 'R2', placedAt: { day: 1 } }, order, { from: UpdateDto }),
      ),
    ).toEqual(['placedAt invalid_value']);
    expect(order.changed()).toBe(false);
  });
});

it("leaves text as it is for a BLOB that has the application's own accessor", () => {
  class Page extends Model {}
  const html = {
    type: DataTypes.BLOB,
    get(this: Page) {
      return String(this.getDataValue('html'));
    },
  };
  Page.init({ html, icon: DataTypes.BLOB }, { sequelize });
  class PageEdit {
    @MapField() html?: string;
    @MapField() icon?: string;
  }
  const page = Page.build({ id: 1 }, { isNewRecord: false });
  mapperWith().mapInto({ html: '<p>Hi</p>', icon: 'AQI=' }, page, { from: PageEdit });
  expect([page.get('html'), page.get('icon')]).toEqual(['<p>Hi</p>', Buffer.of(1, 2)]);
});
