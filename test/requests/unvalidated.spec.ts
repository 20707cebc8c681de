import { Body, Query } from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import {
  ArrayMinSize,
  ArrayUnique,
  Equals,
  IsArray,
  IsBoolean,
  IsDateString,
  IsIn,
  IsInt,
  IsNotEmpty,
  IsOptional,
  Length,
  Min,
  ValidateBy,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { MapBody, MapField, mapOf, MapQuery, recordOf, setOf } from 'nestjs-mapto';
import { warningsIn } from '../nest/one-route.js';
import { refusal, serve, served, type Setting } from './servers.js';

async function tryOut(parameter: ParameterDecorator, setting: Setting, body: object = {}) {
  const app = await serve({ route: parameter }, setting);
  const outcome = await app.send('/route', body);
  await app.close();
  return { outcome, warnings: warningsIn(app.logs), logs: app.logs };
}

class LineDto {
  @Min(1) count: number;
}

describe.each([{}, { whitelist: true, transform: true }])('a conversion after %j', (pipe) => {
  class KeyDto {
    @IsNotEmpty() id: number;
  }
  class OrderDto {
    @IsOptional() @ArrayUnique() @MapField(() => [Number]) ids?: number[];
    @IsOptional() @ArrayMinSize(2) @MapField(() => setOf(Number)) pair?: Set<number>;
    @IsOptional()
    @ArrayUnique(({ id }: KeyDto) => id)
    @ValidateNested()
    @Type(() => KeyDto)
    keys?: KeyDto[];
    @IsOptional() @Length(3) @MapField({ trimStrings: true }) name?: string;
    @IsOptional() @Equals(true) @Type(() => Boolean) agreed?: boolean;
    @IsOptional() @IsDateString() due?: Date;
    @IsOptional() @IsIn(['1', '2']) size?: number;
    @IsOptional() @IsInt() @Type(() => Number) floor?: number;
  }
  class AgeDto {
    @IsNotEmpty() @IsInt() @Type(() => Number) age: number;
    @Min(0) @Type(() => Number) height: number;
  }
  class BuyerDto {
    @IsNotEmpty() company: boolean;
    @ValidateIf((buyer) => buyer.company === true) @Length(3, 3) vat?: string;
    @ValidateIf((buyer) => buyer.company === true)
    @ValidateNested()
    @Type(() => LineDto)
    line?: LineDto;
  }
  const app = served(
    { orders: MapBody(OrderDto), ages: MapBody(AgeDto), buyers: MapBody([BuyerDto]) },
    { pipe },
  );

  it.each([
    { ids: [1, '1'] },
    { pair: [1, '1'] },
    { keys: [{ id: 1 }, { id: '1' }] },
    { name: ' a ' },
    { agreed: 'false' },
  ])('does not get %j past its validator', async (body) => {
    expect(await app.send('/orders', body)).toEqual(refusal(RegExp(`^${Object.keys(body)[0]}: `)));
  });

  it('does not make null of a blank that validators took for 0', async () => {
    expect(await app.send('/ages', { age: '', height: ' ' })).toEqual(
      refusal(/^age: /, /^height: /),
    );
    expect(await app.send('/ages', { age: '7', height: '0' })).toEqual({ age: 7, height: 0 });
  });

  it('does not switch on a condition that the pipe found off', async () => {
    const buyers = [{ company: 'true', vat: 'long', line: { count: 0 } }, { company: 1 }];
    expect(await app.send('/buyers', buyers)).toEqual(
      refusal(/^\[0\]\.vat: /, /^\[0\]\.line\.count: /, /^\[1\]\.vat: /),
    );
    const valid = [
      { company: 'true', vat: 'abc', line: { count: 1 } },
      { company: 'false', vat: '' },
    ];
    expect(await app.send('/buyers', valid)).toMatchObject([{ company: true }, { company: false }]);
  });

  it('keeps what validators of the sent form accept', async () => {
    const body = {
      ids: [1, '2'],
      name: ' abc ',
      due: '1970-01-01T00:00:00Z',
      size: '2',
      agreed: 'true',
    };
    expect(await app.send('/orders', body)).toEqual({
      ids: [1, 2],
      name: 'abc',
      due: new Date(0),
      size: 2,
      agreed: true,
    });
  });
});

it('asks no validator that the pipe would skip', async () => {
  class AgeDto {
    @IsNotEmpty({ groups: ['create'] }) age: number;
  }
  for (const pipe of [{ skipNullProperties: true }, { groups: ['update'] }])
    expect((await tryOut(MapBody(AgeDto), { pipe }, { age: ' ' })).outcome).toEqual({ age: null });
});

it('a @Transform can read the text that implicit conversion takes for true', async () => {
  class FilterDto {
    @Transform(({ obj, key }) => obj[key] === 'true') @IsBoolean() active: boolean;
  }
  const pipe = { transform: true, transformOptions: { enableImplicitConversion: true } };
  const app = await serve({ route: MapQuery(FilterDto) }, { pipe });
  const outcome = await app.send('/route?active=false');
  await app.close();
  expect(outcome).toEqual({ active: false });
});

describe('start-up warns, with advice that works,', () => {
  const root = { perRequest: () => ({ groups: ['admin'] }) };

  it.each([{}, { whitelist: true }])('of groups that hide a field from %j', async (pipe) => {
    class HiddenDto {
      @Expose({ groups: ['admin'] }) @IsOptional() @IsIn(['free']) plan: string;
    }
    class AdvisedDto {
      @MapField({ groups: ['admin'] }) @IsOptional() @IsIn(['free']) plan: string;
    }
    const { warnings } = await tryOut(MapBody(HiddenDto), { pipe, root });
    expect(warnings).toEqual(['HiddenDto.plan ignored_option']);
    const refused = { outcome: refusal(/^plan /), logs: [] };
    expect(await tryOut(MapBody(AdvisedDto), { pipe, root }, { plan: 'x' })).toMatchObject(refused);
    const open = { ...pipe, transformOptions: { groups: ['admin'] } };
    expect(await tryOut(MapBody(HiddenDto), { pipe: open, root }, { plan: 'x' })).toMatchObject(
      refused,
    );
    expect((await tryOut(MapBody(HiddenDto), { pipe })).logs).toEqual([]);
  });

  it('of a field that the pipe leaves out for want of @Expose', async () => {
    class PlanDto {
      @IsOptional() @IsIn(['free']) hidden: string;
      @Expose() @IsOptional() @IsIn(['free']) advised: string;
    }
    const pipe = { transformOptions: { excludeExtraneousValues: true } };
    expect(await tryOut(MapBody(PlanDto), { pipe }, { advised: 'x' })).toMatchObject({
      warnings: ['PlanDto.hidden ignored_option'],
      outcome: refusal(/^advised /),
    });
  });

  it('of a nested class with no @ValidateNested', async () => {
    class OrderDto {
      @IsArray() @MapField(() => [LineDto]) lines: LineDto[];
      @MapField(() => recordOf(LineDto)) byName: object;
      @ValidateBy({ name: 'isLine', validator: { validate: () => true } })
      @MapField(() => LineDto)
      own: LineDto;
      @MapField({ readOnly: true }) first: LineDto;
    }
    class AdvisedDto {
      @ValidateNested() @Type(() => LineDto) @MapField(() => [LineDto]) lines: LineDto[];
      @ValidateNested() @Type(() => LineDto) @MapField(() => mapOf(LineDto)) byName: Map<
        string,
        LineDto
      >;
    }
    expect((await tryOut(MapBody(OrderDto), { pipe: {} })).warnings).toEqual([
      'OrderDto.lines ignored_option',
      'OrderDto.byName ignored_option',
    ]);
    const body = { lines: [{ count: 0 }], byName: { a: { count: 0 } } };
    expect(await tryOut(MapBody(AdvisedDto), { pipe: {} }, body)).toMatchObject({
      outcome: refusal(/^lines\.0\.count/, /^byName\.a\.count/),
      logs: [],
    });
  });
});

describe.each([undefined, { transform: true }])(
  "Nest's own decorator beside ours, with %j",
  (pipe) => {
    class PageDto {
      @MapField() pageSize: number;
    }
    const app = served(
      { query: [MapQuery(PageDto), Query()], body: [Body(), MapBody(PageDto)] },
      { pipe, root: { keyCase: 'snake' } },
    );

    it("gets the client's keys", async () => {
      const sent = { page_size: 5, pageSize: '500' };
      expect(await app.send('/query?page_size=5&pageSize=500')).toEqual([{ pageSize: 5 }, sent]);
      expect(await app.send('/body', sent)).toEqual([sent, { pageSize: 5 }]);
    });
  },
);
