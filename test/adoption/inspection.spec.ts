import { Controller, Get, SerializeOptions } from '@nestjs/common';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { createMapper, genericOf, MapField, MapperModule, MapTo } from 'nestjs-mapto';
import { toPrismaSelect } from 'nestjs-mapto/prisma';
import { mappingReport } from 'nestjs-mapto/report';
import { toFindOptions } from 'nestjs-mapto/typeorm';
import { Customer, openShop, Order, type Shop } from '../orms/typeorm-shop.js';
import { startApp } from '../support/apps.js';
import { issuesOf } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, profile } from './support.js';

// explain, the report and projection read the same plans as a response does.

class Team {
  title = '';
}
class User {
  id = 0;
  login = '';
  hash = '';
  legacy = '';
  pin = '';
  joinedAt = new Date();
  team = new Team();
}
class UserDto {
  @MapField({ as: 'ID' }) id: number;
  @Expose({ name: 'name', toPlainOnly: true }) @Transform(({ value }) => value) login: string;
  @Exclude() hash: string;
  @Expose({ since: 1, until: 2 }) legacy: string;
  @MapField({ writeOnly: true }) pin: string;
  @MapField() joinedAt: string;
  @MapField() title: string;
  @Transform(({ obj }) => obj.hash.length, { toPlainOnly: true }) strength: number = 0;
  @Expose({ groups: ['staff'] }) greet() {
    return 'hello';
  }
}
const rules = profile((maps) =>
  maps
    .from(User)
    .to(UserDto)
    .include('team')
    .converter(Date, String, String)
    .create(() => new UserDto(), { needs: [] }),
);

it('explain shows each of them', () => {
  const explanation = createMapper({ ...rules, keyCase: 'snake' }).explain(User, UserDto);
  const fields = Object.fromEntries(explanation.fields.map((field) => [field.name, field]));
  expect(fields).toMatchObject({
    id: { key: 'ID' },
    login: { key: 'name', conversion: expect.stringContaining('@Transform') },
    hash: { conditions: ['not sent'] },
    legacy: { conditions: ['since version 1, until version 2'] },
    pin: { conditions: ['not sent'] },
    joinedAt: { key: 'joined_at', conversion: 'converter for Date, then String' },
    title: { from: expect.stringContaining('team.title'), via: expect.stringContaining('include') },
    strength: { conversion: expect.stringContaining('@Transform') },
    greet: { conditions: ['groups: staff'] },
  });
  expect(explanation.unused).toEqual([]);
  expect(String(explanation)).toContain('id (as ID)');
});

it('explain follows the root option classTransformer', () => {
  class Dto {
    @Expose({ name: 'login' }) name: string;
    hash: string;
  }
  const explained = (root: object) => createMapper(root).explain(User, Dto).fields;
  expect(explained(AS_SERIALIZER)[0]).toMatchObject({ from: 'name', key: 'login' });
  expect(
    explained({ classTransformer: { replaces: 'plainToInstance', excludeExtraneousValues: true } }),
  ).toMatchObject([{ from: 'login' }, { from: undefined }]);
});

describe('the report', () => {
  class Page<T> {
    items: T[];
  }
  let html: string;
  beforeAll(async () => {
    @Controller()
    class Users {
      @Get()
      @SerializeOptions({ version: 3, groups: ['staff'] })
      @MapTo(genericOf(Page, { items: [UserDto] }))
      list() {}
    }
    const { app } = await startApp({
      imports: [MapperModule.forRoot(rules)],
      controllers: [Users],
    });
    html = mappingReport(app);
    await app.close();
  });

  it.each([
    'returns PageOfUserDto',
    'groups: staff',
    'version: 3',
    'as ID',
    '@Transform',
    'not sent',
    'until version 2',
    'converter for Date',
    'create',
  ])('shows %s', (text) => {
    expect(
      html
        .split('<main>')[1]
        .split('</main>')[0]
        .replaceAll(/<[^>]*>/g, ' ')
        .replaceAll(/\s+/g, ' '),
    ).toContain(text);
  });

  it('searches what is sent, and owns up to what it cannot follow', () => {
    const { exposures } = JSON.parse(/id="data"[^>]*>(.*?)<\/script>/s.exec(html)?.[1] ?? '');
    const fields = Object.fromEntries(exposures.flat().map((field: any) => [field.name, field]));
    expect(Object.keys(fields)).not.toContain('hash');
    expect(Object.keys(fields)).not.toContain('pin');
    expect(JSON.stringify(fields.title.reads)).toContain('team');
    // It is given the DTO, with the excluded hash.
    expect(fields.strength.opaque).toContain('@Transform');
    expect(fields.greet.opaque).toBeDefined();
  });
});

describe('projection', () => {
  let shop: Shop;
  beforeAll(async () => (shop = await openShop()));
  afterAll(() => shop.source.destroy());

  /** Checks that projected orders are sent as full ones are, and gives the SQL. */
  async function sqlFor(target: any, root: object = {}, options?: object) {
    const mapper = createMapper({ unmapped: 'ignore', ...root });
    const orders = shop.source.getRepository(Order);
    const order = { id: 'ASC' } as const;
    const full = await orders.find({ relations: { customer: true, lines: true }, order });
    const projected = toFindOptions(mapper, orders, target, options);
    shop.sql.length = 0;
    const narrow = await orders.find({ ...projected, order });
    expect(mapper.toPlain(narrow, [target], options)).toEqual(
      mapper.toPlain(full, [target], options),
    );
    return shop.sql.join('\n');
  }

  class BuyerDto {
    @Expose() name: string;
  }

  describe.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])('with %j', (mode) => {
    it('loads what the version shows, under its own names', async () => {
      class Dto {
        @MapField({ as: 'ID' }) id: number;
        @Expose({ since: 2 }) @Type(() => BuyerDto) customer: BuyerDto;
      }
      expect(await sqlFor(Dto, { ...mode, keyCase: 'snake' }, { version: 1 })).not.toContain(
        'JOIN',
      );
      expect(await sqlFor(Dto, mode, { version: 2 })).not.toContain('passwordHash');
    });

    it('loads the columns that a transform or a method may read', async () => {
      class Dto {
        @Expose() @Transform(({ obj }) => `${obj.ref}/${obj.id}`) label: string;
        @Expose() @Transform(({ value }) => value?.name) customer: string;
        @Expose()
        @Transform(({ value }) => value.length, { toPlainOnly: true })
        @Type(() => BuyerDto)
        lines: BuyerDto[];
        @Exclude({ toPlainOnly: true }) ref: string;
        @Expose({ toPlainOnly: true }) shout() {
          return this.ref?.toUpperCase();
        }
      }
      expect(await sqlFor(Dto, mode)).toContain('JOIN');
    });
  });

  it('loads an included object, a DTO with a constructor, and what `create` needs', async () => {
    class Dto {
      @MapField() id: number;
      @MapField() name: string;
      label: string;
      constructor({ ref }: Order) {
        this.label = ref;
      }
    }
    const declaring = (options?: object) =>
      profile((maps) =>
        maps
          .from(Order)
          .to(Dto)
          .include('customer')
          .create((order: Order) => new Dto(order), options),
      );
    expect(await sqlFor(Dto, declaring({ needs: ['ref'] }))).not.toContain('passwordHash');
    await expect(sqlFor(Dto, declaring())).rejects.toThrow(/create\(\) hook.*`needs`/);
    expect(toPrismaSelect(createMapper(), Dto)).toEqual({ id: true, name: true, label: true });
  });

  it('asks for `needs` where a select cannot say "every column", and follows it', () => {
    class Dto {
      @Transform(({ obj }) => obj.name) label: string;
    }
    class Told extends Dto {
      @MapField({ needs: ['name'] }) declare label: string;
    }
    expect(issuesOf(() => toPrismaSelect(createMapper(), Dto))).toEqual(['missing_needs']);
    expect(toPrismaSelect(createMapper(), Told)).toMatchObject({ name: true });
  });

  it('loads a relation whose entities go by their own decorators', async () => {
    Exclude()(Customer);
    Expose()(Customer.prototype, 'name');
    class Dto {
      @Expose() customer: unknown;
    }
    expect(await sqlFor(Dto, AS_SERIALIZER)).toContain('customer_name');
  });
});
