import {
  Collection,
  Entity,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/libsql';
import { LIMIT_EDITS, type Loading, READER_EDITS } from './shop.js';
import { describeStore } from './suite.js';
import { sqlTables } from './tables.js';

@Entity()
class Clerk {
  @PrimaryKey() id: number;
  @Property() name: string;
}

@Entity()
class Reader {
  @PrimaryKey() id: number;
  @Property() label: string;
  @Property({ nullable: true, lazy: true }) token: string;
  @ManyToOne(() => Kiosk) kiosk: Rel<Kiosk>;
}

@Entity()
class Kiosk {
  @PrimaryKey() id: number;
  @Property() title: string;
  @Property({ type: 'date', nullable: true }) opens: string;
  @Property({ type: 'blob', nullable: true }) photo: Buffer;
  @Property({ type: 'json', nullable: true, lazy: true }) zones: string[];
  @Property({ type: 'json', nullable: true, lazy: true }) limits: object;
  @OneToMany(() => Reader, (reader) => reader.kiosk, { orphanRemoval: true }) readers =
    new Collection<Reader>(this);
  @ManyToOne(() => Clerk, { nullable: true }) owner: Clerk;
  @ManyToMany({ entity: () => Clerk, pivotTable: 'crew' }) crew = new Collection<Clerk>(this);
}

let orm: MikroORM;
beforeAll(async () => {
  orm = await MikroORM.init({ dbName: ':memory:', entities: [Clerk, Kiosk, Reader] });
});
afterAll(() => orm.close());

const RELATIONS = ['readers', 'owner', 'crew'];
const ALL = [...RELATIONS, 'zones', 'limits', 'readers.token'];
const QUERIES: Partial<Record<Loading, object>> = {
  whole: { populate: ALL },
  usual: { populate: RELATIONS },
  bare: { fields: ['title'] },
};
const UNSELECTED = ['an appended zone', ...LIMIT_EDITS];

describe('MikroORM on SQLite', () =>
  describeStore({
    ...sqlTables('sqlite', (sql) => orm.em.fork().execute(sql)),
    entity: Kiosk,
    refuses: {
      whole: [],
      usual: UNSELECTED,
      bare: [...UNSELECTED, ...READER_EDITS, "the owner's name", 'more crew'],
    },
    unsaved: [],
    load: () => orm.em.fork().findOneOrFail(Kiosk, 1),
    async open(loading) {
      const manager = orm.em.fork();
      const kiosk = await manager.findOneOrFail(Kiosk, 1, QUERIES[loading]);
      const work = manager.getUnitOfWork();
      return {
        update: (mapper, body, from) => mapper.mapInto(body, kiosk, { from }),
        save: () => manager.flush(),
        changes() {
          work.computeChangeSets();
          return [
            ...work.getChangeSets(),
            ...work.getCollectionUpdates(),
            ...work.getOrphanRemoveStack(),
          ];
        },
      };
    },
    create: (mapper, dto) => orm.em.fork().persist(mapper.map(dto, Kiosk)).flush(),
  }));
