import { DateOnly, MapField, MapFrom, type MapperOptions, type Ref } from 'nestjs-mapto';
import {
  Column,
  DataSource,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { withWarnings } from '../adoption/support.js';
import { useHostZone } from '../support/host-zone.js';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

class Size {
  @Column('int') width: number;
  @Column('int') height: number;
}

class Finish {
  @Column('text') colour: string;
  @Column('boolean') isMatt: boolean = true;
  @Column('simple-json', { select: false, nullable: true }) recipe: object;
  @Column('date', { nullable: true }) dried: Date;
}

@Entity()
class Maker {
  @PrimaryColumn('text') code: string;
  @Column('text') name: string;
  @Column('simple-array', { select: false, nullable: true }) brands: string[];
}

@Entity()
class Crate {
  @PrimaryGeneratedColumn() id: number = 0;
  @Column(() => Size) size: Size;
  @Column(() => Finish) finish: Finish;
  @Column({ type: 'date', utc: true, nullable: true }) sent: Date;
  @Column('blob', { nullable: true }) seal: Buffer;
  @Column('text', { nullable: true }) makerCode: string | null;
  @ManyToOne(() => Maker) maker: Maker;
  @OneToMany(() => Part, (part) => part.crate, { cascade: true }) parts: Part[];
}

@Entity()
class Part {
  @PrimaryColumn('int') crateId: number;
  @PrimaryColumn('text') sku: string;
  @Column('int') count: number;
  @ManyToOne(() => Crate, (crate) => crate.parts) crate: Ref<Crate>;
}

@Entity()
class Pallet {
  @PrimaryGeneratedColumn('uuid') id: string;
  @Column('text') name: string;
  @Column('simple-array', { nullable: true }) brands: string[];
  @Column('text', {
    nullable: true,
    transformer: { to: (text) => text, from: (text) => text?.trim() },
  })
  note?: string;
  @ManyToOne(() => Maker, { cascade: true }) maker: Maker;
}

let database: DataSource;
beforeEach(async () => {
  const entities = [Maker, Crate, Part, Pallet];
  database = await new DataSource({ type: 'sqljs', synchronize: true, entities }).initialize();
  await database.query("insert into maker values ('a', 'Acme', 'x,y'), ('b', 'Best', null)");
  await database.query(
    `insert into crate (id, sizeWidth, sizeHeight, finishColour, finishIsmatt, finishRecipe, makerCode)
     values (1, 2, 3, 'red', 0, '{"oil":1,"wax":2}', 'a'), (2, 4, 5, 'blue', 0, null, null)`,
  );
  await database.query("insert into part values (1, 'pen', 1), (2, 'pen', 2)");
});
afterEach(() => database.destroy());

class SizeEdit {
  @MapField() width?: number;
}
class RecipeEdit {
  @MapField() oil?: number;
}
class FinishEdit {
  @MapField() colour?: string;
  @MapField() recipe?: RecipeEdit;
}
class MakerEdit {
  @MapField() code?: string;
  @MapField() name?: string;
  @MapField(() => [String], { collection: 'append' }) brands?: string[];
}
class IdEdit {
  @MapField() id?: number;
}
class PartEdit {
  @MapField() count?: number;
  @MapField() crate?: IdEdit;
}
class CrateEdit extends IdEdit {
  @MapField(() => SizeEdit) size?: SizeEdit | null;
  @MapField() finish?: FinishEdit;
  @MapField() maker?: MakerEdit;
  @MapField(() => [PartEdit], { collection: { key: 'count', removeOrphans: true } })
  parts?: PartEdit[];
}
class FlatEdit {
  @MapFrom('maker.name') madeBy?: string;
  @MapFrom('finish.dried') @MapField(() => DateOnly) dried?: string;
  @MapField(() => DateOnly) sent?: string;
}

const mapper = mapperWith();
const update = <T extends object>(row: T, from: new () => object, body: object): T =>
  mapper.mapInto(body, row, { from });
const warningsOf = (row: object, from: new () => object, body: object) =>
  withWarnings(() => mapperWith().mapInto(body, row, { from }))[1];
const load = (options: object = {}, id = 1) =>
  database.manager.findOneOrFail(Crate, { where: { id }, ...options });
const bare = (id = 1) => load({ select: { id: true, makerCode: true } }, id);

async function saved(row: object, columns: string): Promise<unknown[]> {
  await database.manager.save(row);
  return Object.values((await database.query(`select ${columns} from crate where id = 1`))[0]);
}

describe('an embedded object', () => {
  it('that was not selected is saved in parts', async () => {
    const crate = update(await bare(), CrateEdit, { size: { width: 9 } });
    expect(await saved(crate, 'sizeWidth, sizeHeight')).toEqual([9, 3]);
  });

  it('is refused where a new one would bring its initial values', async () => {
    const crate = await bare();
    expect(issuesOf(() => update(crate, CrateEdit, { finish: { colour: 'tan' } }))).toEqual([
      'finish not_loaded',
    ]);
  });

  it('does not take a part of its unselected column for the whole', async () => {
    const crate = await load();
    expect(issuesOf(() => update(crate, CrateEdit, { finish: { recipe: { oil: 5 } } }))).toEqual([
      'finish.recipe not_loaded',
    ]);
  });

  it('warns of a null, which TypeORM does not save', async () => {
    const crate = await load();
    expect(warningsOf(crate, CrateEdit, { size: null })).toEqual(['Crate.size unsaved_change']);
    expect(await saved(crate, 'sizeWidth')).toEqual([2]);
  });
});

describe('a relation that does not cascade', () => {
  const withMaker = () => load({ relations: { maker: true } });

  it.each<[new () => object, object]>([
    [CrateEdit, { maker: { name: 'Apex' } }],
    [FlatEdit, { madeBy: 'Apex' }],
    [CrateEdit, { maker: { code: 'b', name: 'Apex' } }],
  ])('warns when %p edits its row with %j', async (from, body) => {
    const crate = await withMaker();
    expect(warningsOf(crate, from, body)).toEqual(['Crate.maker unsaved_change']);
    await database.manager.save(crate);
    expect(await database.query("select * from maker where name = 'Apex'")).toEqual([]);
  });

  it.each([{ code: 'b' }, { code: 'a', name: 'Acme' }])('is silent for %j', async (maker) => {
    const crate = await withMaker();
    expect(warningsOf(crate, CrateEdit, { maker })).toEqual([]);
    expect(await saved(crate, 'makerCode')).toEqual([maker.code]);
  });
});

describe('a relation that was not loaded', () => {
  it('is refused by an alias, and as a list that is matched by another key than its own', async () => {
    const crate = await bare();
    expect(issuesOf(() => update(crate, FlatEdit, { madeBy: 'Apex' }))).toEqual([
      'maker.name not_loaded',
    ]);
    expect(issuesOf(() => update(crate, CrateEdit, { parts: [{ count: 1 }] }))).toEqual([
      'parts not_loaded',
    ]);
  });

  it('takes a new row where its column shows that it is empty', async () => {
    const crate = await bare(2);
    withWarnings(() => update(crate, CrateEdit, { maker: { name: 'Apex' } }));
    expect(crate.maker.name).toBe('Apex');
  });
});

describe('an entity whose key the application chooses', () => {
  const body = { brands: ['z'] };

  it('counts as stored if it has every column that a query selects', async () => {
    const maker = await database.manager.findOneByOrFail(Maker, { code: 'a' });
    expect(issuesOf(() => update(maker, MakerEdit, body))).toEqual(['brands not_loaded']);
  });

  it("is refused in doubt under strict: 'all', unless the warning is ignored there", async () => {
    const partial = { where: { code: 'a' }, select: { code: true } };
    const maker = await database.manager.findOneOrFail(Maker, partial);
    const updateUnder = (options: MapperOptions) => () =>
      withWarnings(() => mapperWith(undefined, options).mapInto(body, maker, { from: MakerEdit }));
    expect(issuesOf(updateUnder({ strict: 'all' }))).toEqual(['brands not_loaded']);
    expect(maker.brands).toBeUndefined();
    updateUnder({ strict: 'all', ignoreWarnings: ['unloaded_relation:Maker.brands'] })();
    expect(maker.brands).toEqual(['z']);
  });

  it('may be new otherwise, and gets a warning unless the value is set', () => {
    const maker = make(Maker, { code: 'c' });
    expect([warningsOf(maker, MakerEdit, body), maker.brands]).toEqual([
      ['Maker.brands unloaded_relation'],
      ['z'],
    ]);
    expect(warningsOf(make(Maker, { code: 'c', brands: [] }), MakerEdit, body)).toEqual([]);
    expect(warningsOf(new Maker(), MakerEdit, body)).toEqual([]);
  });
});

describe('an entity with a generated uuid', () => {
  class PalletEdit extends MakerEdit {
    @MapField() maker?: MakerEdit;
  }
  const id = '0b9c6f0e-5d4a-4c1b-9e2f-7a8b9c0d1e2f';

  it('may be new, if the application has assigned it', async () => {
    const pallet = database.manager.create(Pallet, { id });
    withWarnings(() => update(pallet, PalletEdit, { name: 'p', brands: ['z'] }));
    await database.manager.save(pallet);
    expect(await database.query('select id, brands from pallet')).toEqual([{ id, brands: 'z' }]);
  });

  it('counts as stored if it has every column that a query selects', async () => {
    await database.query("insert into pallet (id, name, makerCode) values (?, 'p', 'a')", [id]);
    const pallet = await database.manager.findOneByOrFail(Pallet, { id });
    expect(issuesOf(() => update(pallet, PalletEdit, { maker: { name: 'Apex' } }))).toEqual([
      'maker not_loaded',
    ]);
  });
});

describe("an entity's own key", () => {
  it('stays when it is sent as null', async () => {
    const crate = await load();
    expect([warningsOf(crate, IdEdit, { id: null }), crate.id]).toEqual([
      ['Crate.id changed_key'],
      1,
    ]);
  });

  it('stays when a relation holds a part of it', async () => {
    const part = await database.manager.findOneByOrFail(Part, { crateId: 1 });
    expect(warningsOf(part, PartEdit, { count: 7, crate: { id: 2 } })).toEqual([
      'Part.crateId changed_key',
      'Part.crate changed_key',
    ]);
    await database.manager.save(part);
    expect(await database.query('select count from part order by crateId')).toEqual([
      { count: 7 },
      { count: 2 },
    ]);
  });

  it('is written over a placeholder, and by a `set` function', async () => {
    expect(update(new Crate(), IdEdit, { id: 5 }).id).toBe(5);
    const renaming = mapperWith((maps) =>
      maps
        .from(IdEdit)
        .to(Crate)
        .field('id', { set: (crate, id) => (crate.id = id) }),
    );
    expect(renaming.mapInto({ id: 5 }, await load(), { from: IdEdit }).id).toBe(5);
  });
});

describe.each([
  ['Pacific/Auckland', 780],
  ['America/Los_Angeles', -480],
])('a day on a host in %s', (zone, offset) => {
  useHostZone(zone, offset);

  it.each([{}, { timeZone: 'Asia/Tokyo' }, { calendarZone: 'America/Lima' }])(
    'is stored through an alias and in a `utc` column, under %j',
    async (options) => {
      const body = { dried: '2031-06-01', sent: '2031-06-02' };
      const crate = mapperWith(undefined, options).mapInto(body, await load(), { from: FlatEdit });
      expect(await saved(crate, 'finishDried, sent')).toEqual(['2031-06-01', '2031-06-02']);
    },
  );
});

describe('text for a column of bytes', () => {
  class SealEdit {
    @MapField() seal?: string;
  }

  it.each([
    ['', ''],
    ['_-8', 'ffef'],
    ['AQ==', '01'],
  ])('takes %p', (seal, hex) => {
    expect(update(new Crate(), SealEdit, { seal }).seal.toString('hex')).toBe(hex);
  });

  it.each(['A', 'AQ=', 'AQ ID', '=='])('refuses %p', (seal) => {
    expect(issuesOf(() => update(new Crate(), SealEdit, { seal }))).toEqual(['seal invalid_value']);
  });

  it("is left as the application's own converter makes it", () => {
    const own = mapperWith((maps) =>
      maps
        .from(SealEdit)
        .to(Crate)
        .field('seal', { convert: (text) => `#${String(text)}` as never }),
    );
    expect(own.mapInto({ seal: 'a' }, new Crate(), { from: SealEdit }).seal).toBe('#a');
  });
});

it('takes a write back without running its setter again', () => {
  class Account {
    private _pin = 'hash(1)';
    get pin(): string {
      return this._pin;
    }
    set pin(pin: string) {
      this._pin = `hash(${pin})`;
      calls++;
    }
  }
  class AccountEdit {
    @MapField() pin?: string;
  }
  let calls = 0;
  const vetoing = mapperWith((maps) =>
    maps
      .from(AccountEdit)
      .to(Account)
      .after(() => {
        throw new Error('Vetoed');
      }),
  );
  const account = new Account();
  expect(issuesOf(() => vetoing.mapInto({ pin: '2' }, account, { from: AccountEdit }))).toEqual([
    'write_failed',
  ]);
  expect([account.pin, calls]).toEqual(['hash(1)', 1]);
});
