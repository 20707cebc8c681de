import { Controller, Get, type Type } from '@nestjs/common';
import {
  ApiHideProperty,
  ApiProperty,
  ApiPropertyOptional,
  ApiSchema,
  IntersectionType,
  PartialType,
  PickType,
} from '@nestjs/swagger';
import { Exclude } from 'class-transformer';
import { IsString } from 'class-validator';
import {
  batch,
  DateOnly,
  enumOf,
  Json,
  MapField,
  MapFrom,
  MapIgnore,
  mapOf,
  type MappingBuilder,
  MapTo,
  type MapToOptions,
  oneOf,
  recordOf,
  type Ref,
  setOf,
  type Target,
} from 'nestjs-mapto';
import { documented, ref, responseSchema, violations } from './openapi.js';

function route(path: string, target: Target, value: unknown, options?: MapToOptions): Type {
  @Controller(path)
  class Routes {
    @Get() @MapTo(target, options) get() {
      return value;
    }
  }
  return Routes;
}

const profile = (configure: (maps: MappingBuilder) => unknown) => ({ profiles: [{ configure }] });
const NEVER_NULL = { required: true };

describe('the schema of a DTO', () => {
  it('describes every kind of target as it is sent', async () => {
    enum Level {
      Low,
      High,
    }
    class TagDto {
      @MapField(NEVER_NULL) label: string;
    }
    class AllDto {
      @MapField(NEVER_NULL) text: string;
      @MapField(NEVER_NULL) flag: boolean;
      @MapField(() => BigInt, NEVER_NULL) big: bigint;
      @MapField(NEVER_NULL) at: Date;
      @MapField(() => DateOnly, NEVER_NULL) day: string;
      @MapField(() => enumOf(Level), NEVER_NULL) level: Level;
      @MapField(NEVER_NULL) tag: TagDto;
      @MapField(() => [[Number]], NEVER_NULL) grid: number[][];
      @MapField(() => setOf(TagDto), NEVER_NULL) set: Set<TagDto>;
      @MapField(() => mapOf(Date), NEVER_NULL) map: Map<string, Date>;
      @MapField(() => recordOf([TagDto]), NEVER_NULL) record: Record<string, TagDto[]>;
      @MapField(() => Json) free: unknown;
      @MapField(NEVER_NULL) get shout(): string {
        return this.text.toUpperCase();
      }
    }
    const tag = { label: 'a', secret: 1 };
    const source = {
      text: 'x',
      flag: 'yes',
      big: 2n ** 70n,
      at: new Date(0),
      day: '2024-02-29',
      level: 'High',
      tag,
      grid: [[1]],
      set: new Set([tag]),
      map: new Map([['k', new Date(0)]]),
      record: { k: [tag] },
      free: [1, { a: null }],
    };
    const { schemas, getValid, logs } = await documented([route('all', AllDto, source)]);

    await getValid('/all');
    expect(schemas.AllDto.properties).toEqual({
      text: { type: 'string' },
      flag: { type: 'boolean' },
      big: { type: 'string', pattern: '^-?\\d+$' },
      at: { type: 'string', format: 'date-time' },
      day: { type: 'string', format: 'date' },
      level: { type: 'number', enum: [0, 1] },
      tag: ref('TagDto'),
      grid: { type: 'array', items: { type: 'array', items: { type: 'number' } } },
      set: { type: 'array', items: ref('TagDto') },
      map: { type: 'object', additionalProperties: { type: 'string', format: 'date-time' } },
      record: { type: 'object', additionalProperties: { type: 'array', items: ref('TagDto') } },
      free: { anyOf: [{}] },
      shout: { type: 'string' },
    });
    expect(logs).toEqual([]);
  });

  it('allows null wherever the mapper lets it through', async () => {
    enum Size {
      S = 's',
    }
    class PartDto {
      @MapField() id: number;
    }
    class BoxDto {
      @MapFrom('owner.city') city: string;
      @MapField(() => enumOf(Size)) size: Size;
      @MapField() part: PartDto;
      @MapField(() => [PartDto]) parts: PartDto[];
      @MapField({ default: 'none' }) label: string;
      @MapField({ mapNull: false }) dropped?: string;
    }
    const source = { owner: null, size: null, part: null, parts: null, label: null, dropped: null };
    const { document, getValid } = await documented([route('box', BoxDto, source)]);

    const body = await getValid('/box');
    expect(body).toEqual({ city: null, size: null, part: null, parts: null, label: 'none' });
    for (const wrong of [{ label: null }, { dropped: null }, { part: {} }, { extra: 1 }])
      expect(violations(document, ref('BoxDto'), { ...body, ...wrong })).not.toEqual([]);
  });

  it('leaves out what is never sent, and requires only what always is', async () => {
    class UserDto {
      @MapField() id: number;
      @MapField({ groups: ['staff'] }) email: string;
      @MapField({ when: () => false }) phone: string;
      @MapField() score: number;
      @MapIgnore() cache: string;
      @Exclude() @MapField() password: string;
      @MapField() internal: string;
    }
    const scores = batch(
      (user: { id: number }) => user.id,
      () => new Map<number, number>(),
    );
    const { schemas, getValid } = await documented(
      [route('user', UserDto, { id: 1, email: 'e', phone: 'p', password: 's', internal: 'i' })],
      profile((maps) =>
        maps.from<{ id: number }>().to(UserDto).field('score', scores).ignore('internal'),
      ),
    );

    await getValid('/user');
    expect(Object.keys(schemas.UserDto.properties)).toEqual(['id', 'email', 'phone', 'score']);
    expect(schemas.UserDto.required).toEqual(['id']);
  });

  it('refers to itself when it is recursive', async () => {
    class TreeDto {
      @MapField() name: string;
      @MapField(() => TreeDto) next: Ref<TreeDto> | null;
      @MapField(() => [TreeDto]) children: TreeDto[];
    }
    const leaf = { name: 'b', next: null, children: [] };
    const { schemas, getValid } = await documented([
      route('tree', TreeDto, { name: 'a', next: leaf, children: [leaf] }),
    ]);

    await getValid('/tree');
    expect(Object.keys(schemas)).toEqual(['TreeDto']);
    expect(schemas.TreeDto.properties.children.items).toEqual(ref('TreeDto'));
  });

  it('gives a union a discriminator, under the name that the tag is sent by', async () => {
    class CarDto {
      @MapFrom('kind') type: string;
      @MapField() seats: number;
    }
    class TrainDto {
      @MapFrom('kind') type: string;
      @MapField() seats: number;
    }
    const target = [oneOf('kind', { car: CarDto, van: CarDto, train: TrainDto })];
    const source = ['van', 'train'].map((kind) => ({ kind, seats: 2 }));
    const { document, schemas, getValid } = await documented([route('rides', target, source)]);

    await getValid('/rides');
    expect(responseSchema(document, '/rides').items).toEqual({
      oneOf: [ref('CarDto'), ref('TrainDto')],
      discriminator: {
        propertyName: 'type',
        mapping: { car: ref('CarDto').$ref, van: ref('CarDto').$ref, train: ref('TrainDto').$ref },
      },
    });
    expect(schemas.CarDto.properties.type).toEqual({ type: 'string', enum: ['car', 'van'] });
  });

  it('gives a union no discriminator when it has a fallback or hides its tag', async () => {
    class CatDto {
      @MapField() lives: number;
    }
    class DogDto {
      @MapField() kind: string;
    }
    class PetDto {
      @MapField() kind: string;
    }
    const { document, getValid } = await documented([
      route('hidden', oneOf('kind', { cat: CatDto, dog: DogDto }), { kind: 'cat', lives: 9 }),
      route('open', oneOf('kind', { dog: DogDto }, PetDto), { kind: 'newt' }),
    ]);

    await getValid('/hidden');
    await getValid('/open');
    expect(responseSchema(document, '/hidden')).toEqual({ anyOf: [ref('CatDto'), ref('DogDto')] });
    expect(responseSchema(document, '/open')).toEqual({ anyOf: [ref('DogDto'), ref('PetDto')] });
  });

  it('lists subtypes beside their base', async () => {
    class Sale {
      id = 1;
    }
    class Gift extends Sale {
      message = 'hi';
    }
    class SaleDto {
      @MapField() id: number;
    }
    class GiftDto extends SaleDto {
      @MapField() message: string;
    }
    const { document, schemas, getValid } = await documented(
      [route('sales', [SaleDto], [new Sale(), new Gift()])],
      profile((maps) => maps.from(Sale).to(SaleDto).subtype(Gift, GiftDto)),
    );

    expect(await getValid('/sales')).toEqual([{ id: 1 }, { id: 1, message: 'hi' }]);
    expect(responseSchema(document, '/sales').items).toEqual({
      anyOf: [ref('SaleDto'), ref('GiftDto')],
    });
    expect(Object.keys(schemas.SaleDto.properties)).toEqual(['id']);
  });

  it('covers mapped types', async () => {
    class BaseDto {
      @IsString() @MapField() name: string;
      @MapField(() => DateOnly) born: string;
    }
    class ExtraDto {
      @MapField(() => [Number]) marks: number[];
    }
    class JoinedDto extends IntersectionType(PickType(BaseDto, ['born']), ExtraDto) {}
    class LooseDto extends PartialType(PickType(BaseDto, ['name'])) {}
    const { schemas, getValid } = await documented([
      route('joined', JoinedDto, { name: 'n', born: '2000-01-01', marks: [1] }),
      route('loose', LooseDto, { name: 'n' }),
    ]);

    await getValid('/joined');
    expect(schemas.JoinedDto.properties).toEqual({
      born: { type: 'string', format: 'date', nullable: true },
      marks: { type: 'array', items: { type: 'number' }, nullable: true },
    });
    expect(schemas.LooseDto).toEqual({
      type: 'object',
      properties: { name: { type: 'string', nullable: true } },
    });
  });

  it('gives each different view of a class its own schema, and equal ones the same', async () => {
    class OwnerDto {
      @MapField() id: number;
      @MapField() name: string;
    }
    class ShopDto {
      @MapField() id: number;
      @MapField() owner: OwnerDto;
    }
    const shop = { id: 1, owner: { id: 2, name: 'n' } };
    const { document, schemas, getValid } = await documented(
      [
        route('omit', ShopDto, shop, { omit: ['owner.name'] }),
        route('named', ShopDto, shop, { mapId: 'brief' }),
        route('full', ShopDto, shop),
        route('pick', ShopDto, shop, { pick: ['id'] }),
      ],
      profile((maps) =>
        maps.from<typeof shop>().to(ShopDto, { mapId: 'brief' }).ignore('owner.name'),
      ),
    );

    for (const path of ['/omit', '/named', '/full', '/pick']) await getValid(path);
    expect(responseSchema(document, '/full')).toEqual(ref('ShopDto'));
    expect(responseSchema(document, '/named')).toEqual(responseSchema(document, '/omit'));
    expect(Object.keys(schemas).sort()).toEqual([
      'OwnerDto',
      'OwnerDtoResponse',
      'ShopDto',
      'ShopDtoResponse',
      'ShopDtoResponse2',
    ]);
  });

  it('keeps two classes of one name apart', async () => {
    const first = (() => {
      class ItemDto {
        @MapField() a: number;
      }
      return ItemDto;
    })();
    const second = (() => {
      class ItemDto {
        @MapField() b: number;
      }
      return ItemDto;
    })();
    const { getValid } = await documented([
      route('a', first, { a: 1 }),
      route('b', second, { b: 2 }),
    ]);

    expect([await getValid('/a'), await getValid('/b')]).toEqual([{ a: 1 }, { b: 2 }]);
  });

  it('warns once of the fields with no known type', async () => {
    class VagueDto {
      @MapField() note: string | null;
      @MapField(() => Json) free: unknown;
      @ApiProperty({ oneOf: [{ type: 'string' }, { type: 'number' }] }) either: string | number;
    }
    const source = { note: 'n', free: 1, either: 1 };
    const { logs, getValid } = await documented([
      route('a', VagueDto, source),
      route('b', [VagueDto], []),
    ]);

    await getValid('/a');
    expect(logs).toEqual([
      expect.stringMatching(/^warn .*any value: VagueDto\.note\. .*@MapField/),
    ]);
  });
});

describe("the user's own Swagger decorators", () => {
  it('win, and are completed where they are silent', async () => {
    class LineDto {
      @MapField() id: number;
    }
    @ApiSchema({ name: 'Bill' })
    class BillDto {
      @ApiProperty({ type: 'integer', minimum: 1 }) @MapField() id: number;
      @ApiProperty({ description: 'Rows' }) @MapField(() => [LineDto]) lines: LineDto[];
      @ApiProperty({ nullable: true, type: () => LineDto }) first: Ref<LineDto> | null;
      @ApiProperty({ enum: ['a', 'b'] }) code: string;
      @ApiPropertyOptional() nick?: string;
      @ApiProperty() @MapField({ groups: ['staff'] }) margin: number;
      @ApiProperty({ required: true }) @MapField({ when: () => true }) sure: number;
      @ApiHideProperty() @MapField() quiet: string;
    }
    const source = { id: 1, lines: [{ id: 2 }], first: null, code: 'a', sure: 1 };
    const { schemas, getValid } = await documented([route('bill', BillDto, source)]);

    await getValid('/bill');
    expect(schemas.Bill).toEqual({
      type: 'object',
      properties: {
        id: { type: 'integer', minimum: 1 },
        lines: { type: 'array', items: ref('LineDto'), description: 'Rows' },
        first: {
          type: 'object',
          nullable: true,
          anyOf: [ref('LineDto'), { type: 'object', nullable: true, enum: [null] }],
        },
        code: { type: 'string', enum: ['a', 'b'] },
        nick: { type: 'string' },
        margin: { type: 'number' },
        sure: { type: 'number' },
      },
      required: ['id', 'lines', 'first', 'code', 'sure'],
    });
  });

  it("include the CLI plugin's metadata, but for how a value is sent", async () => {
    class AccountDto {
      name: string;
      balance: bigint;
      role: string;
      @MapField({ groups: ['staff'] }) limit: number;
      @Exclude() password: string;

      static _OPENAPI_METADATA_FACTORY() {
        return {
          name: { required: true, type: () => String, description: 'Shown' },
          balance: { required: true, type: () => BigInt },
          role: { required: true, enum: ['user'] },
          limit: { required: true, type: () => Number },
          password: { required: true, type: () => String },
        };
      }
    }
    const source = { name: 'n', balance: 5n, role: 'user', limit: 1, password: 'p' };
    const { schemas, getValid } = await documented([route('account', AccountDto, source)]);

    await getValid('/account');
    expect(schemas).toEqual({
      AccountDtoResponse: {
        type: 'object',
        properties: {
          name: { type: 'string', description: 'Shown' },
          balance: { type: 'string', pattern: '^-?\\d+$' },
          role: { type: 'string', enum: ['user'] },
          limit: { type: 'number' },
        },
        required: ['name', 'balance', 'role'],
      },
    });
  });
});
