import { Exclude, Expose, Type } from 'class-transformer';
import { createMapper, Json, MapField, MapTo, oneOf, recordOf } from 'nestjs-mapto';
import { ask } from '../nest/one-route.js';
import { errorOf, issuesOf, make } from '../support/mapping.js';
import { AS_SERIALIZER, profile, send } from './support.js';

class AddressDto {
  @MapField() zipCode: string;
}
class UserDto {
  @MapField({ as: 'ID' }) userId: number;
  @MapField({ readOnly: true }) createdAt: Date;
  @MapField({ writeOnly: true }) newPassword: string;
  @MapField(() => [AddressDto]) homeAddresses: AddressDto[];
  @MapField(() => Json) freeData: object;
  @MapField(() => recordOf(AddressDto)) byName: object;
  @MapField() get hasPassword(): boolean {
    return this.newPassword !== undefined;
  }
}
const address = { zipCode: '1' };
const row = {
  userId: 1,
  createdAt: new Date(0),
  newPassword: 'SECRET',
  homeAddresses: [address],
  freeData: { innerKey: { deepKey: 1 } },
  byName: { mainOffice: address },
};
const snake = { keyCase: 'snake' } as const;

it.each([
  [undefined, 'createdAt homeAddresses zipCode freeData byName hasPassword'],
  ['snake', 'created_at home_addresses zip_code free_data by_name has_password'],
  ['kebab', 'created-at home-addresses zip-code free-data by-name has-password'],
  ['pascal', 'CreatedAt HomeAddresses ZipCode FreeData ByName HasPassword'],
] as const)('keyCase %s renames fields, but not `as` or the keys of data', (keyCase, keys) => {
  const [created, homes, zip, free, byName, hasPassword] = keys.split(' ');
  const mapper = createMapper({ keyCase });
  const dto = mapper.map(row, UserDto);
  expect(dto).toEqual(row);
  for (const source of [row, dto, make(UserDto, row)]) {
    expect(mapper.toPlain(source, UserDto)).toEqual({
      ID: 1,
      [created]: '1970-01-01T00:00:00.000Z',
      [homes]: [{ [zip]: '1' }],
      [free]: row.freeData,
      [byName]: { mainOffice: { [zip]: '1' } },
      [hasPassword]: true,
    });
  }
});

it("`pick`, `omit` and a call's issues use the DTO's own names", () => {
  expect(send(row, UserDto, { pick: ['userId', 'homeAddresses.zipCode'] }, snake)).toEqual({
    ID: 1,
    home_addresses: [{ zip_code: '1' }],
  });
  expect(issuesOf(() => send({ userId: 'x' }, UserDto, {}, snake))).toEqual([
    'userId invalid_value',
  ]);
});

it('a rule takes `as` and `writeOnly`, also for a nested field', () => {
  const root = profile((maps) =>
    maps
      .from()
      .to(UserDto)
      .field('createdAt', { as: 'since' })
      .field('freeData', { writeOnly: true })
      .field('homeAddresses.zipCode', { as: 'zip' }),
  );
  const wanted = {
    ID: 1,
    since: '1970-01-01T00:00:00.000Z',
    homeAddresses: [{ zip: '1' }],
    byName: row.byName,
    hasPassword: true,
  };
  expect(send([row, make(UserDto, row)], [UserDto], {}, root)).toEqual([wanted, wanted]);
});

it("renames a union's tag, whether it is a field or not, and keeps a name that @Expose gives", () => {
  class CatDto {
    @MapField() petKind: string;
  }
  class DogDto {
    @Expose({ name: 'theName' }) nickName: string;
    @Exclude() ownerId: number;
  }
  class Dto {
    @MapField(() => oneOf('petKind', { cat: CatDto })) firstPet: object;
    @Type(() => Object, {
      discriminator: { property: 'petKind', subTypes: [{ name: 'dog', value: DogDto }] },
    })
    secondPet: object;
  }
  const source = { firstPet: { petKind: 'cat' }, secondPet: { petKind: 'dog', nickName: 'Rex' } };
  expect(send(source, Dto, AS_SERIALIZER, snake)).toEqual({
    first_pet: { pet_kind: 'cat' },
    second_pet: { pet_kind: 'dog', theName: 'Rex' },
  });
});

it('two fields with one key are refused, until one has another', () => {
  class Clash {
    @MapField() userId: number;
    @MapField() userID: number;
  }
  class Mended extends Clash {
    @MapField({ as: 'legacy_id' }) declare userID: number;
  }
  expect(errorOf(() => send({}, Clash, {}, snake)).issues).toMatchObject([
    { code: 'duplicate', message: expect.stringContaining('`as`') },
  ]);
  expect(send({ userId: 1, userID: 2 }, Mended, {}, snake)).toEqual({ user_id: 1, legacy_id: 2 });
});

it.each(['__proto__', '', 3])('refuses the key %j', (key) => {
  class Dto {
    @MapField({ as: key as string }) id: number;
  }
  expect(issuesOf(() => send({ id: 1 }, Dto))).toEqual(['invalid_option']);
});

it('takes any other text as a key', () => {
  const key = 'a "b".c\\\n${d}';
  class Dto {
    @MapField({ as: key }) id: number;
  }
  expect(send({ id: 1 }, Dto)).toEqual({ [key]: 1 });
});

describe.each(['plain', 'json'] as const)('?fields= with %s output', (output) => {
  const asking = (fields: string) =>
    ask([MapTo(UserDto, { fieldsParam: 'fields', output })], () => row, {
      root: snake,
      query: `?fields=${fields}`,
    });

  it('takes the keys outside', async () => {
    expect((await asking('ID,home_addresses.zip_code,has_password')).body).toEqual({
      ID: 1,
      home_addresses: [{ zip_code: '1' }],
      has_password: true,
    });
  });

  it("knows neither the DTO's own names nor a writeOnly field", async () => {
    const names = ['userId', 'home_addresses.zipCode', 'new_password'];
    expect((await asking(names.join())).body).toMatchObject({
      statusCode: 400,
      message: names.map((name) => `fields: There is no field '${name}'`),
    });
  });
});

describe('instance output', () => {
  const route = [MapTo(UserDto, { output: 'instance', fieldsParam: 'fields' })];

  it('never sends a writeOnly field, and says that it renames nothing', async () => {
    const { text, warnings } = await ask(route, () => row);
    expect(text).not.toContain('SECRET');
    expect(warnings).toEqual(['Routes.find ignored_option']);
  });

  it('has ?fields= take the names that it sends', async () => {
    expect((await ask(route, () => row, { query: '?fields=userId' })).body).toEqual({ userId: 1 });
  });
});
