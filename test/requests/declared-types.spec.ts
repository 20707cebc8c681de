import { ForbiddenException, UnprocessableEntityException } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { Transform, Type } from 'class-transformer';
import {
  Allow,
  IsBooleanString,
  IsDateString,
  IsInt,
  IsMongoId,
  IsNumberString,
  IsObject,
  IsOptional,
  IsString,
  Max,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import mongoose from 'mongoose';
import {
  Json,
  MapBody,
  MapField,
  MapFrom,
  type MappingIssue,
  MapQuery,
  oneOf,
  setOf,
} from 'nestjs-mapto';
import { PIPES } from '../nest/pipes.js';
import { EXPRESS, FASTIFY, form, refusal, serve, served } from './servers.js';

class PagingDto {
  @Allow() page = 1;
  @Allow() active = true;
  @Allow() sort = 'name';
  @Allow() since = new Date(0);
  @Allow() sizes = [10];
  @IsOptional() @IsInt() @Type(() => Number) limit = 50;
}
class AsTextDto {
  @IsOptional() @IsDateString() from?: Date;
  @IsOptional() @IsNumberString() count?: number;
  @IsOptional() @IsBooleanString() open?: boolean;
  @IsOptional() @IsMongoId() @MapField(() => mongoose.Types.ObjectId) owner?: unknown;
}
class SettingDto {
  @IsOptional() @IsString() kind?: string;
  @ValidateIf(({ kind }) => kind === 'text') @IsString() value?: string | boolean;
  @IsOptional() @IsObject() meta?: Record<string, unknown>;
  @IsOptional() @IsInt() @Type(() => Number) size?: number;
  @IsOptional() @Max(9) level?: number | null;
  @ValidateIf(({ kind }) => kind === 'count') @IsInt() code?: string | number;
}
class CardDto {
  @IsString() kind: string;
  @IsInt() number: number;
}
class CashDto {
  @IsString() kind: string;
  @IsInt() amount: number;
}
class MixedDto {
  @MapField(() => [oneOf('kind', { card: CardDto, cash: CashDto })]) @Allow() payments?: object[];
  @MapField(() => setOf(Number)) @Allow() codes?: Set<number>;
  @MapField(() => Json) @Allow() extra?: unknown;
  @MapField(() => Json) @Allow() rows?: object[];
  @MapField(() => BigInt) @Allow() big?: bigint;
}

describe.each(Object.entries(PIPES))('with %s', (_, pipe) => {
  const app = served(
    {
      paging: MapQuery(PagingDto),
      pagingForm: MapBody(PagingDto),
      text: MapQuery(AsTextDto),
      setting: MapBody(SettingDto),
      mixed: MapQuery(MixedDto),
      mixedBody: MapBody(MixedDto),
    },
    { pipe },
  );

  it('converts text that reads as the type of the initial value', async () => {
    const query = 'page=2&active=false&sort=007&since=2024-03-01&sizes=5&limit=7';
    const since = new Date('2024-03-01T00:00Z');
    const wanted = { page: 2, active: false, sort: '007', since, sizes: [5], limit: 7 };
    expect(await app.send(`/paging?${query}`)).toEqual(wanted);
    expect(await app.send('/pagingForm', form(query))).toEqual(wanted);
  });

  it('leaves other text as it is, since the type is only a guess', async () => {
    expect(await app.send('/paging?page=last')).toMatchObject({ page: 'last' });
  });

  it('keeps each initial value for a blank', async () => {
    expect(await app.send('/paging?page=&active=&sort=&since=&sizes=&limit=+')).toEqual(
      new PagingDto(),
    );
  });

  it('shows text to validators of text, and converts it after them', async () => {
    const hex = '64b000000000000000000001';
    const dto = await app.send(`/text?from=2024-03-01&count=3&open=false&owner=${hex}`);
    // Implicit conversion takes the text from these validators, as it does under @Query.
    if (pipe?.transformOptions) return expect(dto.refused).toHaveLength(3);
    expect(dto).toEqual({
      from: new Date('2024-03-01T00:00Z'),
      count: 3,
      open: false,
      owner: new mongoose.Types.ObjectId(hex),
    });
  });

  it('takes no type from a validator under @ValidateIf', async () => {
    expect(await app.send('/setting', { kind: 'flag', value: false })).toEqual({
      kind: 'flag',
      value: false,
    });
  });

  it('converts text for a validator that always runs', async () => {
    expect(await app.send('/setting', form('level=3&code=007'))).toEqual({ level: 3, code: '007' });
  });

  it('takes free-form data for @IsObject', async () => {
    const meta = { a: [{ b: '1' }] };
    expect(await app.send('/setting', { meta })).toEqual({ meta });
    expect(await app.send('/setting', form('meta[a][0][b]=1'))).toEqual({ meta });
  });

  it('refuses an object that cannot be made text or a number', async () => {
    const odd = { toString: 1, valueOf: 1 };
    expect(await app.send('/setting', { kind: [odd], size: odd })).toEqual(
      refusal(/^kind: /, /^size: /),
    );
    expect(await app.send('/setting', { meta: { toString: 'a' } })).toHaveProperty('meta');
  });

  it('keeps the objects of a list that has no @Type', async () => {
    const sent = { payments: [{ kind: 'cash', amount: 3 }], rows: [{ a: 1 }, [{ b: 2 }]] };
    expect(await app.send('/mixedBody', sent)).toEqual(sent);
    expect(await app.send('/mixedBody', { payments: sent.payments[0] })).toEqual(
      refusal(/^payments: /),
    );
  });

  it('reads unions, Sets, free-form data and bigints from text', async () => {
    const dto = await app.send(
      '/mixed?payments[0][kind]=cash&payments[0][amount]=3&payments[1][kind]=card&payments[1][number]=4' +
        '&codes=1&codes=01&codes=2&extra[a][]=1&big=9007199254740993',
    );
    expect(dto).toEqual({
      payments: [
        { kind: 'cash', amount: 3 },
        { kind: 'card', number: 4 },
      ],
      codes: new Set([1, 2]),
      extra: { a: ['1'] },
      big: 9007199254740993n,
    });
    expect(dto.payments[1]).toBeInstanceOf(CardDto);
    expect(await app.send('/mixed?payments[0][kind]=gold')).toEqual(
      refusal(/^payments\[0\]: .*card, cash/),
    );
  });
});

describe('validators', () => {
  class PlaceDto {
    @IsString() city: string;
  }
  class Undecorated {
    city: string;
  }
  class HomeDto {
    @IsObject() @ValidateNested() @Type(() => PlaceDto) place: PlaceDto;
    @IsOptional() @IsObject() forgotten?: Undecorated;
    @IsOptional() @IsInt() floor?: number | null;
    @Transform(({ value }) => value.split(','))
    @IsOptional()
    @IsString({ each: true })
    tags?: string[];
  }
  class HomeChangesDto extends PartialType(HomeDto, { skipNullProperties: false }) {}
  const app = served(
    { home: MapBody(HomeDto), changes: MapBody(HomeChangesDto) },
    { pipe: { transform: true } },
  );

  it('do not make free-form data of a class', async () => {
    expect(await app.send('/home', { place: { city: 'Rome', isAdmin: true } })).toEqual({
      place: { city: 'Rome' },
    });
  });

  it("keep their type under @IsOptional and PartialType's own condition", async () => {
    expect(await app.send('/changes', form('floor=2'))).toEqual({ floor: 2 });
  });

  it("leave a form's text to a @Transform", async () => {
    expect(await app.send('/changes', form('tags=a,b'))).toEqual({ tags: ['a', 'b'] });
  });

  it('do not blame the client for an object that has no target', async () => {
    const sent = { place: { city: 'Rome' }, forgotten: { city: 'Oslo' } };
    expect(await app.send('/home', sent)).toMatchObject({ status: 500 });
    expect(app.logs.at(-1)).toMatch(/^error Routes\.post: [\s\S]*forgotten/);
  });
});

describe.each([EXPRESS, FASTIFY])('errors on $name', (server) => {
  class Price {
    constructor(readonly cents: number) {}
  }
  class Product {
    @MapField() stock: number;
    details: object;
  }
  class ProductDto {
    @MapFrom('stock') @MapField() count?: string;
    @MapField(() => Price) price?: Price;
    @MapField(() => [Number]) ids?: number[];
  }
  const toPrice = (text: string) => {
    if (text === 'mine') throw new ForbiddenException();
    if (text === 'bug') throw new TypeError('SECRET');
    return new Price(Number(text) * 100);
  };
  const profiles = [{ configure: (maps: any) => void maps.converter(String, Price, toPrice) }];
  const routes = { dto: MapQuery(ProductDto), entity: MapBody(ProductDto, Product) };
  const app = served(routes, { server, root: { profiles } });

  it("name the DTO's field when the entity refuses its value", async () => {
    expect(await app.send('/entity', { count: 'many' })).toEqual(
      refusal(/^count: Expected a finite/),
    );
  });

  it("are a converter's own, or a logged 500", async () => {
    expect(await app.send('/dto?price=2')).toEqual({ price: new Price(200) });
    expect(await app.send('/dto?price=mine')).toMatchObject({ status: 403 });
    expect(await app.send('/dto?price=bug')).toEqual({
      status: 500,
      statusCode: 500,
      message: 'Internal Server Error',
    });
    expect(app.logs.at(-1)).toMatch(/^error Routes\.post: Mapping failed: price/);
  });

  it('are made by exceptionFactory, for faults of the client only', async () => {
    const exceptionFactory = async (issues: readonly MappingIssue[]) =>
      new UnprocessableEntityException({ issues });
    const own = await serve(routes, { server, root: { profiles, exceptionFactory } });
    const outcomes = [
      await own.send('/dto?ids=1&ids=SECRET'),
      await own.send('/dto?ids[5000]=1'),
      await own.send('/entity', []),
      await own.send('/dto?price=bug'),
    ];
    await own.close();
    const unprocessable = (path: string, code: string, message: string) => ({
      status: 422,
      issues: [{ path, code, message }],
    });
    expect(outcomes).toEqual([
      unprocessable('ids[1]', 'invalid_value', 'Expected a finite decimal number'),
      unprocessable('ids', 'max_objects', 'Expected at most 1000 items'),
      unprocessable('', 'invalid_value', 'Expected an object'),
      expect.objectContaining({ status: 500 }),
    ]);
  });

  it('need a function as exceptionFactory', async () => {
    await expect(serve({}, { root: { exceptionFactory: 422 as never } })).rejects.toThrow(
      /exceptionFactory/,
    );
  });
});
