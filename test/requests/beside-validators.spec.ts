import { Controller, DefaultValuePipe, Get, Param, Req, ValidationPipe } from '@nestjs/common';
import { ApiProperty, PartialType } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import {
  ArrayNotContains,
  IsDefined,
  IsNotEmpty,
  IsNotIn,
  IsOptional,
  IsString,
  Min,
  NotEquals,
  ValidateNested,
} from 'class-validator';
import { enumOf, genericOf, Json, MapBody, MapField, MapParam, MapQuery } from 'nestjs-mapto';
import { warningsIn } from '../nest/one-route.js';
import { refusal, serve, served, type Setting } from './servers.js';

describe('a conversion after the pipes', () => {
  enum Role {
    Admin = 'admin',
    Guest = 'guest',
  }
  class SeatDto {
    @IsOptional() @IsNotIn([13]) row?: number;
  }
  class MemberDto {
    @IsOptional() @NotEquals(Role.Admin) @MapField(() => enumOf(Role)) role?: Role;
    @IsOptional() @NotEquals(true) isOwner?: boolean;
    @IsOptional() @ArrayNotContains([1]) @MapField(() => [Number]) teams?: number[];
    @IsOptional() @IsNotIn([1], { each: true }) @MapField(() => [Number]) rooms?: number[];
    @ValidateNested() @Type(() => SeatDto) seats?: SeatDto[];
    @IsOptional() @IsNotEmpty() age?: number;
  }
  class PriceDto {
    @IsNotEmpty() amount: number;
    @IsDefined() from: Date;
    @IsNotEmpty() @MapField({ trimStrings: true }) label: string;
  }
  const app = served({ members: MapBody(MemberDto), prices: MapBody([PriceDto]) }, { pipe: {} });

  it.each([
    ['role', { role: 'ADMIN' }],
    ['isOwner', { isOwner: 'true' }],
    ['teams', { teams: [2, '1'] }],
    ['rooms', { rooms: ['1'] }],
    ['seats[1].row', { seats: [{ row: 1 }, { row: '13' }] }],
  ])('does not make the value that the validator of %s refuses', async (path, body) => {
    expect(await app.send('/members', body)).toEqual({
      refused: [`${path}: Expected a value that the field allows`],
    });
  });

  it('does not empty a field that must have a value', async () => {
    expect(await app.send('/prices', [{ amount: ' ', from: '', label: ' ' }])).toEqual(
      refusal(/^\[0\]\.amount: /, /^\[0\]\.from: /, /^\[0\]\.label: /),
    );
  });

  it('still makes every other value', async () => {
    const body = { role: 'GUEST', isOwner: 'false', teams: ['2'], seats: [{ row: '1' }], age: ' ' };
    expect(await app.send('/members', body)).toEqual({
      role: 'guest',
      isOwner: false,
      teams: [2],
      seats: [{ row: 1 }],
      age: null,
    });
  });
});

describe('beside a pipe that transforms', () => {
  const fromJson = Transform(({ value }) =>
    typeof value === 'string' ? JSON.parse(value) : value,
  );
  class SearchDto {
    @fromJson where?: object;
    @fromJson @MapField(() => Json) advised?: object;
  }
  class LineKeyDto {
    @Min(1) orderId: number;
    @Min(1) lineId: number;
  }
  @Controller('orders/:orderId')
  class Lines {
    @Get(':line_id') find(
      @MapParam(LineKeyDto) key: LineKeyDto,
      @Param('orderId') order: unknown,
      @Req() request: { params: object },
    ) {
      return [key, order, request.params];
    }
  }
  @Controller('pages')
  class Pages {
    @Get() find(
      @MapQuery('page', Number, new DefaultValuePipe(1)) page: number,
      @MapQuery('size', Number) size: number,
      @MapQuery('open', Boolean) open: boolean,
    ) {
      return [page, size, open];
    }
  }
  const app = served(
    {
      search: MapBody(SearchDto),
      flag: MapBody('on', Boolean),
      'rows/:id': MapParam('id', Number),
    },
    {
      pipe: { transform: true },
      root: { keyCase: 'snake' },
      controllers: [Lines, Pages],
    },
  );

  it('an object that a @Transform made is no fault of the client', async () => {
    expect(await app.send('/search', { where: '{"a":1}' })).toMatchObject({ status: 500 });
    expect(app.logs).toEqual([expect.stringMatching(/where: .*@MapField\(\(\) => Json\)/)]);
    expect(await app.send('/search', { advised: '{"a":1}' })).toEqual({ advised: { a: 1 } });
    expect(await app.send('/search', { where: { a: 1 } })).toEqual(refusal(/^where: /));
  });

  it('a blank or null value does not become 0 or false', async () => {
    expect(await app.send('GET /pages?page=&size=&open=')).toEqual([1, null, null]);
    expect(await app.send('GET /pages')).toEqual([1, undefined, undefined]);
    expect(await app.send('/flag', { on: null })).toBeNull();
  });

  it('a blank route parameter is refused', async () => {
    expect(await app.send('/rows/%20')).toEqual({ refused: ['id: Expected a value, not a blank'] });
  });

  it("a route's path may name a field by its own name or by its key", async () => {
    expect(await app.send('GET /orders/1/2')).toEqual([
      { orderId: 1, lineId: 2 },
      1,
      { orderId: 1, line_id: 2 },
    ]);
  });
});

describe('a field with `parse`, whose validators describe what is sent', () => {
  class Product {
    tags: string[];
    cents: number;
  }
  class ProductDto {
    @ApiProperty({ type: String })
    @IsString()
    @MapField({ parse: (text: string) => text.split(',') })
    tags: string[];

    @IsString() @MapField({ parse: (text: string) => Number(text) * 100 }) cents: number;
  }
  const app = served(
    { one: MapBody(ProductDto, Product), part: MapBody(PartialType(ProductDto), Product) },
    { pipe: { whitelist: true } },
  );
  const [sent, parsed] = [
    { tags: 'a,b', cents: '1.25' },
    { tags: ['a', 'b'], cents: 125 },
  ];

  it('reaches the entity as it was parsed', async () => {
    expect(await app.send('/one', sent)).toEqual(parsed);
    expect(await app.send('PATCH /part', new URLSearchParams(sent))).toEqual(parsed);
    expect(app.logs).toEqual([]);
  });
});

it("refuses a null among a discriminator's items, at which the pipe would throw", async () => {
  class CatDto {
    @Min(1) lives: number;
  }
  const subTypes = [{ name: 'cat', value: CatDto }];
  class OwnerDto {
    @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) pets: object[];
  }
  const app = await serve({ owners: MapBody(OwnerDto) }, { pipe: {} });
  const outcome = await app.send('/owners', { pets: [{ kind: 'cat', lives: 1 }, null] });
  await app.close();
  expect(outcome).toEqual({ refused: ['pets[1]: Expected an object with a known tag'] });
});

describe('start-up', () => {
  class LineDto {
    @Min(1) count: number;
  }
  class BatchDto<Item> {
    @ValidateNested() items: Item[];
  }
  class OrderDto {
    @ValidateNested() @MapField(() => LineDto) line: LineDto;
    @Expose({ groups: ['staff'] }) discount: number;
  }
  const batch = genericOf(BatchDto, { items: [LineDto] });
  const routes = { batches: MapBody(batch), orders: MapBody(OrderDto) };
  const warningsWith = async (setting: Setting) => {
    const { logs, close } = await serve(routes, setting);
    await close();
    return warningsIn(logs);
  };

  it('names a nested class that the pipe will not validate, and groups that only the pipe has', async () => {
    expect(await warningsWith({ pipe: { transformOptions: { groups: ['staff'] } } })).toEqual([
      'BatchDtoOfLineDto.items ignored_option',
      'OrderDto.line ignored_option',
      'OrderDto.discount ignored_option',
    ]);
  });

  it('knows that implicit conversion finds a reflected class, and that perRequest gives groups', async () => {
    const transformOptions = { enableImplicitConversion: true, groups: ['staff'] };
    const root = { perRequest: () => ({ groups: ['staff'] }) };
    expect(await warningsWith({ pipe: { transformOptions }, root })).toEqual([
      'BatchDtoOfLineDto.items ignored_option',
    ]);
  });

  it('is quiet once the class has @Type, which has the items validated', async () => {
    class LinesDto extends batch {
      @Type(() => LineDto) declare items: LineDto[];
    }
    const app = await serve({ lines: MapBody(LinesDto, ValidationPipe) });
    const outcome = await app.send('/lines', { items: [{ count: 0 }] });
    await app.close();
    expect([outcome, app.logs]).toEqual([refusal(/^items\.0\.count/), []]);
  });
});
