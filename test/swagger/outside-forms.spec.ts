import { Controller, Get, Post, type Type } from '@nestjs/common';
import { ApiHideProperty, ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type as TypeOf } from 'class-transformer';
import { IsString, MaxLength } from 'class-validator';
import {
  genericOf,
  MapBody,
  MapField,
  MapParam,
  type MappingBuilder,
  MapQuery,
  MapTo,
  type MapToOptions,
  type Target,
} from 'nestjs-mapto';
import { bodySchema, documented, ref, responseSchema, violations } from './openapi.js';

function sending(path: string, target: Target, result: unknown, options?: MapToOptions): Type {
  @Controller(path)
  class Routes {
    @Get() @MapTo(target, options) find() {
      return result;
    }
  }
  return Routes;
}

const TEXT = { type: 'string', nullable: true };
const keysOf = (schema: any) => Object.keys(schema.properties);

describe('keys outside', () => {
  class RangeDto {
    @MapField({ required: true }) atLeast: number;
  }
  class UserDto {
    @MapField({ readOnly: true, required: true }) userId: number;
    @ApiProperty() @MapField({ as: 'e-mail' }) emailAddress: string;
    @ApiProperty() @MapField({ writeOnly: true }) newPassword: string;
    @ApiHideProperty() @MapField({ groups: ['staff'] }) staffNote: string;
  }
  class FilterDto {
    @ApiProperty() @MapField({ as: 'q' }) searchText: string;
    @MapField() orderCount: RangeDto;
    @MapField({ readOnly: true }) tenantId: number;
  }
  class KeyDto {
    @MapField() teamId: number;
  }
  const row = { userId: 1, emailAddress: 'a', newPassword: 'b' };
  @Controller()
  class Users {
    @Post('users') @MapTo(UserDto) create(@MapBody(UserDto) user: UserDto) {
      return { ...row, emailAddress: user.emailAddress };
    }
    @Get('teams/:team_id') search(
      @MapParam(KeyDto) key: KeyDto,
      @MapQuery(FilterDto) filter: FilterDto,
    ) {
      return { ...key, ...filter };
    }
  }

  it('show `as`, `keyCase`, `readOnly` and `writeOnly`, each on its own side', async () => {
    const { http, document, schemas } = await documented([Users], { keyCase: 'snake' });
    const sent = { 'e-mail': 'c', new_password: 'd' };

    const { body } = await http
      .post('/users')
      .send(sent)
      .expect(201, { user_id: 1, 'e-mail': 'c' });
    expect(violations(document, bodySchema(document, '/users'), sent)).toEqual([]);
    expect(violations(document, responseSchema(document, '/users', 'post', 201), body)).toEqual([]);
    expect(schemas.UserDtoResponse.properties).toEqual({
      user_id: { type: 'number', readOnly: true },
      'e-mail': { type: 'string' },
    });
    expect(schemas.UserDto.properties).toEqual({
      'e-mail': { type: 'string' },
      new_password: { type: 'string', writeOnly: true },
    });
  });

  it('name the parameters of a path and of a nested query', async () => {
    const { http, document, schemas } = await documented([Users], { keyCase: 'snake' });
    const { parameters } = document.paths['/teams/{team_id}'].get;

    await http
      .get('/teams/4?q=a&order_count[at_least]=2')
      .expect(200, { teamId: 4, searchText: 'a', orderCount: { atLeast: 2 } });
    expect(parameters.map((one: any) => `${one.in} ${one.name}`).sort()).toEqual([
      'path team_id',
      'query order_count',
      'query q',
    ]);
    expect(parameters).toContainEqual(
      expect.objectContaining({ style: 'deepObject', schema: ref('RangeDto') }),
    );
    expect(schemas.RangeDto.required).toEqual(['at_least']);
  });

  it('are left out of a response that is made of instances', async () => {
    const routes = sending('one', RangeDto, { atLeast: 1 }, { output: 'instance' });
    const { getValid } = await documented([routes], { keyCase: 'snake' });

    expect(await getValid('/one')).toEqual({ atLeast: 1 });
  });
});

it('names a generic page after its items, and lists its own fields', async () => {
  class PageDto<T> {
    @ApiProperty({ isArray: true }) readonly items: T[];
    @ApiProperty() readonly total: number;

    constructor(items: T[]) {
      [this.items, this.total] = [items, items.length];
    }
  }
  class UserDto {
    @MapField() name: string;
  }
  class TeamDto {
    @MapField(() => genericOf(PageDto, { items: [UserDto] })) members: PageDto<UserDto>;
  }
  const members = new PageDto([{ name: 'Ada', passwordHash: 'hash' }]);
  const { document, schemas, getValid } = await documented([
    sending('users', genericOf(PageDto, { items: [UserDto] }), members),
    sending('teams', genericOf(PageDto, { items: [TeamDto] }), new PageDto([{ members }])),
  ]);

  await Promise.all([getValid('/users'), getValid('/teams')]);
  expect(Object.keys(schemas).sort()).toEqual([
    'PageDtoOfTeamDto',
    'PageDtoOfUserDto',
    'TeamDto',
    'UserDto',
  ]);
  expect(responseSchema(document, '/users')).toEqual(ref('PageDtoOfUserDto'));
  expect(schemas.PageDtoOfUserDto).toEqual({
    type: 'object',
    properties: { items: { type: 'array', items: ref('UserDto') }, total: { type: 'number' } },
    required: ['items', 'total'],
  });
});

describe('a function between a field and its JSON', () => {
  it('leaves the type of a response open, unless @ApiProperty names it', async () => {
    class RoleDto {
      @MapField() name: string;
    }
    class PriceDto {
      @Transform(({ value }) => value.toFixed(2)) net: number;
      @Transform(({ value }) => value.name, { toPlainOnly: true }) role: RoleDto;
      @ApiProperty({ type: String }) @Transform(({ value }) => value.toFixed(2)) gross: number;
      @ApiProperty() @Transform(({ value }) => value.trim()) label: string;
      @ApiProperty() @Transform(({ value }) => value) owner: RoleDto;
    }
    const row = {
      net: 1,
      role: { name: 'a' },
      gross: 2,
      label: ' b',
      owner: { name: 'c', pin: 1 },
    };
    const { schemas, getValid, logs } = await documented([sending('price', PriceDto, row)]);

    expect(await getValid('/price')).toMatchObject({ net: '1.00', role: 'a', gross: '2.00' });
    expect(schemas.PriceDto.properties).toEqual({
      net: { anyOf: [{}] },
      role: { anyOf: [{}] },
      gross: { type: 'string' },
      label: { type: 'string' },
      owner: ref('RoleDto'),
    });
    expect(logs).toEqual([
      expect.stringMatching(/: PriceDto\.net, PriceDto\.role\. .*@ApiProperty/),
    ]);
  });

  it('keeps the declared type where it has filled the DTO, as plainToInstance did', async () => {
    class TagDto {
      @Expose() @Transform(({ obj }) => obj.words.join()) label: string;
      @Expose() weight: number;
    }
    const classTransformer = { replaces: 'plainToInstance' } as const;
    const routes = sending('tag', TagDto, { words: ['a'], weight: 1 }, { classTransformer });
    const { schemas, getValid } = await documented([routes]);

    await getValid('/tag');
    expect(schemas.TagDto.properties).toEqual({
      label: TEXT,
      weight: { type: 'number', nullable: true },
    });
  });

  it("gives a parsed field of a request its validators' type", async () => {
    class SearchDto {
      @IsString()
      @MaxLength(9)
      @MapField(() => [String], { parse: (text: string) => text.split(',') })
      words: string[];
    }
    @Controller()
    class Search {
      @Post() search(@MapBody(SearchDto) body: SearchDto) {
        return body;
      }
    }
    const { http, schemas } = await documented([Search]);

    await http
      .post('/')
      .send({ words: 'a,b' })
      .expect(201, { words: ['a', 'b'] });
    expect(schemas.SearchDto.properties.words).toEqual({ type: 'string', maxLength: 9 });
  });
});

describe('the classes that @Type picks', () => {
  class CatDto {
    @MapField() lives: number;
  }
  class DogDto {
    @MapField() breed: string;
  }

  it('may be any, if a function picks them', async () => {
    class HomeDto {
      @TypeOf((help) => (help?.object.hasCats ? CatDto : DogDto)) pets: object[];
    }
    const routes = sending('home', HomeDto, { hasCats: true, pets: [{ lives: 9 }] });
    const { schemas, getValid } = await documented([routes]);

    expect(await getValid('/home')).toEqual({ pets: [{ lives: 9 }] });
    expect(schemas.HomeDto.properties.pets.items.type).toBe('object');
  });

  it("have a discriminator's tag, though they do not declare it", async () => {
    const subTypes = [
      { name: 'cat', value: CatDto },
      { name: 'dog', value: DogDto },
    ];
    class OwnerDto {
      @TypeOf(() => Object, { discriminator: { property: 'petKind', subTypes } }) pet: object;
    }
    @Controller()
    class Owners {
      @Post() @MapTo(OwnerDto) create(@MapBody(OwnerDto) owner: OwnerDto) {
        return owner;
      }
    }
    const { http, document, schemas } = await documented([Owners], { keyCase: 'snake' });
    const sent = { pet: { lives: 9, pet_kind: 'cat' } };

    await http.post('/').send(sent).expect(201, sent);
    for (const schema of [bodySchema(document, '/'), responseSchema(document, '/', 'post', 201)]) {
      expect(violations(document, schema, sent)).toEqual([]);
      expect(violations(document, schema, { pet: { lives: 9 } })).not.toEqual([]);
    }
    expect(schemas.CatDto.properties.pet_kind).toEqual({ type: 'string', enum: ['cat'] });
  });
});

it("shows a discriminator's tag for just those classes that send it", async () => {
  @Exclude()
  class FishDto {
    @Expose() fins: number;
  }
  class BirdDto {
    @Expose({ since: 2 }) kind: string;
    @Expose() wings: number;
  }
  class HorseDto {
    @Expose() legs: number;
  }
  const subTypes = [
    { name: 'fish', value: FishDto },
    { name: 'bird', value: BirdDto },
    { name: 'horse', value: HorseDto },
  ];
  class ZooDto {
    @TypeOf(() => Object, { discriminator: { property: 'kind', subTypes } }) animals: object[];
  }
  const animals = subTypes.map(({ name }) => ({ kind: name, fins: 1, wings: 2, legs: 4 }));
  const { getValid } = await documented([sending('zoo', ZooDto, { animals }, { version: 1 })], {
    classTransformer: { replaces: 'serializer' },
  });

  expect(await getValid('/zoo')).toEqual({
    animals: [{ fins: 1 }, { wings: 2 }, { kind: 'horse', legs: 4 }],
  });
});

it("names a path parameter as the route's path does", async () => {
  class LineKeyDto {
    @MapField() orderId: number;
    @MapField() lineId: number;
  }
  @Controller(':orderId')
  class Lines {
    @Get(':line_id') find(@MapParam(LineKeyDto) key: LineKeyDto) {
      return key;
    }
  }
  const { document } = await documented([Lines], { keyCase: 'snake' });
  const { parameters } = document.paths['/{orderId}/{line_id}'].get;

  expect(parameters.map(({ name }: { name: string }) => name).sort()).toEqual([
    'line_id',
    'orderId',
  ]);
});

it("shows the fields of a route's version, and all as optional where it has none", async () => {
  class NameDto {
    @Expose({ until: 2 }) name: string;
    @Expose({ since: 2 }) fullName: string;
  }
  const row = { name: 'a', fullName: 'b' };
  const { schemas, getValid } = await documented([
    sending('v1', NameDto, row, { version: 1 }),
    sending('v2', [NameDto], [row], { version: 2 }),
    sending('any', NameDto, row),
  ]);

  for (const path of ['/v1', '/v2', '/any']) await getValid(path);
  expect([keysOf(schemas.NameDto), schemas.NameDto.required]).toEqual([
    ['name', 'fullName'],
    undefined,
  ]);
  expect(schemas.NameDtoResponse.required).toEqual(['name']);
  expect(schemas.NameDtoResponse2.required).toEqual(['fullName']);
});

it('requires an included field, unless the mapping of its object may hide it', async () => {
  class User {
    name = 'Ada';
    pay = 1;
  }
  class Seat {
    user = new User();
  }
  class SeatDto {
    @MapField() name: string;
    @MapField() pay: number;
  }
  const configure = (maps: MappingBuilder) => {
    maps.from(Seat).to(SeatDto).include('user');
    maps
      .from(User)
      .to(SeatDto)
      .field('pay', { groups: ['staff'] });
  };
  const routes = sending('seat', SeatDto, new Seat(), { from: Seat });
  const { schemas, getValid } = await documented([routes], { profiles: [{ configure }] });

  expect(await getValid('/seat')).toEqual({ name: 'Ada' });
  expect(schemas.SeatDto.required).toEqual(['name']);
});
