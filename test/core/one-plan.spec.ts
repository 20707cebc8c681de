import { PickType } from '@nestjs/mapped-types';
import { Exclude, Expose, Transform } from 'class-transformer';
import {
  defaultPolicies,
  globalAliasPolicy,
  Json,
  MapField,
  MapFrom,
  MapIgnore,
  MapTo,
  oneOf,
} from 'nestjs-mapto';
import { tap } from 'rxjs';
import { ask } from '../nest/one-route.js';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

describe('what a source hides', () => {
  class Vault {
    @MapField() label: string;
    @MapField() pin: string;
    @MapIgnore() key = 'k';
  }
  class Bank {
    @MapField(() => Vault) vault = make(Vault, { label: 'main', pin: '1234' });
    config = { mode: 'a', apiKey: 'x' };
  }

  it('stays hidden inside a class that the DTO shares with it', () => {
    class BankDto {
      @MapField(() => Vault) vault: Vault;
    }
    const mapper = mapperWith((maps) => maps.from(Bank).to(BankDto).ignoreSource('vault.pin'));
    expect(mapper.toPlain(new Bank(), BankDto)).toEqual({ vault: { label: 'main' } });
  });

  it('cannot be a part of Json', () => {
    class BankDto {
      @MapField(() => Json) config: unknown;
    }
    const start = () =>
      mapperWith((maps) => maps.from(Bank).to(BankDto).ignoreSource('config.apiKey'));
    expect(issuesOf(start)).toEqual(['BankDto.config invalid_path']);
  });

  it('is out of reach of flattening and aliases, but not of a rule', () => {
    class BankDto {
      @MapField() vaultKey: string;
      @MapFrom('vault.key') aliased: string;
      @MapField() ruled: string;
    }
    const mapper = mapperWith((maps) => maps.from().to(BankDto).field('ruled', 'vault.key'));
    for (const source of [new Bank(), { vault: new Vault() }, new Bank()])
      expect(mapper.toPlain(source, BankDto)).toEqual({ ruled: 'k' });
  });
});

describe('a rule about the inside of a field', () => {
  class CardDto {
    @MapField() number: string;
    @MapField() get label(): string {
      return `card ${this.number}`;
    }
  }
  const row = { card: { number: '4000' } };

  it('holds for an object that is already mapped, and for its getters', () => {
    class WalletDto {
      @MapField(() => CardDto) card: CardDto;
    }
    const mapper = mapperWith((maps) => {
      maps
        .from()
        .to(WalletDto)
        .field('card.number', { convert: (digits: string) => `*${digits.slice(-2)}` });
      maps.from().to(WalletDto, { mapId: 'ignored' }).ignore('card.number');
      maps.from().to(WalletDto, { mapId: 'hidden' }).ignoreSource('card.number');
    });
    const masked = { card: { number: '*00', label: 'card *00' } };
    for (const card of [
      mapper.map(row.card, CardDto),
      make(CardDto, row.card),
      mapper.map(row, WalletDto).card,
    ]) {
      expect(mapper.toPlain({ card }, WalletDto)).toEqual(masked);
      expect(mapper.toPlain(mapper.map({ card }, WalletDto), WalletDto)).toEqual(masked);
      for (const mapId of ['ignored', 'hidden'])
        expect(mapper.toPlain({ card }, WalletDto, { mapId })).toEqual({
          card: { label: 'card undefined' },
        });
    }
  });

  it('waits for output where the field is kept by reference', () => {
    class WalletDto {
      @MapField(() => CardDto, { byReference: true }) card: CardDto;
    }
    const mapper = mapperWith((maps) => maps.from().to(WalletDto).ignoreSource('card.number'));
    expect(mapper.toPlain(mapper.map(row, WalletDto), WalletDto)).toEqual({
      card: { label: 'card undefined' },
    });
  });

  it.each([
    ['ignore', {}],
    ['ignoreSource', {}],
    ['ignoreSource', { toPlainOnly: true }],
  ])('is not lost in an object that a transform gives: %s, %j', (rule, options) => {
    class WalletDto {
      @Transform(({ value }) => value, options) card: any;
    }
    const mapper = mapperWith((maps) => maps.from().to(WalletDto)[rule as 'ignore']('card.number'));
    expect(issuesOf(() => mapper.toPlain(row, WalletDto))).toEqual(['card no_target']);
  });
});

it.each(['serializer', 'plainToInstance'] as const)(
  'keeps what a source hides where it replaces %s',
  (replaces) => {
    class Session {
      id = 1;
      @MapIgnore() token = 't';
      key = 'k';
    }
    class SessionDto {
      @Expose() id: number;
      @Expose() token: string;
      @Expose() key: string;
    }
    const mapper = mapperWith((maps) => maps.from(Session).to(SessionDto).ignoreSource('key'), {
      classTransformer: { replaces },
    });
    expect(mapper.toPlain(new Session(), SessionDto)).toEqual({ id: 1 });
  },
);

it('runs the rules of a DTO that a mapped type made from its entity', () => {
  class Card {
    @MapField() id: number;
    @MapField() number: string;
    holder = { name: 'Kim' };
  }
  class CardDto extends PickType(Card, ['id', 'number']) {
    @MapField({ convert: (digits: string) => digits.slice(-4) }) declare number: string;
    @MapFrom('holder.name') owner: string;
  }
  const card = make(Card, { id: 1, number: '4000123412341234' });
  expect(mapperWith().toPlain(card, CardDto)).toEqual({ id: 1, number: '1234', owner: 'Kim' });
});

describe('a DTO that is mapped twice', () => {
  class WalletDto {
    @MapField() owner: string;
    @MapField({ groups: ['staff'] }) balance: number = 0;
    @MapField() get summary(): string {
      return `${this.owner}: ${this.balance}`;
    }
  }
  const [mapper, row, groups] = [mapperWith(), { owner: 'Kim', balance: 40 }, ['staff']];

  it('shows no hidden field through a getter, and is not changed', () => {
    const dto = mapper.map(row, WalletDto, { groups });
    expect(mapper.toPlain(dto, WalletDto)).toEqual({ owner: 'Kim', summary: 'Kim: 0' });
    expect(dto.balance).toBe(40);
  });

  it.each([[undefined], [{ groups, pick: ['owner'] }]])(
    'sends no initial value in place of data that %j left out',
    (options) => {
      const dto = mapper.map(row, WalletDto, options);
      expect(mapper.toPlain(dto, WalletDto, { groups })).not.toHaveProperty('balance');
      dto.balance = 5;
      expect(mapper.toPlain(dto, WalletDto, { groups }).balance).toBe(5);
    },
  );

  it('keeps its class in a union, whatever its tag field now holds', () => {
    class CatDto {
      @MapFrom('likes') kind: string;
    }
    class DogDto {
      @MapField() tricks: number = 0;
    }
    const pet = oneOf('kind', { cat: CatDto, dog: DogDto });
    expect(mapper.toPlain(mapper.map({ kind: 'cat', likes: 'dog' }, pet), pet)).toEqual({
      kind: 'dog',
    });
  });

  it('looks like any other instance', () => {
    const dto = mapper.map(row, WalletDto);
    expect(Reflect.ownKeys(dto)).toEqual(['owner', 'balance']);
  });
});

describe('under a parent with a getter', () => {
  class Person {
    mail = 'p@example.com';
  }
  class Firm {
    mail = 'f@example.com';
  }
  class ContactDto {
    @MapField() mail: string;
  }
  class AdDto {
    @MapField(() => [ContactDto]) contacts: ContactDto[];
    @MapField({ trimStrings: false }) text: string;
    @MapField() get count(): number {
      return this.contacts.length;
    }
  }
  const ad = { contacts: [new Person(), new Firm()], text: ' a ' };

  it.each<[string, (rules: any) => unknown]>([
    ['groups', (rules) => rules.field('mail', { groups: ['staff'] })],
    [
      'when',
      (rules) => rules.field('mail', { when: (source: unknown) => !(source instanceof Person) }),
    ],
    ['ignore', (rules) => rules.ignore('mail').after(Object.assign)],
  ])("each child keeps its own mapping's %s, and each field its settings", (_, restrict) => {
    const mapper = mapperWith(
      (maps) => {
        restrict(maps.from(Person).to(ContactDto));
        maps.from(Firm).to(ContactDto);
      },
      { trimStrings: true },
    );
    expect(mapper.toPlain(ad, AdDto)).toEqual({
      contacts: [{}, { mail: 'f@example.com' }],
      text: ' a ',
      count: 2,
    });
  });

  it('a mapping from a class to itself runs once', () => {
    const mapper = mapperWith((maps) => {
      maps.from(Firm).to(ContactDto);
      maps
        .from(ContactDto)
        .to(ContactDto)
        .field('mail', ({ mail }) => `<${mail}>`);
    });
    const contacts = [new Firm(), make(ContactDto, { mail: 'c' })];
    expect(mapper.toPlain({ contacts }, AdDto).contacts).toEqual([
      { mail: 'f@example.com' },
      { mail: '<c>' },
    ]);
  });
});

it.each(['construct', 'create'])('keeps what a subclass from `%s` excludes', (hook) => {
  class KeyDto {
    @MapField() id: number;
    @MapField() secret: string;
  }
  class PublicKeyDto extends KeyDto {
    @Exclude() declare secret: string;
  }
  class RingDto {
    @MapField(() => KeyDto) key: KeyDto;
    @MapField() get size(): number {
      return 1;
    }
  }
  const build = (values: object) => make(PublicKeyDto, hook === 'create' ? {} : values);
  const mapper = mapperWith((maps) =>
    maps
      .from()
      .to(KeyDto)
      [hook as 'create'](build as never),
  );
  const key = { id: 1, secret: 's' };
  expect(mapper.toPlain(key, KeyDto)).toEqual({ id: 1 });
  expect(mapper.toPlain({ key }, RingDto).key).toEqual({ id: 1 });
  expect(mapper.toPlain(mapper.map(key, KeyDto), KeyDto)).toEqual({ id: 1 });
});

describe('a response of instances', () => {
  class NameDto {
    @Exclude() first: string;
    @Expose({ groups: ['staff'] }) salary: number = 1;
    @MapField() get greeting(): string {
      return `Hello, ${this.first}`;
    }
  }
  const sent = async (
    target: any,
    value: unknown,
    configure: (maps: any) => unknown = () => {},
  ) => {
    let instance: any;
    const spy = {
      intercept: (_: unknown, next: any) => next.handle().pipe(tap((data) => (instance = data))),
    };
    const { body } = await ask([MapTo(target, { output: 'instance' })], () => value, {
      root: { profiles: [{ configure }] },
      prepare: (app) => app.useGlobalInterceptors(spy),
    });
    return { body, instance };
  };

  it('keeps an excluded field readable for its getters, but not enumerable', async () => {
    const { body, instance } = await sent(NameDto, { first: 'Kim', salary: 9 });
    expect(body).toEqual({});
    expect(instance).toBeInstanceOf(NameDto);
    expect([instance.greeting, instance.salary]).toEqual(['Hello, Kim', undefined]);
  });

  it('filters a frozen object that `construct` gives, and leaves the source as it is', async () => {
    class TagDto {
      @MapField() name: string;
    }
    const source = Object.freeze({ name: 'a', secret: 's' });
    const { body } = await sent(TagDto, source, (maps) =>
      maps
        .from()
        .to(TagDto)
        .construct((_: unknown, row: object) => row),
    );
    expect(body).toEqual({ name: 'a' });
    expect(Object.keys(source)).toEqual(['name', 'secret']);
  });
});

describe('a dotted rule', () => {
  class AddressDto {
    @MapField({ when: (source: any) => source.isPublic }) street: string;
    @MapField({ default: 'GB' }) country: string;
    @MapField({ required: true }) zip: string;
    @MapField(() => AddressDto) previous?: object;
  }
  class ShopDto {
    @MapField(() => AddressDto) address: AddressDto;
  }
  const mapper = mapperWith((maps) =>
    maps
      .from()
      .to(ShopDto)
      .field('address.street', 's')
      .field('address.country', 'c')
      .field('address.zip', 'z'),
  );

  it("keeps the inner field's when, default and required, where the inner object exists", () => {
    expect(mapper.toPlain({ s: 'High St', z: 'LS1' }, ShopDto)).toEqual({
      address: { country: 'GB', zip: 'LS1' },
    });
    expect(mapper.toPlain({ s: 'High St', z: 'LS1', isPublic: true }, ShopDto).address.street).toBe(
      'High St',
    );
    expect(issuesOf(() => mapper.map({ c: 'FR' }, ShopDto))).toEqual(['address.zip required']);
    expect(mapper.toPlain({}, ShopDto)).toEqual({});
  });

  it('writes into an object of its own where rows share one', () => {
    const address = {};
    const shops = mapper.map(
      [
        { address, z: 'A' },
        { address, z: 'B' },
      ],
      [ShopDto],
    );
    expect(shops.map((shop) => shop.address.zip)).toEqual(['A', 'B']);
  });
});

it('judges nullIfEmpty by the fields that were not picked too', () => {
  class RangeDto {
    @MapField() from: number;
    @MapField() to: number;
  }
  class OfferDto {
    @MapField(() => RangeDto, { nullIfEmpty: true }) range: RangeDto;
  }
  const rows = [{ range: { from: 1, to: null } }, { range: { from: null, to: null } }];
  expect(mapperWith().toPlain(rows, [OfferDto], { pick: ['range.to'] })).toEqual([
    { range: { to: null } },
    { range: null },
  ]);
});

it('ignores case in a global alias', () => {
  class RowDto {
    @MapField() id: string;
  }
  const policies = [...defaultPolicies, globalAliasPolicy({ id: 'guid' })];
  expect(mapperWith(undefined, { policies }).toPlain({ GUID: 'g' }, RowDto)).toEqual({ id: 'g' });
});

it("gives a parent's hook a shared child only once it is whole", async () => {
  class AuthorDto {
    @MapField() karma: number;
    @MapField(() => AuthorDto) mentor?: object;
  }
  class PostDto {
    @MapField(() => AuthorDto) author: AuthorDto;
    @MapField() seen: number;
  }
  const mapper = mapperWith((maps) => {
    maps
      .from()
      .to(AuthorDto)
      .field('karma', async () => 5);
    maps
      .from()
      .to(PostDto)
      .after((post) => (post.seen = post.author.karma));
  });
  const author: Record<string, unknown> = {};
  author.mentor = Promise.resolve(author);
  const posts = await mapper.mapAsync([{ author }, { author }], [PostDto]);
  expect(posts.map(({ seen }) => seen)).toEqual([5, 5]);
  expect(posts[1].author.mentor).toBe(posts[0].author);
});
