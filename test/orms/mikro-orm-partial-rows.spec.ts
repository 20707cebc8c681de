import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/libsql';
import { MapField, MapFrom } from 'nestjs-mapto';
import { issuesOf, mapperWith } from '../support/mapping.js';

@Embeddable()
class Size {
  @Property() width: number;
  @Property() height: number;
}

@Entity()
class Depot {
  @PrimaryKey() code: string;
  @Property({ type: 'json', nullable: true, lazy: true }) hours: object;
}

@Entity()
class Crate {
  @PrimaryKey() id: number;
  @Property({ type: 'json', nullable: true }) notes: string[];
  @Embedded(() => Size, { nullable: true }) size: Size;
  @Embedded(() => Size, { object: true, nullable: true }) lid: Size;
  @ManyToOne(() => Depot, { nullable: true }) depot: Depot;
  @OneToMany(() => Part, (part) => part.crate, { orphanRemoval: true }) parts =
    new Collection<Part>(this);
}

@Entity()
class Part {
  @PrimaryKey() id: number;
  @Property() sku: string;
  @Property({ type: 'blob', nullable: true }) scan: Buffer;
  @ManyToOne(() => Crate) crate: Rel<Crate>;
}

let orm: MikroORM;
let em: MikroORM['em'];
beforeEach(async () => {
  orm = await MikroORM.init({ dbName: ':memory:', entities: [Size, Depot, Crate, Part] });
  await orm.schema.createSchema();
  em = orm.em.fork();
  await em.execute(`insert into depot values ('a', '{"width":1,"height":2}')`);
  await em.execute(
    `insert into crate (id, size_width, size_height, lid, depot_code)
     values (1, 2, 3, '{"width":4,"height":5}', 'a'), (2, null, null, null, null)`,
  );
  await em.execute(
    "insert into part (id, sku, crate_id) values (1, 'pen', 1), (2, 'ink', 1), (3, 'nib', 2)",
  );
});
afterEach(() => orm.close());

class SizeEdit {
  @MapField() width?: number;
}
class DepotEdit {
  @MapField() code?: string;
  @MapField() hours?: SizeEdit;
}
class PartEdit {
  @MapField() id?: number;
  @MapField() sku?: string;
  @MapField() scan?: string;
}
class CrateEdit {
  @MapField() size?: SizeEdit;
  @MapField() lid?: SizeEdit;
  @MapField() depot?: DepotEdit;
  @MapField(() => [String], { collection: 'append' }) notes?: string[];
  @MapField(() => [PartEdit], { collection: { key: 'id', removeOrphans: true } })
  parts?: PartEdit[];
}
class AddParts {
  @MapField(() => [PartEdit], { collection: 'append' }) parts?: PartEdit[];
}

const mapper = mapperWith();
const load = (options: object) => em.findOneOrFail(Crate, 1, options);
const FILTERED = {
  populate: ['parts'],
  populateWhere: { parts: { sku: 'ink' } },
  strategy: 'select-in',
};

async function saved(query: string): Promise<unknown[]> {
  await em.flush();
  return (await em.execute(query)).flatMap(Object.values);
}

it.each<[string, object, object]>([
  ['lid', { fields: ['notes'] }, { lid: { width: 9 } }],
  ['depot.hours', {}, { depot: { hours: { width: 9 } } }],
  ['parts', FILTERED, { parts: [{ id: 1, sku: 'quill' }] }],
])('does not write %s from a part of it, loaded by %j', async (path, options, body) => {
  const crate = await load(options);
  expect(issuesOf(() => mapper.mapInto(body, crate, { from: CrateEdit }))).toEqual([
    `${path} not_loaded`,
  ]);
});

it.each([['notes'], ['size.width']])(
  'saves a part of an embedded object, with only %s loaded',
  async (field) => {
    mapper.mapInto({ size: { width: 9 } }, await load({ fields: [field] }), { from: CrateEdit });
    expect(await saved('select size_width, size_height from crate where id = 1')).toEqual([9, 3]);
  },
);

it('keeps the unselected fields of an embedded object in a JSON column', async () => {
  mapper.mapInto({ lid: { width: 9 } }, await load({ fields: ['lid.width'] }), { from: CrateEdit });
  expect(await saved('select lid from crate where id = 1')).toEqual(['{"width":9,"height":5}']);
});

it('appends an entity with its bytes to a filtered collection', async () => {
  mapper.mapInto({ parts: [{ sku: 'cap', scan: 'AQID' }] }, await load(FILTERED), {
    from: AddParts,
  });
  expect(await saved('select sku || hex(scan) from part where crate_id = 1')).toEqual([
    'pen',
    'ink',
    'cap010203',
  ]);
});

it('adds to a column that was never set, on an entity that was just inserted', async () => {
  const crate = new Crate();
  await em.persist(crate).flush();
  mapper.mapInto({ notes: ['a'] }, crate, { from: CrateEdit });
  expect(await saved('select notes from crate where id = 3')).toEqual(['["a"]']);
});

it('renames a row whose key the application chooses', async () => {
  await em.execute("insert into depot values ('b', null)");
  mapper.mapInto({ code: 'c' }, await em.findOneOrFail(Depot, { code: 'b' }), { from: DepotEdit });
  expect(await saved('select code from depot order by code')).toEqual(['a', 'c']);
});

it('takes a move back on both sides of a relation', async () => {
  class MovePart {
    @MapFrom('crate.id') crateId?: number;
  }
  const veto = (): never => {
    throw new Error('Vetoed');
  };
  const vetoing = mapperWith((maps) => {
    maps.from(CrateEdit).to(Crate).after(veto);
    maps.from(MovePart).to(Part).after(veto);
  });
  const crates = await em.find(Crate, {}, { populate: ['parts'], orderBy: { id: 1 } });
  const updates = [
    () => vetoing.mapInto({ parts: [{ id: 3 }] }, crates[0], { from: CrateEdit }),
    () => vetoing.mapInto({ crateId: 2 }, crates[0].parts[0], { from: MovePart }),
  ];
  for (const update of updates) {
    expect(issuesOf(update)).toEqual(['write_failed']);
    expect(crates.map(({ parts }) => [parts.getIdentifiers(), parts.isDirty()])).toEqual([
      [[1, 2], false],
      [[3], false],
    ]);
    expect(await saved('select crate_id from part order by id')).toEqual([1, 1, 2]);
  }
});
