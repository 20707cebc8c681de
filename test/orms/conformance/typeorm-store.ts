import type { Ref } from 'nestjs-mapto';
import {
  Column,
  DataSource,
  Entity,
  type FindOneOptions,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { LIMIT_EDITS, type Loading, READER_EDITS, type Store } from './shop.js';
import { sqlTables } from './tables.js';

@Entity('clerk')
class Clerk {
  @PrimaryGeneratedColumn() id: number;
  @Column('text') name: string;
}

@Entity('kiosk')
class Kiosk {
  @PrimaryGeneratedColumn() id: number;
  @Column('text') title: string;
  @Column('date', { nullable: true }) opens: Date;
  // Each database has its own name for bytes, so `useTypeorm` adds this column.
  photo: Buffer;
  @Column('json', { nullable: true, select: false }) zones: string[];
  @Column('json', { nullable: true, select: false }) limits: object;
  @OneToMany(() => Reader, (reader) => reader.kiosk, { cascade: true }) readers: Reader[];
  @ManyToOne(() => Clerk, { cascade: true }) @JoinColumn({ name: 'owner_id' }) owner: Clerk;
  @ManyToMany(() => Clerk)
  @JoinTable({
    name: 'crew',
    joinColumn: { name: 'kiosk_id' },
    inverseJoinColumn: { name: 'clerk_id' },
  })
  crew: Clerk[];
}

@Entity('reader')
class Reader {
  @PrimaryGeneratedColumn() id: number;
  @Column('text') label: string;
  @Column('text', { nullable: true, select: false }) token: string;
  @ManyToOne(() => Kiosk, (kiosk) => kiosk.readers)
  @JoinColumn({ name: 'kiosk_id' })
  kiosk: Ref<Kiosk>;
}

const relations = { readers: true, owner: true, crew: true };
const bare = { id: true, title: true };
const QUERIES: Partial<Record<Loading, FindOneOptions<Kiosk>>> = {
  whole: { relations, select: { ...bare, opens: true, photo: true, zones: true, limits: true } },
  usual: { relations },
  bare: { select: bare },
};

/** Connects for the tests of the enclosing file. */
export function useTypeorm(
  type: 'mariadb' | 'postgres',
  address: () => string | Promise<string>,
): Store {
  Column(type === 'postgres' ? 'bytea' : 'blob', { nullable: true })(Kiosk.prototype, 'photo');
  let database: DataSource;
  beforeAll(async () => {
    const options = { type, url: await address(), entities: [Clerk, Kiosk, Reader], poolSize: 1 };
    database = await new DataSource(options).initialize();
  });
  afterAll(() => database.destroy());
  const load = (loading: Loading = 'whole') =>
    database.manager.findOneOrFail(Kiosk, { where: { id: 1 }, ...QUERIES[loading] });
  const unselected = ['an appended zone', ...LIMIT_EDITS];
  return {
    ...sqlTables(type, (sql) => database.query(sql)),
    entity: Kiosk,
    refuses: {
      whole: [],
      usual: unselected,
      bare: [...unselected, ...READER_EDITS.slice(0, -1), "the owner's name", 'more crew'],
    },
    unsaved: [],
    load,
    async open(loading) {
      const kiosk = await load(loading);
      return {
        update: (mapper, body, from) => mapper.mapInto(body, kiosk, { from }),
        save: () => database.manager.save(kiosk),
      };
    },
    create: (mapper, dto) => database.manager.save(mapper.map(dto, Kiosk)),
  };
}
