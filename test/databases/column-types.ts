import { drizzle } from 'drizzle-orm/node-postgres';
import * as d from 'drizzle-orm/pg-core';
import { Kysely, PostgresDialect } from 'kysely';
import { DateOnly, enumOf, Json, MapField } from 'nestjs-mapto/core';
import pg from 'pg';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { HOST_ZONES, useHostZone } from '../support/host-zone.js';
import { mapperWith } from '../support/mapping.js';
import type { Postgres } from './postgres.js';

const TABLE = `
  create type mood as enum ('calm', 'busy');
  create table samples (
    id integer primary key, small smallint, big bigint, exact numeric(30, 2), price numeric(8, 2),
    single real, ratio double precision, active boolean, flag bit(1), label text, code char(3),
    token uuid, mood mood, address inet, born date, founded date, holidays date[],
    seen timestamptz, opens time, lasts interval, photo bytea, doc json, meta jsonb,
    tags text[], scores integer[], prices numeric[], local timestamp
  );
  insert into samples values (
    1, -7, 9007199254740993, 1234567890123456789012.50, 19.90,
    1.5, 0.1, true, B'0', 'Bodø', 'NOK',
    '09190f70-3d30-11e5-8814-0f4df9a59c41', 'busy', '192.0.2.1', '2024-01-02', '1850-06-01',
    '{2024-03-10,2024-09-29}', '2024-01-02 23:30:00.123+02', '08:30', '1 day 02:00:00.5', '\\x010203',
    '{"a": [1, null]}', '{"at": "2024-01-02"}', '{a,"b,c"}', '{1,2}', '{1.25,2}', '2024-01-02 03:04:05'
  );
  insert into samples (id) values (2);
`;

enum Mood {
  Calm = 'calm',
  Busy = 'busy',
}

class SampleDto {
  @MapField() id: number;
  @MapField() small: number;
  @MapField() big: bigint;
  @MapField() exact: string;
  @MapField() price: number;
  @MapField() single: number;
  @MapField() ratio: number;
  @MapField() active: boolean;
  @MapField() flag: boolean;
  @MapField() label: string;
  @MapField() code: string;
  @MapField() token: string;
  @MapField(() => enumOf(Mood)) mood: Mood;
  @MapField() address: string;
  @MapField(() => DateOnly) born: string;
  @MapField(() => DateOnly) founded: string;
  @MapField(() => [DateOnly]) holidays: string[];
  @MapField() seen: Date;
  @MapField() opens: string;
  @MapField() photo: string;
  @MapField(() => Json) doc: unknown;
  @MapField(() => Json) meta: unknown;
  @MapField(() => [String]) tags: string[];
  @MapField(() => [Number]) scores: number[];
  @MapField(() => [Number]) prices: number[];
}

const FULL = {
  id: 1,
  small: -7,
  big: '9007199254740993',
  exact: '1234567890123456789012.50',
  price: 19.9,
  single: 1.5,
  ratio: 0.1,
  active: true,
  flag: false,
  label: 'Bodø',
  code: 'NOK',
  token: '09190f70-3d30-11e5-8814-0f4df9a59c41',
  mood: 'busy',
  address: '192.0.2.1',
  born: '2024-01-02',
  founded: '1850-06-01',
  holidays: ['2024-03-10', '2024-09-29'],
  seen: '2024-01-02T21:30:00.123Z',
  opens: '08:30:00',
  photo: 'AQID',
  doc: { a: [1, null] },
  meta: { at: '2024-01-02' },
  tags: ['a', 'b,c'],
  scores: [1, 2],
  prices: [1.25, 2],
};
const EMPTY = { ...Object.fromEntries(Object.keys(FULL).map((key) => [key, null])), id: 2 };

@Entity('samples')
class Sample {
  @PrimaryColumn('integer') id: number;
  @Column('smallint') small: number;
  @Column('bigint') big: string;
  @Column('numeric') exact: string;
  @Column('numeric') price: string;
  @Column('real') single: number;
  @Column('double precision') ratio: number;
  @Column('boolean') active: boolean;
  @Column('bit') flag: string;
  @Column('text') label: string;
  @Column('char') code: string;
  @Column('uuid') token: string;
  @Column('enum', { enum: Mood }) mood: Mood;
  @Column('inet') address: string;
  @Column('date') born: string;
  @Column('date') founded: string;
  @Column('date', { array: true }) holidays: Date[];
  @Column('timestamptz') seen: Date;
  @Column('time') opens: string;
  @Column('interval') lasts: object;
  @Column('bytea') photo: Buffer;
  @Column('json') doc: object;
  @Column('jsonb') meta: object;
  @Column('text', { array: true }) tags: string[];
  @Column('integer', { array: true }) scores: number[];
  @Column('numeric', { array: true }) prices: number[];
}

function drizzleTable(mode: 'date' | 'string') {
  return d.pgTable('samples', {
    id: d.integer(),
    small: d.smallint(),
    big: d.bigint({ mode: 'bigint' }),
    exact: d.numeric(),
    price: d.numeric(),
    single: d.real(),
    ratio: d.doublePrecision(),
    active: d.boolean(),
    flag: d.bit({ dimensions: 1 }),
    label: d.text(),
    code: d.char(),
    token: d.uuid(),
    mood: d.pgEnum('mood', ['calm', 'busy'])(),
    address: d.inet(),
    born: d.date({ mode }),
    founded: d.date({ mode }),
    holidays: d.date({ mode }).array(),
    seen: d.timestamp({ withTimezone: true, mode }),
    opens: d.time(),
    lasts: d.interval(),
    photo: d.customType({ dataType: () => 'bytea' })(),
    doc: d.json(),
    meta: d.jsonb(),
    tags: d.text().array(),
    scores: d.integer().array(),
    prices: d.numeric().array(),
    local: d.timestamp({ mode }),
  });
}

export function describeColumnTypes(postgres: Postgres): void {
  const mapper = mapperWith();
  let typeorm: DataSource;

  const viaDrizzle = (mode: 'date' | 'string') => {
    const table = drizzleTable(mode);
    return drizzle(postgres.pool).select().from(table).orderBy(table.id);
  };
  const clients: Record<string, () => Promise<object[]>> = {
    pg: async () => (await postgres.pool.query('select * from samples order by id')).rows,
    Kysely: () =>
      new Kysely<{ samples: { id: number } }>({
        dialect: new PostgresDialect({ pool: postgres.pool }),
      })
        .selectFrom('samples')
        .selectAll()
        .orderBy('id')
        .execute(),
    TypeORM: () => typeorm.manager.find(Sample, { order: { id: 'ASC' } }),
    'Drizzle with dates': () => viaDrizzle('date'),
    'Drizzle with strings': () => viaDrizzle('string'),
  };

  describe('column types', () => {
    beforeAll(async () => {
      await postgres.pool.query(TABLE);
      typeorm = await new DataSource({
        type: 'postgres',
        driver: pg,
        url: postgres.url,
        entities: [Sample],
        installExtensions: false,
      }).initialize();
    });
    afterAll(() => typeorm.destroy());

    describe.each(HOST_ZONES)('on a host in %s', (zone, offset) => {
      useHostZone(zone, offset);

      it.each(Object.keys(clients))('give the same JSON through %s', async (name) => {
        const rows = await clients[name]();
        expect(mapper.toPlain(rows, [SampleDto])).toEqual([FULL, EMPTY]);
        expect(mapper.toPlain(mapper.map(rows, [SampleDto]), [SampleDto])).toEqual([FULL, EMPTY]);
      });

      it("give pg's interval as ISO text, and Drizzle's string as it is", async () => {
        class LastsDto {
          @MapField() lasts: string;
        }
        const found: Record<string, unknown> = {};
        for (const name of ['pg', 'Kysely', 'TypeORM', 'Drizzle with dates'])
          found[name] = mapper.toPlain((await clients[name]())[0], LastsDto).lasts;
        expect(found).toEqual({
          pg: 'P0Y0M1DT2H0M0.5S',
          Kysely: 'P0Y0M1DT2H0M0.5S',
          TypeORM: 'P0Y0M1DT2H0M0.5S',
          'Drizzle with dates': '1 day 02:00:00.5',
        });
        const { rows } = await postgres.pool.query(
          'select lasts = $1::interval as same from samples where id = 1',
          [found.pg],
        );
        expect(rows).toEqual([{ same: true }]);
      });

      it('give a timestamp with no zone alike, once pg leaves it as a string', async () => {
        class LocalDto {
          @MapField() local: Date;
        }
        const text = 'select local from samples where id = 1';
        const types = { getTypeParser: () => String };
        const rows = [
          (await postgres.pool.query({ text, types })).rows[0],
          (await viaDrizzle('date'))[0],
          (await viaDrizzle('string'))[0],
        ];
        for (const row of rows)
          expect(mapper.toPlain(row, LocalDto)).toEqual({ local: '2024-01-02T03:04:05.000Z' });
      });

      it("keep a DATE's day beside a `timeZone`, with calendarZone: 'host'", async () => {
        const options = { timeZone: 'Asia/Tokyo', calendarZone: 'host', pick: ['born'] };
        const [row] = await clients.pg();
        expect(mapper.toPlain(row, SampleDto, options)).toEqual({ born: '2024-01-02' });
      });
    });
  });
}
