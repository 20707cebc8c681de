import { Controller, NotFoundException, Patch, Post } from '@nestjs/common';
import { OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { PartialType as SwaggerPartialType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsInt,
  IsOptional,
  IsString,
  Max,
  ValidateNested,
} from 'class-validator';
import {
  dtoOf,
  Json,
  MapBody,
  MapField,
  MapFrom,
  MapParam,
  MapperService,
  MapQuery,
  oneOf,
  recordOf,
} from 'nestjs-mapto';
import qs from 'qs';
import { z } from 'zod';
import { PIPES } from '../nest/pipes.js';
import { form, refusal, serve, served } from './servers.js';

describe.each(Object.entries(PIPES))('with %s', (_, pipe) => {
  describe('outside keys', () => {
    class HomeDto {
      @IsInt() @Max(99) floorNumber: number;
    }
    class CarDto {
      @IsString() rideKind: string;
      @IsInt() seatCount: number;
    }
    class UserDto {
      @IsString() firstName: string;
      @MapField({ as: 'mail' }) @IsOptional() @IsString() emailAddress?: string;
      @IsOptional() @ValidateNested() @Type(() => HomeDto) pastHomes?: HomeDto[];
      @MapField(() => Json) @Allow() freeData?: unknown;
      @MapField(() => recordOf(HomeDto)) @Allow() homesByCity?: Record<string, HomeDto>;
      @MapField(() => oneOf('rideKind', { car: CarDto })) @Allow() usualRide?: unknown;
    }
    class User {
      firstName: string;
      @MapField() emailAddress: number;
    }
    const app = served(
      {
        body: MapBody(UserDto),
        query: MapQuery(UserDto),
        list: MapBody('all', [HomeDto]),
        entity: MapBody(PickType(UserDto, ['firstName', 'emailAddress']), User),
        'floors/:floor_number': MapParam(HomeDto),
        schema: MapQuery(dtoOf(z.object({ pageSize: z.int().max(9) }))),
      },
      { pipe, root: { keyCase: 'snake' } },
    );

    it('are read at every depth, but not inside Json or as the keys of a dictionary', async () => {
      const sent = {
        first_name: 'a',
        mail: 'b',
        past_homes: [{ floor_number: 1 }],
        free_data: { some_key: 'c' },
        homes_by_city: { new_york: { floor_number: 2 } },
        usual_ride: { ride_kind: 'car', seat_count: 3 },
      };
      const wanted = {
        firstName: 'a',
        emailAddress: 'b',
        pastHomes: [{ floorNumber: 1 }],
        freeData: { some_key: 'c' },
        homesByCity: { new_york: { floorNumber: 2 } },
        usualRide: { rideKind: 'car', seatCount: 3 },
      };
      const text = qs.stringify(sent);
      expect([
        await app.send('/body', sent),
        await app.send('/body', form(text)),
        await app.send(`/query?${text}`),
      ]).toEqual([wanted, wanted, wanted]);
      expect(await app.send('/list', { all: [{ floor_number: 1 }] })).toEqual([{ floorNumber: 1 }]);
      expect(await app.send('/floors/4')).toEqual({ floorNumber: 4 });
      expect(await app.send('/schema?page_size=4')).toEqual({ pageSize: 4 });
    });

    it('are the only way in', async () => {
      const sent = { first_name: 'a', firstName: 'x', emailAddress: 'x', email_address: 'x' };
      for (const outcome of [
        await app.send('/body', sent),
        await app.send(`/query?${qs.stringify(sent)}`),
      ]) {
        expect(outcome).toEqual(
          pipe?.forbidNonWhitelisted
            ? refusal(/firstName/, /emailAddress/, /email_address/)
            : { firstName: 'a' },
        );
      }
    });

    it("are validated under the DTO's own names", async () => {
      expect(
        await app.send('/body', { first_name: 'a', past_homes: [{ floor_number: 100 }] }),
      ).toEqual(
        pipe
          ? refusal(/floorNumber must not be greater/)
          : { firstName: 'a', pastHomes: [{ floorNumber: 100 }] },
      );
    });

    it("are in the mapper's error paths", async () => {
      expect(
        await app.send(
          '/query?first_name=a&past_homes[0][floor_number]=x&homes_by_city[a.b][floor_number]=x',
        ),
      ).toEqual(
        refusal(/^past_homes\[0\]\.floor_number: /, /^homes_by_city\.a\.b\.floor_number: /),
      );
      expect(await app.send('/entity', { first_name: 'a', mail: 'x' })).toEqual(refusal(/^mail: /));
      expect(await app.send('/schema?page_size=10')).toEqual(refusal(/^page_size: /));
    });
  });

  describe('parse', () => {
    class RangeDto {
      @IsInt() from: number;
      @IsOptional() @IsInt() to?: number = 9;
    }
    function toUrl(text: string) {
      if (text === 'gone') throw new NotFoundException();
      return new URL(text).host;
    }
    class LinkDto {
      @MapField({ parse: toUrl }) @IsOptional() @IsString() host?: string;
      @MapField({ parse: async (count: number) => count + 1 })
      @IsOptional()
      @IsInt()
      @Max(5)
      next?: number;
      @MapField({ parse: (text: string) => text.split(',') }) @Allow() tags?: string[];
      @MapField({ parse: (ids: number[]) => ids.toSorted((a, b) => a - b) })
      @IsOptional()
      @IsInt({ each: true })
      ids?: number[];
      @MapField({ parse: (text: string) => text === 'on' }) @Allow() lit?: boolean;
      @MapField({ parse: (flag: boolean) => !flag }) @IsOptional() @IsBoolean() flipped?: boolean;
      @MapField({ parse: Object.values })
      @IsOptional()
      @ValidateNested()
      @Type(() => RangeDto)
      range?: RangeDto;
    }
    const app = served({ body: MapBody(LinkDto), query: MapQuery(LinkDto) }, { pipe });

    it('runs once, after validation, on the value that JSON would carry', async () => {
      const sent = {
        host: 'https://a.example/b',
        next: 5,
        tags: 'a,b',
        ids: [2],
        lit: 'off',
        flipped: false,
        range: { from: 1 },
      };
      const wanted = {
        host: 'a.example',
        next: 6,
        tags: ['a', 'b'],
        ids: [2],
        lit: false,
        flipped: true,
        range: [1, 9],
      };
      const text = qs.stringify(sent, { arrayFormat: 'repeat' });
      expect([
        await app.send('/body', sent),
        await app.send('/body', form(text)),
        await app.send(`/query?${text}`),
      ]).toEqual([wanted, wanted, wanted]);
      expect(await app.send('/query?next=6')).toEqual(
        pipe ? refusal(/^next must not/) : { next: 7 },
      );
      expect(app.logs).toEqual([]);
    });

    it('is not given null, nor initial values in a PATCH', async () => {
      expect(await app.send('PATCH /body', { host: null, range: { from: 1 } })).toEqual({
        host: null,
        range: [1, undefined],
      });
    });

    it("is not given true for 'false'", async () => {
      expect(await app.send('/body', { flipped: 'false' })).toEqual(
        pipe ? refusal(/^flipped/) : { flipped: false },
      );
    });

    it('makes a 400 of what it throws, unless that is an HttpException', async () => {
      expect(await app.send('/query?host=SECRET')).toEqual({
        refused: ['host: Expected a valid value'],
      });
      expect(await app.send('/body', { host: 'gone' })).toMatchObject({ status: 404 });
    });
  });

  describe('a @Type function that reads its argument', () => {
    class CardDto {
      @MapField({ as: 'no' }) @IsInt() @Max(99) number: number;
    }
    class CashDto {
      @IsOptional() @IsInt() amount?: number;
    }
    class PaymentDto {
      @MapField({ as: 'by' }) @IsString() kind: string = 'card';
      @ValidateNested()
      @Type((help) => (help?.object.kind === 'card' ? CardDto : CashDto))
      details: CardDto | CashDto;
    }
    const app = served({ body: MapBody(PaymentDto), query: MapQuery(PaymentDto) }, { pipe });

    it('picks the class, for JSON and for text', async () => {
      const outcomes = [
        await app.send('/body', { by: 'card', details: { no: 4 } }),
        await app.send('/query?by=card&details[no]=4'),
        await app.send('/query?by=cash&details[amount]=4'),
      ];
      expect(outcomes.map(({ details }) => details)).toEqual([
        { number: 4 },
        { number: 4 },
        { amount: 4 },
      ]);
      expect(outcomes.map(({ details }) => details.constructor)).toEqual([
        CardDto,
        CardDto,
        CashDto,
      ]);
    });

    it('never gives a class other than the one that was validated', async () => {
      const outcome = await app.send('/body', { details: { number: 100 } });
      expect(outcome).toEqual(
        pipe?.transform || pipe?.whitelist ? refusal(/^details/) : { kind: 'card', details: {} },
      );
    });
  });

  describe('readOnly and when', () => {
    const seen: unknown[] = [];
    class PostDto {
      @MapField({ readOnly: true }) @IsOptional() @IsInt() id?: number;
      @MapField({ groups: ['staff'] }) @Allow() isStaff?: boolean;
      @IsOptional() @IsBoolean() isDraft?: boolean;
      @MapField({
        when: (sent: any) => (
          seen.push(sent),
          sent.isAdmin || sent.isStaff || sent.id || sent.isDraft
        ),
      })
      @Allow()
      note?: string;
    }
    const app = served(
      { body: MapBody(PostDto), query: MapQuery(PostDto) },
      { pipe: pipe && { ...pipe, forbidNonWhitelisted: false } },
    );

    it('let no key that a client may not write reach the DTO, or satisfy when', async () => {
      const sent = { id: 1, isAdmin: true, isStaff: true, isDraft: false, note: 'a' };
      seen.length = 0;
      expect(await app.send('/body', sent)).toEqual({ isDraft: false });
      expect(await app.send(`/query?${qs.stringify(sent)}`)).toEqual({ isDraft: false });
      expect(seen).toEqual(Array(2).fill({ isDraft: false, note: 'a' }));
      expect(await app.send('/query?isDraft=true&note=a')).toEqual({ isDraft: true, note: 'a' });
    });
  });
});

describe('PartialType', () => {
  class CreateDto {
    @MapField({ required: true }) name: string;
    @MapField() age?: number;
  }
  class RequiredAgainDto extends PartialType(CreateDto) {
    @MapField({ required: true }) declare name: string;
  }
  const LIFTED = {
    partial: PartialType(CreateDto),
    swagger: SwaggerPartialType(CreateDto),
    outer: PartialType(OmitType(CreateDto, ['age'])),
    inner: PickType(PartialType(CreateDto), ['name']),
  };
  const KEPT = {
    create: CreateDto,
    picked: PickType(CreateDto, ['name']),
    again: RequiredAgainDto,
  };
  const app = served(
    Object.fromEntries(
      Object.entries({ ...LIFTED, ...KEPT }).map(([path, Dto]) => [path, MapBody(Dto)]),
    ),
  );

  it.each(Object.keys(LIFTED))(
    'lifts required at /%s, though null still cannot clear the field',
    async (path) => {
      expect(await app.send(`PUT /${path}`, {})).toEqual({});
      expect(await app.send(`PUT /${path}`, { name: null })).toEqual(refusal(/^name: /));
    },
  );

  it.each(Object.keys(KEPT))('leaves it at /%s', async (path) => {
    expect(await app.send(`PUT /${path}`, {})).toEqual(refusal(/^name: /));
  });
});

describe("a handler's mapInto", () => {
  class Line {
    id: number;
    price: number;
  }
  class Order {
    state = 'open';
    @MapField(() => [Line]) lines = [Object.assign(new Line(), { id: 1, price: 5 })];
  }
  class LineDto {
    @MapField() id?: number;
    @MapField({ groups: ['staff'] }) price?: number;
  }
  class OrderDto {
    @MapField({ groups: ['staff'] }) state?: string;
    @MapFrom('lines')
    @MapField(() => [LineDto], { collection: { key: 'id', unknown: 'refuse' } })
    lineItems?: LineDto[];
  }
  @Controller()
  class Orders {
    constructor(private readonly mapper: MapperService) {}

    @Patch('one') async one(@MapBody(OrderDto) changes: OrderDto) {
      return this.mapper.mapInto(await Promise.resolve(changes), new Order());
    }
    @Patch('many') many(@MapBody('orders', [OrderDto]) all: OrderDto[]) {
      return all.map((changes) => this.mapper.mapInto(changes, new Order()));
    }
    @Post('own') own(@MapBody(OrderDto) _changes: OrderDto) {
      return this.mapper.mapInto({ lineItems: [{ id: 7 }] }, new Order(), { from: OrderDto });
    }
  }
  const perRequest = (context: any) => ({
    groups: [context.switchToHttp().getRequest().headers.group ?? 'guest'],
  });
  const app = served({}, { controllers: [Orders], root: { perRequest, keyCase: 'snake' } });

  it("writes what the request's groups let through, at every depth", async () => {
    const sent = { state: 'paid', line_items: [{ id: 1, price: 2 }] };
    const changed = { state: 'paid', lines: [{ id: 1, price: 2 }] };
    expect(await app.send('PATCH /one', sent, { group: 'staff' })).toEqual(changed);
    expect(await app.send('PATCH /many', { orders: [sent] }, { group: 'staff' })).toEqual([
      changed,
    ]);
    expect(await app.send('PATCH /one', sent)).toEqual(new Order());
  });

  it("answers an unknown or repeated key with a 400 at the client's path", async () => {
    const sent = { line_items: [{ id: 1 }, { id: 1 }, { id: 7 }] };
    expect(await app.send('PATCH /one', sent)).toEqual(
      refusal(
        /^line_items\[1\]: Expected each key only once in the list$/,
        /^line_items\[2\]: Expected the key of an item/,
      ),
    );
    expect(await app.send('PATCH /many', { orders: [{}, { line_items: [{ id: 7 }] }] })).toEqual(
      refusal(/^orders\[1\]\.line_items\[0\]: /),
    );
  });

  it("does not blame the client for the handler's own data", async () => {
    expect(await app.send('/own', {})).toMatchObject({ status: 500 });
  });
});

it('refuses two parameters that read one name under different keys', async () => {
  class FirstDto {
    @MapField({ as: 'a' }) name: string;
  }
  class SecondDto {
    @MapField({ as: 'b' }) name: string;
  }
  await expect(serve({ both: [MapQuery(FirstDto), MapQuery(SecondDto)] })).rejects.toThrow(
    /Two parameters read 'name' from the query/,
  );
});
