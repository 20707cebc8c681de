import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Type } from 'class-transformer';
import { createMapper, MapField, MapTo } from 'nestjs-mapto';
import { ask } from '../nest/one-route.js';
import { errorOf, issuesOf } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, profile, send } from './support.js';

class User {
  id = 1;
  name = 'ops';
  hash = 'SECRET';
}

class UserDto {
  @ApiProperty() id: number;
  name: string;
  constructor(user: User) {
    this.id = user.id;
    this.name = user.name.toUpperCase();
  }
}

describe.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
  'a DTO whose constructor takes arguments, with %j',
  (mode) => {
    it('is filled without it, or copied if the handler built it', () => {
      const built = Object.assign(new UserDto(new User()), { hash: 'SECRET' });
      expect(send([new User(), built], [UserDto], mode)).toEqual([
        { id: 1, name: 'ops' },
        { id: 1, name: 'OPS' },
      ]);
    });

    it('may take its fields one by one, or as one object', () => {
      class Positional {
        constructor(
          readonly id: number,
          readonly name: string,
        ) {}
      }
      class Destructuring {
        id: number;
        name: string;
        constructor({ id, name }: User) {
          Object.assign(this, { id, name });
        }
      }
      class Assigning {
        id: number;
        name: string;
        @Exclude() hash: string;
        constructor(partial: Partial<Assigning>) {
          Object.assign(this, partial);
        }
      }
      const user = new User();
      for (const dto of [new Positional(1, 'ops'), new Destructuring(user), new Assigning(user)])
        expect(send([user, dto], [dto.constructor], mode)).toEqual([
          { id: 1, name: 'ops' },
          { id: 1, name: 'ops' },
        ]);
    });

    it('may be nested, and have getters', () => {
      class TeamDto {
        @Expose() @Type(() => UserDto) members: UserDto[];
        constructor(users: User[]) {
          this.members = users.map((user) => new UserDto(user));
        }
        @Expose({ toPlainOnly: true }) get size() {
          return this.members.length;
        }
      }
      expect(send([{ members: [new User()] }, new TeamDto([new User()])], [TeamDto], mode)).toEqual(
        [
          { members: [{ id: 1, name: 'ops' }], size: 1 },
          { members: [{ id: 1, name: 'OPS' }], size: 1 },
        ],
      );
    });

    it('keeps the private state of an instance that the handler built', () => {
      class Private {
        readonly #name: string;
        constructor(user: User) {
          this.#name = user.name;
        }
        @Expose({ toPlainOnly: true }) get name() {
          return this.#name;
        }
      }
      expect(send(new Private(new User()), Private, mode)).toEqual({ name: 'ops' });
    });

    it('has an initial value only where the constructor ran', () => {
      class Result {
        @Expose() status = 'ok';
        @Expose() id: number;
        constructor(user: User) {
          this.id = user.id;
        }
      }
      expect(send(new Result(new User()), Result, mode)).toEqual({ status: 'ok', id: 1 });
      expect(send({ id: 1 }, Result, mode)).toEqual({ id: 1 });
      expect(send({ id: 1, status: 'late' }, Result, mode)).toEqual({ status: 'late', id: 1 });
    });
  },
);

it.each(['plain', 'json', 'instance'] as const)(
  'serves a route with %s output, with a mapping or none',
  async (output) => {
    const declared = profile((maps) =>
      maps
        .from(User)
        .to(UserDto)
        .field('name', () => 'ruled'),
    );
    const route = [MapTo(UserDto, { output })];
    const values = () => [new User(), new UserDto(new User())];
    expect(await ask(route, values)).toMatchObject({
      text: '[{"id":1,"name":"ops"},{"id":1,"name":"OPS"}]',
      logs: [],
    });
    expect((await ask(route, () => new User(), { root: declared })).text).toBe(
      '{"id":1,"name":"ruled"}',
    );
  },
);

it('`map` asks for `construct` or `create`, and works with either', () => {
  const [issue] = errorOf(() => createMapper().map(new User(), UserDto)).issues;
  expect(issue).toMatchObject({
    code: 'needs_construct',
    message: expect.stringContaining('`construct` or `create`'),
  });
  const mapWith = (rule: (rules: any) => unknown) =>
    createMapper(profile((maps) => rule(maps.from(User).to(UserDto)))).map(new User(), UserDto);
  expect(issuesOf(() => mapWith(() => {}))).toEqual(['UserDto needs_construct']);
  expect(
    mapWith((rules) => rules.construct((_: unknown, user: User) => new UserDto(user))),
  ).toStrictEqual(new UserDto(new User()));
  expect(mapWith((rules) => rules.create((user: User) => new UserDto(user)))).toBeInstanceOf(
    UserDto,
  );
});

it('`create` fills and sends the fields that have no decorator too', () => {
  const mapper = createMapper(
    profile((maps) =>
      maps
        .from(User)
        .to(UserDto)
        .create((user: User) => new UserDto(user)),
    ),
  );
  const dto = mapper.map(new User(), UserDto);
  const wanted = { id: 1, name: 'ops' };
  expect([{ ...dto }, ...mapper.toPlain([new User(), dto], [UserDto])]).toEqual([
    wanted,
    wanted,
    wanted,
  ]);
});

it('a constructor that refuses every stand-in leaves the decorated fields', () => {
  class Checking {
    @MapField() id: number;
    constructor(user: User) {
      if (!(user instanceof User)) throw new Error('Not a user');
      this.id = user.id;
    }
  }
  expect(send([new User(), new Checking(new User())], [Checking])).toEqual([{ id: 1 }, { id: 1 }]);
});
