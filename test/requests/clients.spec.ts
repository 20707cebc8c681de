import axios, { type AxiosRequestConfig } from 'axios';
import { Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsEnum,
  IsInt,
  IsOptional,
  IsString,
  Max,
  ValidateNested,
} from 'class-validator';
import { MapBody, MapField, MapQuery, recordOf } from 'nestjs-mapto';
import qs from 'qs';
import { form, formData, type Outcome, refusal, served, SERVERS, SETUPS } from './servers.js';

enum Size {
  Small = 's',
  Large = 'l',
}
class RangeDto {
  @IsOptional() @IsInt() min?: number;
  @IsOptional() @IsInt() @Max(100) max?: number;
}
class LineDto {
  @IsString() sku: string;
  @IsInt() quantity: number;
  @IsOptional() @IsBoolean({ each: true }) flags?: boolean[];
}
class OrderDto {
  @IsString() name: string;
  @IsInt() page: number = 1;
  @IsOptional() @IsBoolean() active?: boolean;
  @IsOptional() @IsDate() @Type(() => Date) since?: Date;
  @IsOptional() @IsEnum(Size) size?: Size;
  @IsOptional() @IsInt({ each: true }) @Max(100, { each: true }) ids?: number[];
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @ValidateNested() @Type(() => RangeDto) price?: RangeDto;
  @IsOptional() @ValidateNested() @Type(() => LineDto) lines?: LineDto[];
  @MapField(() => recordOf(Number)) @Allow() stock?: Record<string, number>;
}

const FLAT = {
  name: '007 & [ü]=+',
  page: 2,
  active: false,
  since: new Date('2024-03-01T10:00:00Z'),
  size: Size.Large,
  // More than the 20 items after which qs makes an object of a list.
  ids: Array.from({ length: 25 }, (_, index) => 30 - index),
  tags: ['a,b'],
};
const NESTED = { ...FLAT, price: { min: 0, max: 9 }, stock: { rome: 1, 7: 2 } };
const INDEXED = {
  ...NESTED,
  lines: [
    { sku: '1', quantity: 2, flags: [true, false] },
    { sku: 'b', quantity: 3, flags: [false] },
  ],
};

/** Only indexes say which object of a list a key belongs to. */
const QS_SPELLINGS = [
  ['indices', INDEXED],
  ['brackets', NESTED],
  ['repeat', NESTED],
] as const;
const AXIOS_SPELLINGS = [
  [true, INDEXED],
  [false, INDEXED],
  [null, NESTED],
] as const;

describe.each(SETUPS)('$server.name and $pipeName', ({ server, pipe }) => {
  const app = served({ body: MapBody(OrderDto), query: MapQuery(OrderDto) }, { server, pipe });

  async function asText(query: string): Promise<Outcome[]> {
    return [
      await app.send(`/query?${query}`),
      await app.send('/body', form(query)),
      await app.send('/body', formData(query)),
    ];
  }
  async function byAxios(config: AxiosRequestConfig): Promise<Outcome> {
    const { status, data } = await axios.request<string>({
      method: 'POST',
      baseURL: app.url,
      proxy: false,
      responseType: 'text',
      validateStatus: null,
      ...config,
    });
    return app.outcome(status, data);
  }
  const thrice = (outcome: unknown) => [outcome, outcome, outcome];

  it('reads JSON, and gives instances', async () => {
    const dto = await app.send('/body', INDEXED);
    expect(dto).toEqual(INDEXED);
    expect([dto, dto.price, dto.lines[0]].map((part) => part.constructor)).toEqual([
      OrderDto,
      RangeDto,
      LineDto,
    ]);
  });

  it("reads each of qs's spellings as it does JSON, in a query, a form and a multipart body", async () => {
    for (const [arrayFormat, data] of QS_SPELLINGS) {
      const fromJson = await app.send('/body', data);
      expect(await asText(qs.stringify(data, { arrayFormat }))).toStrictEqual(thrice(fromJson));
    }
  });

  it("reads each of axios's spellings in the same way", async () => {
    for (const [indexes, data] of AXIOS_SPELLINGS) {
      const post = (type: string) =>
        byAxios({
          url: '/body',
          data,
          formSerializer: { indexes },
          headers: { 'content-type': type },
        });
      expect([
        await byAxios({ url: '/query', params: data, paramsSerializer: { indexes } }),
        await post('application/x-www-form-urlencoded'),
        await post('multipart/form-data'),
      ]).toStrictEqual(thrice(await post('application/json')));
    }
  });

  it('fills a list from one value, closes gaps, and orders by index', async () => {
    const query = 'name=a&tags=x&ids[30]=3&ids[2]=1&ids[10]=2';
    expect(await asText(query)).toEqual(
      thrice({ name: 'a', page: 1, tags: ['x'], ids: [1, 2, 3] }),
    );
  });

  it('reads a blank as null or an empty list, unless it would erase an initial value', async () => {
    expect(await asText('name=&page=&active=&ids=')).toEqual(
      thrice({ name: '', page: 1, active: null, ids: [] }),
    );
  });

  it('names the path of each bad value, and never the value', async () => {
    const outcomes = await asText(
      'name=a&ids[]=1&ids[]=SECRET&price[min]=SECRET&lines[0][sku][x]=SECRET',
    );
    expect(outcomes).toEqual(thrice(refusal(/^ids\[1\]: /, /^price\.min: /, /^lines\[0\]\.sku: /)));
    expect(JSON.stringify(outcomes)).not.toContain('SECRET');
  });

  it('validates a value in brackets', async () => {
    expect(await asText('name=a&ids[]=101&price[max]=101')).toEqual(
      thrice(
        pipe
          ? refusal(/ids must not be greater/, /^price\.max must not be greater/)
          : { name: 'a', page: 1, ids: [101], price: { max: 101 } },
      ),
    );
  });

  it('drops or refuses undeclared keys in brackets', async () => {
    expect(await asText('name=a&role[]=admin&price[min]=1&price[cost]=2')).toEqual(
      thrice(
        pipe?.forbidNonWhitelisted
          ? refusal(/role.* should not exist/, /cost should not exist/)
          : { name: 'a', page: 1, price: { min: 1 } },
      ),
    );
  });
});

describe.each(SERVERS)('$name', (server) => {
  const app = served({ body: MapBody(OrderDto) }, { server, pipe: { whitelist: true } });

  it('reads the fields beside an uploaded file', async () => {
    const data = formData('name=a&ids[]=4');
    data.append('picture', new Blob([new Uint8Array(200_000)]), 'a.bin');
    expect(await app.send('/body', data)).toEqual({ name: 'a', page: 1, ids: [4] });
  });

  it('does not read JSON as text', async () => {
    expect(await app.send('/body', { name: 'a', tags: 'x', 'ids[]': 1 })).toEqual(
      refusal(/^tags: /),
    );
  });
});
