import { createMapper, Json, MapField, MapFrom, MapIgnore, type Ref } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

const mapper = createMapper();

class Account {
  id = 1;
  passwordHash = 'SECRET';
}
class AccountDto {
  @MapField() id: number;
}

describe("a class's fields", () => {
  it('are its decorated, initialised, inherited and settable ones, and no others', () => {
    class Base {
      @MapField() declare decorated: string;
    }
    class Dto extends Base {
      bare: string;
      @MapIgnore() ignored = 'initial';
      private _viaSetter: string;
      get viaSetter() {
        return this._viaSetter;
      }
      set viaSetter(value: string) {
        this._viaSetter = value.toUpperCase();
      }
      get undecoratedGetter() {
        return 'no';
      }
    }
    const source = {
      decorated: 'a',
      bare: 'b',
      viaSetter: 'c',
      ignored: 'd',
      undecoratedGetter: 'e',
      extra: 'f',
    };
    expect(mapper.toPlain(source, Dto)).toStrictEqual({
      decorated: 'a',
      bare: 'b',
      viaSetter: 'C',
    });
    expect(mapper.map(source, Dto).ignored).toBe('initial');
  });

  it('include a decorated getter, computed on the mapped instance', () => {
    class Dto {
      @MapFrom('first') name: string;
      @MapField() get shout(): string {
        return this.name.toUpperCase();
      }
      @MapField(() => AccountDto) get account() {
        return new Account();
      }
    }
    expect(mapper.toPlain({ first: 'ada', shout: 'x' }, Dto)).toStrictEqual({
      name: 'ada',
      shout: 'ADA',
      account: { id: 1 },
    });
    expect(mapper.toPlain({ first: 'ada' }, Dto, { pick: ['shout'] })).toStrictEqual({
      shout: 'ADA',
    });
  });

  it('may have any name, which stays text', () => {
    const names = [
      'a"b',
      "c'd",
      'e\nf',
      '`${globalThis.ran = 1}`',
      '"];globalThis.ran=1;//',
      '\u2028',
      'a.b',
      'toString',
    ];
    class Dto {}
    for (const name of names) MapField(() => String, { groups: [name] })(Dto.prototype, name);
    const source = Object.fromEntries(names.map((name, index) => [name, String(index)]));
    expect(mapper.toPlain(source, Dto, { groups: names })).toStrictEqual(source);
    expect({ ...mapper.mapInto(source, new Dto(), { groups: names }) }).toStrictEqual(source);
    expect('ran' in globalThis).toBe(false);
  });

  it('are found without calling a constructor that takes parameters', () => {
    let calls = 0;
    class Guarded {
      constructor(readonly id: number) {
        calls++;
      }
    }
    class Child extends Guarded {}
    const child = new Child(4);
    expect(mapperWith((maps) => maps.from(Child).to(AccountDto)).map(child, AccountDto).id).toBe(4);
    expect(calls).toBe(1);
  });
});

describe('a field with no known target', () => {
  class Dto {
    @MapField() account: Account;
    @MapField() list: unknown[];
  }

  it('takes scalars, dates, bytes and lists of them', () => {
    const list = [1, 'a', null, new Date(0), Buffer.from('hi'), [2n]];
    expect(mapper.map({ list }, Dto).list).toEqual(list);
    expect(mapper.toPlain({ list }, Dto).list).toEqual([
      1,
      'a',
      null,
      '1970-01-01T00:00:00.000Z',
      'aGk=',
      ['2'],
    ]);
  });

  it('refuses any other object, and shows both mends', () => {
    const error = errorOf(() => mapper.toPlain({ account: new Account(), list: [1, {}] }, Dto));
    expect(error.issues.map(({ path }) => path)).toEqual(['account', 'list[1]']);
    expect(error.message).toMatch(/\(\) => SomeDto.*\(\) => Json/);
  });

  it('takes a reflected class once that is a declared destination', () => {
    const declared = mapperWith((maps) => maps.from().to(Account).ignore('passwordHash'));
    expect(declared.toPlain({ account: { id: 2, passwordHash: 'x' } }, Dto)).toStrictEqual({
      account: { id: 2 },
    });
  });
});

describe('plain output', () => {
  class Dto {
    @MapField(() => AccountDto) account: Ref<AccountDto>;
    @MapField(() => Json) meta: unknown;
  }
  const account = new Account();

  it.each<[string, Parameters<typeof mapperWith>[0]]>([
    [
      'a rule',
      (maps) =>
        maps
          .from()
          .to(Dto)
          .field('account', () => account),
    ],
    ['a default', (maps) => maps.from().to(Dto).field('account', { default: account })],
    [
      'byReference',
      (maps) =>
        maps
          .from()
          .to(Dto)
          .field('account', () => account, { byReference: true }),
    ],
    [
      'after',
      (maps) =>
        maps
          .from()
          .to(Dto)
          .after((dto) => Object.assign(dto, { account, extra: 1 })),
    ],
    [
      'construct',
      (maps) =>
        maps
          .from()
          .to(Dto)
          .construct(() => ({ account, extra: 1 }) as never),
    ],
  ])("puts an entity from %s through the field's target", (_, configure) => {
    expect(mapperWith(configure).toPlain({}, Dto)).toStrictEqual({ account: { id: 1 } });
  });

  it('refuses an entity that a hook put into Json', () => {
    const hooked = mapperWith((maps) =>
      maps
        .from()
        .to(Dto)
        .after((dto) => (dto.meta = { account })),
    );
    expect(issuesOf(() => hooked.toPlain({}, Dto))).toEqual(['meta.account no_target']);
  });

  it("puts a converter's entity through the target, in instances too", () => {
    const converting = mapperWith((maps) => maps.converter(Number, AccountDto, () => account));
    expect(converting.map({ account: 1 }, Dto).account).toStrictEqual(make(AccountDto, { id: 1 }));
  });

  it.each<Parameters<typeof mapperWith>[0]>([
    (maps) => maps.from().to(Dto).ignore('meta.token'),
    (maps) => maps.from().to(Dto).ignoreSource('meta.token'),
    (maps) =>
      maps
        .from()
        .to(Dto)
        .field('meta.token', { groups: ['staff'] }),
  ])('refuses a rule that would hide a part of Json, which is sent whole', (configure) => {
    expect(errorOf(() => mapperWith(configure)).message).toContain('Json is sent whole');
  });

  it('does not count a getter against nullIfEmpty', () => {
    class Address {
      @MapField() city: string;
      @MapField() get label() {
        return `in ${this.city}`;
      }
    }
    class Person {
      @MapField({ nullIfEmpty: true }) address: Address;
    }
    expect(mapper.toPlain({ address: { city: null } }, Person).address).toBeNull();
  });

  it('judges each element of a list by itself', () => {
    expect(
      mapper.toPlain([null, {}, account, make(AccountDto, { id: 2 })], [AccountDto]),
    ).toStrictEqual([null, {}, { id: 1 }, { id: 2 }]);
  });
});

describe('a class that is mapped often', () => {
  it.each(['map', 'toPlain'] as const)(
    'gives the same results and errors from %s as at first',
    (method) => {
      for (let id = 0; id < 50; id++) expect(mapper[method]({ id }, AccountDto)).toEqual({ id });
      expect(mapper[method](null, AccountDto)).toBeNull();
      expect(mapper[method](new Account(), AccountDto)).toEqual({ id: 1 });
      expect(issuesOf(() => mapper[method](make(Account, { id: NaN }), AccountDto))).toEqual([
        'id invalid_value',
      ]);
    },
  );
});

describe('calls with no context', () => {
  it('share none, also when one is made inside another', () => {
    const seen: unknown[] = [];
    const counting = mapperWith((maps) =>
      maps
        .from()
        .to(AccountDto)
        .before((_, context) => seen.push(context.used) && (context.used = true)),
    );
    for (let id = 0; id < 50; id++) counting.map({ id }, AccountDto);
    expect(new Set(seen)).toEqual(new Set([undefined]));

    const inner = () =>
      mapper.safeMap({ id: 'x' }, AccountDto).ok ||
      issuesOf(() => mapper.map({ id: 'x' }, AccountDto)).length;
    for (let round = 0; round < 50; round++) {
      expect(
        mapper.map(
          {
            get id() {
              return inner();
            },
          },
          AccountDto,
        ).id,
      ).toBe(1);
    }
  });
});

describe('default and required', () => {
  class Dto {
    @MapField({ default: 1 }) count: number;
    @MapField(() => [String], { default: () => ['new'] }) tags: string[];
    @MapField({ required: true }) name: string;
    @MapField({ required: true }) age: number;
  }

  it('fills a missing, null or blank value', () => {
    expect(mapper.map({ name: '', age: 0, count: ' ', tags: null }, Dto)).toEqual({
      count: 1,
      tags: ['new'],
      name: '',
      age: 0,
    });
  });

  it('reports each missing value once, and gives what could be mapped', () => {
    expect(mapper.safeMap({ age: 'x' }, Dto)).toMatchObject({
      ok: false,
      issues: [
        { path: 'name', code: 'required' },
        { path: 'age', code: 'invalid_value' },
      ],
      partial: { count: 1 },
    });
  });

  it('keeps the first 100 issues', () => {
    const result = mapper.safeMap(
      Array.from({ length: 500 }, () => ({ age: 1 })),
      [Dto],
    );
    expect(
      result.ok || [result.issues.length, result.issues[99].path, result.partial?.length],
    ).toEqual([100, '[99].name', 500]);
  });
});
