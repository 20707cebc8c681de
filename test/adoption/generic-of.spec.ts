import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { createMapper, genericOf, MapField, MapTo } from 'nestjs-mapto';
import { toPrismaSelect } from 'nestjs-mapto/prisma';
import { ask } from '../nest/one-route.js';
import { errorOf, issuesOf, make } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, profile, send } from './support.js';

class UserDto {
  @MapField() id: number;
  @MapField({ groups: ['staff'] }) email: string;
}
class Page<T> {
  items: T[];
  total: number;
}
class Envelope<T> {
  data: T;
  isOk = true;
}
const user = { id: 1, email: 'a@example.com', hash: 'SECRET' };
const page = { items: [user], total: 1, cursorKey: 'SECRET' };
const sent = { items: [{ id: 1 }], total: 1 };
const UserPage = genericOf(Page, { items: [UserDto] });

it('is one class for the same arguments, with a stable name', () => {
  expect(genericOf(Page, { items: [UserDto] })).toBe(UserPage);
  expect(genericOf(Page, { items: [String] })).not.toBe(UserPage);
  expect(genericOf(Envelope, { data: UserPage }).name).toBe('EnvelopeOfPageOfUserDto');
  const mapped = createMapper().map(page, UserPage);
  expect([mapped instanceof Page, mapped.items[0] instanceof UserDto]).toEqual([true, true]);
});

it('tells apart two targets of one name, and leaves the generic class as it was', () => {
  const Other = class UserDto {
    name = 'other';
  };
  expect(send(page, genericOf(Page, { items: [Other] })).items).toEqual([{ name: 'other' }]);
  expect(send(page, UserPage)).toEqual(sent);
  expect(issuesOf(() => send(page, Page))).toEqual(['items[0] no_target']);
});

describe.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])('with %j', (mode) => {
  it('filters the whole envelope, be it a row or an instance', () => {
    const instances = make(Page, { ...page, items: [make(UserDto, user)] });
    expect(send([page, make(Page, page), instances], [UserPage], mode)).toEqual([sent, sent, sent]);
    expect(send(page, UserPage, { ...mode, groups: ['staff'] }).items).toEqual([
      { id: 1, email: user.email },
    ]);
  });

  it('nests, and serves as the target of a field', () => {
    class TeamDto {
      @MapField(() => genericOf(Page, { items: [UserDto] })) members: Page<UserDto>;
      @Type(() => UserPage) guests: Page<UserDto>;
    }
    const target = genericOf(Envelope, { data: genericOf(Page, { items: [TeamDto] }) });
    const team = { members: page, guests: make(Page, page) };
    expect(
      send(make(Envelope, { data: make(Page, { items: [team], total: 1 }) }), target, mode),
    ).toEqual({
      isOk: true,
      data: { items: [{ members: sent, guests: sent }], total: 1 },
    });
  });

  it("keeps the class's constructor, getters and decorators", () => {
    class Counted<T> {
      @ApiProperty({ isArray: true }) @Expose({ name: 'rows', toPlainOnly: true }) items: T[];
      @Exclude() cursorKey: string;
      @Transform(({ value }) => `#${value}`, { toPlainOnly: true }) total: number;
      constructor(items: T[]) {
        this.items = items;
        this.total = items.length;
        this.cursorKey = 'SECRET';
      }
      @Expose({ toPlainOnly: true }) get isEmpty() {
        return this.items.length === 0;
      }
    }
    const wanted = { rows: [{ id: 1 }], total: '#1', isEmpty: false };
    expect(
      send([new Counted([user]), page], [genericOf(Counted, { items: [UserDto] })], mode),
    ).toEqual([wanted, wanted]);
  });

  it('goes over a @Type that asks the instance for its class', () => {
    class Typed<T> {
      @Exclude() type?: Function;
      @Type((help) => help?.newObject.type) items: T[];
    }
    expect(send(page, genericOf(Typed, { items: [UserDto] }), mode)).toEqual({
      items: [{ id: 1 }],
    });
  });

  it("maps the items by their entity's rules, once", () => {
    class User {
      id = 1;
      email = '';
    }
    const root = {
      ...mode,
      ...profile((maps) =>
        maps
          .from(User)
          .to(UserDto)
          .field('id', ({ id }: User) => id + 1),
      ),
    };
    const mapper = createMapper(root);
    const items = [new User(), mapper.map(new User(), UserDto)];
    expect(mapper.toPlain(make(Page, { items }), UserPage)).toEqual({
      items: [{ id: 2 }, { id: 2 }],
    });
  });
});

it('keeps the key and groups that class-transformer has for the generic field', () => {
  class Named<T> {
    @Expose({ name: 'rows' }) items: T[];
    @Expose({ groups: ['staff'] }) drafts: T[];
  }
  const target = genericOf(Named, { items: [UserDto], drafts: [UserDto] });
  const source = make(Named, { items: [user], drafts: [user] });
  expect(send(source, target, AS_SERIALIZER)).toEqual({ rows: [{ id: 1 }] });
  expect(send({ rows: [user], drafts: [user] }, target, AS_PLAIN_TO_INSTANCE)).toEqual({
    items: [{ id: 1 }],
  });
});

it.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
  "keeps the class's own @Exclude() with %j",
  (mode) => {
    @Exclude()
    class Closed<T> {
      @Expose() items: T[];
      cursorKey: string;
    }
    const target = genericOf(Closed, { items: [UserDto] });
    expect(send([page, make(Closed, page)], [target], mode)).toEqual([
      { items: [{ id: 1 }] },
      { items: [{ id: 1 }] },
    ]);
  },
);

it('leaves a field our meaning if its own class, or a subclass, gives it one of our decorators', () => {
  class Ours<T> {
    @Expose({ name: 'rows' }) @MapField() items: T[];
  }
  class Theirs<T> {
    @Expose({ name: 'rows' }) items: T[];
  }
  class Heir extends genericOf(Theirs, { items: [UserDto] }) {
    @MapField() declare items: UserDto[];
  }
  const root = { ignoreWarnings: ['ambiguous_name' as const] };
  for (const target of [genericOf(Ours, { items: [UserDto] }), Heir])
    expect(send({ rows: [user] }, target, AS_SERIALIZER, root)).toEqual({ items: [{ id: 1 }] });
});

it('serves a route, where ?fields= goes through it', async () => {
  const route = [MapTo(UserPage, { fieldsParam: 'fields' })];
  expect(await ask(route, () => page, { root: { strict: true } })).toMatchObject({
    text: JSON.stringify(sent),
    logs: [],
  });
  expect((await ask(route, () => page, { query: '?fields=items.id' })).body).toEqual({
    items: [{ id: 1 }],
  });
});

it('is projected, at the top and in a field', () => {
  class TeamDto {
    @MapField(() => UserPage) members: Page<UserDto>;
  }
  const select = { items: { select: { id: true } }, total: true };
  expect(toPrismaSelect(createMapper(), UserPage)).toEqual(select);
  expect(toPrismaSelect(createMapper(), TeamDto)).toEqual({ members: { select } });
});

it('names a misspelt field, an undefined target and an undefined class', () => {
  const misspelt = errorOf(() => send(page, genericOf(Page, { itmes: [UserDto] } as never)));
  expect(misspelt.issues).toMatchObject([
    { code: 'unknown_name', message: expect.stringContaining("'items'") },
  ]);
  expect(issuesOf(() => send(page, genericOf(Page, { items: [undefined as never] })))).toEqual([
    'undefined_target',
  ]);
  expect(issuesOf(() => genericOf(undefined as never, {}))).toEqual(['genericOf invalid_target']);
});
