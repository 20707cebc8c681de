import { MapBody, MapField, MapFrom, type Ref } from 'nestjs-mapto';
import {
  Column,
  DataSource,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  RelationId,
} from 'typeorm';
import { withWarnings } from '../adoption/support.js';
import { serve } from '../requests/servers.js';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

const LOADED = { cascade: true, eager: true };

@Entity('countries')
class Country {
  @PrimaryColumn() code: string;
  /** An ordinary column, despite its name. */
  @Column() id: number;
  @Column() name: string;
  @Column() isOpen: boolean = true;
}

@Entity('teams')
class Team {
  @PrimaryGeneratedColumn() id: number;
  @Column({ unique: true }) slug: string;
  @Column() isActive: boolean = true;
  @Column('text', { nullable: true }) countryCode: string | null;
  @ManyToOne(() => Country, LOADED) country: Country | null;
}

@Entity('desks')
class Desk {
  @PrimaryColumn() site: string;
  @PrimaryColumn() number: number;
  @Column() isFree: boolean = true;
}

@Entity('badges')
class Badge {
  @PrimaryColumn() id: number;
}

class Spot {
  @PrimaryColumn() floor: number;
  @PrimaryColumn() bay: number;
}

@Entity('lockers')
class Locker {
  @Column(() => Spot, { prefix: false }) spot: Spot;
  @Column() size: string = 'small';
}

class Contract {
  @Column('int', { name: 'payer', nullable: true }) payerId: number | null;
  @ManyToOne(() => Team, LOADED) @JoinColumn({ name: 'payer' }) payer: Team | null;
}

@Entity('users')
class User {
  @PrimaryColumn() id: number;
  @Column() declare name: string;
  @Column() site: string;

  @Column('int', { name: 'team_id', nullable: true }) teamId: number | null;
  @ManyToOne(() => Team, LOADED) @JoinColumn({ name: 'team_id' }) team: Team | null;

  @Column('text', { nullable: true }) clubSlug: string | null;
  @ManyToOne(() => Team, LOADED)
  @JoinColumn({ name: 'clubSlug', referencedColumnName: 'slug' })
  club: Team | null;

  @Column('int', { nullable: true }) deskNumber: number | null;
  @ManyToOne(() => Desk, LOADED)
  @JoinColumn([
    { name: 'site', referencedColumnName: 'site' },
    { name: 'deskNumber', referencedColumnName: 'number' },
  ])
  desk: Desk | null;

  @Column('int', { nullable: true }) badgeId: number | null;
  @OneToOne(() => Badge, LOADED) @JoinColumn() badge: Badge | null;

  @Column('int', { nullable: true }) formerId: number | null;
  @ManyToOne(() => Team, { lazy: true, cascade: true }) declare former: Promise<Team | null>;

  @ManyToOne(() => Locker, LOADED) locker: Locker | null;

  @Column('text', { nullable: true }) homeCode: string | null;
  @ManyToOne('Country', LOADED) home: Ref<Country> | null;

  @ManyToOne('teams', LOADED) rival: Ref<Team> | null;
  @RelationId((user: User) => user.rival) rivalId: number | null;

  @Column(() => Contract, { prefix: false }) contract: Contract;
  @ManyToMany(() => Country, LOADED) @JoinTable({ name: 'visits' }) visited: Country[];
  @OneToMany(() => Shift, (shift) => shift.user, LOADED) shifts: Shift[];
}

@Entity('shifts')
class Shift {
  @PrimaryColumn() userId: number;
  @PrimaryColumn() day: string;
  @Column() hours: number = 8;
  @Column('int', { nullable: true }) teamId: number | null;
  @ManyToOne(() => Team, LOADED) team: Team | null;
  @ManyToOne(() => User, (user) => user.shifts) user: Ref<User>;
}

const ROWS = `
  insert into countries (code, id, name, isOpen) values ('DE', 1, 'Germany', 0), ('FR', 2, 'France', 0);
  insert into teams (id, slug, isActive, countryCode) values (1, 'red', 0, 'DE'), (2, 'blue', 0, 'DE');
  insert into desks (site, number, isFree) values ('a', 1, 0), ('a', 2, 0), ('b', 1, 0);
  insert into badges (id) values (1), (2);
  insert into users (id, name, site, team_id, clubSlug, deskNumber, badgeId, formerId, payer)
    values (1, 'Ada', 'a', 1, 'red', 1, 1, 1, 1), (2, 'Eve', 'b', null, null, 1, null, null, null);
  insert into lockers (floor, bay, size) values (1, 1, 'wide'), (1, 2, 'tall');
  update users set lockerFloor = 1, lockerBay = 1, homeCode = 'DE', rivalId = 1 where id = 1;
  insert into visits (usersId, countriesCode) values (1, 'DE');
  insert into shifts (userId, day, hours, teamId) values (1, 'mon', 4, 1), (2, 'mon', 5, 1)`;
const TABLES = ['countries', 'teams', 'desks', 'badges', 'lockers', 'users', 'visits', 'shifts'];

class CountryDto {
  @MapField() code?: string;
  @MapField() id?: number;
}
class TeamDto {
  @MapField() id?: number;
  @MapField() slug?: string;
  @MapField() isActive?: boolean;
  @MapField() countryCode?: string;
  @MapField(() => CountryDto) country?: CountryDto;
}
class DeskDto {
  @MapField() number?: number;
}
class SpotDto {
  @MapField() bay?: number;
}
class LockerDto {
  @MapField() spot?: SpotDto;
  @MapField() size?: string;
}
class ContractDto {
  @MapField() payerId?: number;
}
class ShiftDto {
  @MapField() userId?: number;
  @MapField() day: string;
  @MapField() teamId?: number;
}
class UserDto {
  @MapField() id?: number;
  @MapField() name?: string;
  @MapField() site?: string;
  @MapField() teamId?: number;
  @MapField() clubSlug?: string;
  @MapField() deskNumber?: number;
  @MapField() badgeId?: number;
  @MapField() formerId?: number;
  @MapField() homeCode?: string;
  @MapField() rivalId?: number;
  @MapField(() => LockerDto) locker?: LockerDto;
  @MapField(() => [CountryDto], { collection: 'union' }) visited?: CountryDto[];
  @MapField(() => TeamDto) team?: TeamDto;
  @MapField(() => TeamDto) club?: TeamDto;
  @MapField(() => DeskDto) desk?: DeskDto;
  @MapField(() => ContractDto) contract?: ContractDto;
  @MapField(() => [ShiftDto], { collection: { key: 'day', unknown: 'refuse' } })
  shifts?: ShiftDto[];
}

const mapper = mapperWith();
const update = (body: object, user: User) => mapper.mapInto(make(UserDto, body), user);
let database: DataSource;
beforeAll(async () => {
  const entities = [Country, Team, Desk, Badge, Locker, User, Shift];
  database = await new DataSource({ type: 'sqljs', synchronize: true, entities }).initialize();
  for (const statement of ROWS.split(';')) await database.query(statement);
});
beforeEach(() => database.manager.query('savepoint stored'));
afterEach(() => database.manager.query('rollback to stored'));
afterAll(() => database.destroy());

async function cells(): Promise<Map<string, unknown>> {
  const found = new Map<string, unknown>();
  for (const table of TABLES)
    for (const { at, ...row } of await database.query(`select rowid as at, * from ${table}`))
      for (const [name, value] of Object.entries(row)) found.set(`${table}[${at}].${name}`, value);
  return found;
}

const load = (id = 1) => database.manager.findOneByOrFail(User, { id });

/** Every cell of the database that saving the entity changes. */
async function saved(entity: object): Promise<Record<string, unknown>> {
  const before = await cells();
  await database.manager.save(entity, { transaction: false });
  const after = await cells();
  const changed = [...before.keys(), ...after.keys()].filter(
    (cell) => before.get(cell) !== after.get(cell),
  );
  return Object.fromEntries(changed.map((cell) => [cell, after.get(cell) ?? null]));
}

describe('an update, once it is saved', () => {
  it.each<[string, object, object]>([
    ['writes a column that no instance shows', { name: 'Grace' }, { 'users[1].name': 'Grace' }],
    ['moves a relation by its column', { teamId: 2 }, { 'users[1].team_id': 2 }],
    ['clears a relation by its column', { teamId: null }, { 'users[1].team_id': null }],
    ['changes nothing for the same key', { teamId: '1', team: { id: 1 } }, {}],
    ['moves a relation by a reference', { team: { id: 2 } }, { 'users[1].team_id': 2 }],
    ['clears a relation by a null', { team: null }, { 'users[1].team_id': null }],
    ['edits the row that is there', { team: { isActive: true } }, { 'teams[1].isActive': 1 }],
    ['moves a one-to-one relation', { badgeId: 2 }, { 'users[1].badgeId': 2 }],
    ['moves by a column that is no key', { clubSlug: 'blue' }, { 'users[1].clubSlug': 'blue' }],
    [
      'keeps such a column in step',
      { club: { id: 2, slug: 'blue' } },
      { 'users[1].clubSlug': 'blue' },
    ],
    ['moves by one column of two', { deskNumber: 2 }, { 'users[1].deskNumber': 2 }],
    ['moves by the other one', { site: 'b' }, { 'users[1].site': 'b' }],
    ['clears by one column of two', { deskNumber: null }, { 'users[1].deskNumber': null }],
    ['completes a composite key', { desk: { number: 2 } }, { 'users[1].deskNumber': 2 }],
    ['moves an embedded relation', { contract: { payerId: 2 } }, { 'users[1].payer': 2 }],
    ['moves a relation that a string names', { homeCode: 'FR' }, { 'users[1].homeCode': 'FR' }],
    ['moves a relation by its @RelationId', { rivalId: 2 }, { 'users[1].rivalId': 2 }],
    [
      'names a row by an embedded key',
      { locker: { spot: { bay: 2 } } },
      { 'users[1].lockerBay': 2 },
    ],
    [
      'edits the row with that embedded key',
      { locker: { spot: { bay: 1 }, size: 'huge' } },
      { 'lockers[1].size': 'huge' },
    ],
    [
      'unites lists by the primary key',
      {
        visited: [
          { code: 'DE', id: 9 },
          { code: 'FR', id: 1 },
        ],
      },
      { 'countries[2].id': 1, 'visits[2].usersId': 1, 'visits[2].countriesCode': 'FR' },
    ],
    ['moves a lazy relation', { formerId: 2 }, { 'users[1].formerId': 2 }],
    [
      'names a row by its natural key',
      { team: { country: { code: 'FR' } } },
      { 'teams[1].countryCode': 'FR' },
    ],
    [
      'takes `id` for a column where it is no key',
      { team: { country: { id: 7 } } },
      { 'countries[1].id': 7 },
    ],
    [
      "moves a nested row's relation",
      { team: { countryCode: 'FR' } },
      { 'teams[1].countryCode': 'FR' },
    ],
  ])('%s', async (_, body, changes) => {
    expect(await saved(update(body, await load()))).toEqual(changes);
  });

  it('sets a relation that was null, and one that was not loaded', async () => {
    expect(await saved(update({ teamId: 2 }, await load(2)))).toEqual({
      'users[2].team_id': 2,
    });
    const bare = await database.manager.findOneOrFail(User, {
      where: { id: 1 },
      loadEagerRelations: false,
    });
    expect(await saved(update({ teamId: 2 }, bare))).toEqual({ 'users[1].team_id': 2 });
  });

  it.each([2, null])('moves a lazy relation that was awaited, to %p', async (formerId) => {
    const user = await load();
    await user.former;
    update({ formerId }, user);
    expect((await user.former)?.id ?? null).toBe(formerId);
    expect(await saved(user)).toEqual({ 'users[1].formerId': formerId });
  });

  it('leaves the relation and the column in step in memory, and as they were after an issue', async () => {
    const user = await load();
    const { team } = user;
    const broken = { teamId: 2, shifts: 'none' };
    expect(issuesOf(() => update(broken, user))).toEqual(['shifts invalid_value']);
    expect([user.teamId, user.team === team]).toEqual([1, true]);
    expect(update({ teamId: 2 }, user).team).toEqual({ id: 2 });
    expect(update({ team: { id: 1 } }, user).teamId).toBe(1);
  });
});

describe('an entity whose relations were not loaded', () => {
  const bare = () =>
    database.manager.findOneOrFail(User, { where: { id: 1 }, loadEagerRelations: false });

  it('moves one by its @RelationId', async () => {
    expect(await saved(update({ rivalId: 2 }, await bare()))).toEqual({ 'users[1].rivalId': 2 });
  });

  it('takes no item for a list whose keys are checked', async () => {
    const user = await bare();
    expect(issuesOf(() => update({ shifts: [{ day: 'tue' }] }, user))).toEqual([
      'shifts not_loaded',
    ]);
    expect(await saved(user)).toEqual({});
  });

  it('is warned of when a list is added to, unlike a new entity', async () => {
    const [user, body] = [await bare(), { visited: [{ code: 'FR' }] }];
    expect(withWarnings(() => update(body, new User()))[1]).toEqual([]);
    expect(withWarnings(() => update(body, user))[1]).toEqual(['User.visited unloaded_relation']);
  });
});

it("warns when an update changes the entity's own primary key", async () => {
  const warningsOf = (id: number, user: User) => withWarnings(() => update({ id }, user))[1];
  expect([warningsOf(1, await load()), warningsOf(2, new User())]).toEqual([[], []]);
  expect(warningsOf(2, await load())).toEqual(['User.id changed_key']);
});

describe('a flat DTO', () => {
  class UserPatch {
    @MapFrom('team.id') @MapField(() => Number) squad?: number | null;
    @MapFrom('team.countryCode') squadCountry?: string;
    @MapFrom('contract.payerId') payer?: number;
    @MapFrom('desk.number') seat?: number;
    @MapFrom('locker.spot.bay') bay?: number;
    @MapFrom('former.id') earlier?: number;
    @MapFrom('visited.code') @MapField(() => [String]) visited?: string[];
  }

  it.each<[Partial<UserPatch>, object]>([
    [{ squad: 2 }, { 'users[1].team_id': 2 }],
    [{ squad: null }, { 'users[1].team_id': null }],
    [{ squadCountry: 'FR' }, { 'teams[1].countryCode': 'FR' }],
    [{ payer: 2 }, { 'users[1].payer': 2 }],
    [{ bay: 2 }, { 'users[1].lockerBay': 2 }],
    [{ seat: 2 }, { 'users[1].deskNumber': 2 }],
    [{ visited: ['DE', 'FR'] }, { 'visits[2].usersId': 1, 'visits[2].countriesCode': 'FR' }],
  ])('saves %j and nothing else', async (body, changes) => {
    expect(await saved(mapper.mapInto(make(UserPatch, body), await load()))).toEqual(changes);
  });

  it("clears an embedded relation in a PATCH's partial entity", async () => {
    class PayerPatch {
      @MapField() id: number;
      @MapFrom('contract.payer.id') @MapField(() => Number) payer?: number | null;
    }
    const app = await serve({ users: MapBody(PayerPatch, User) });
    const partial = await app.send('PATCH /users', { id: 1, payer: null });
    await app.close();
    expect(await saved(partial)).toEqual({ 'users[1].payer': null });
  });

  it('refuses to write inside a lazy relation', async () => {
    const user = await load();
    const patch = make(UserPatch, { earlier: 2, squad: 2 });
    expect(issuesOf(() => mapper.mapInto(patch, user))).toEqual(['former.id not_loaded']);
    await user.former;
    expect(await saved(user)).toEqual({});
  });
});

describe("a list whose primary key includes its parent's", () => {
  it("moves an item's relation by its column", async () => {
    const user = update({ shifts: [{ day: 'mon', teamId: 2 }] }, await load());
    expect(await saved(user)).toEqual({ 'shifts[1].teamId': 2 });
  });

  it("refuses another parent's row", async () => {
    const user = await load();
    const body = { shifts: [{ day: 'mon', userId: 2 }] };
    expect(issuesOf(() => update(body, user))).toEqual(['shifts[0] invalid_value']);
  });
});

describe('a new entity', () => {
  it('has its initial values, and a row that it names has none', async () => {
    const dto = make(TeamDto, { slug: 'new', country: { code: 'FR', id: 2 } });
    expect(await saved(mapper.map(dto, Team))).toEqual({
      'teams[3].id': 3,
      'teams[3].slug': 'new',
      'teams[3].isActive': 1,
      'teams[3].countryCode': 'FR',
    });
  });

  it('gives initial values to rows of its own, though they come with a key', async () => {
    const shifts = [{ day: 'tue', teamId: 2 }];
    const dto = make(UserDto, { id: 3, name: 'Kim', site: 'a', shifts });
    expect(await saved(mapper.map(dto, User))).toMatchObject({
      'shifts[3].userId': 3,
      'shifts[3].hours': 8,
    });
  });
});
