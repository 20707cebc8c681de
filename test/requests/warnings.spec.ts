import { ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform } from 'class-transformer';
import { IsEmail, IsInt, IsString } from 'class-validator';
import { MapBody, MapField, MapFrom, MapIgnore, MapQuery, oneOf } from 'nestjs-mapto';
import { warningsIn } from '../nest/one-route.js';
import { serve, type Setting } from './servers.js';

async function logsOf(parameter: ParameterDecorator, setting?: Setting) {
  const app = await serve({ route: parameter }, setting);
  await app.close();
  return app.logs;
}
const warningsOf = async (...given: Parameters<typeof logsOf>) =>
  warningsIn(await logsOf(...given));
const withProfile = (configure: (maps: any) => unknown) => ({
  root: { profiles: [{ configure: (maps: any) => void configure(maps) }] },
});

describe('start-up warns', () => {
  class LineDto {
    @ApiProperty({ readOnly: true }) id: number;
    @ApiProperty({ readOnly: true }) @MapIgnore() total: number;
  }

  it("of Swagger's readOnly, at any depth", async () => {
    class OrderDto {
      @MapField(() => [LineDto]) lines: LineDto[];
    }
    expect(await warningsOf(MapBody(OrderDto))).toEqual(['LineDto.id read_only_written']);
  });

  it('as an error under strict, and not at all for an ignored code', async () => {
    await expect(logsOf(MapBody(LineDto), { root: { strict: true } })).rejects.toThrow(
      /LineDto\.id: .*readOnly/,
    );
    const root = { strict: true, ignoreWarnings: ['read_only_written'] } as const;
    expect(await logsOf(MapBody(LineDto), { root })).toEqual([]);
  });

  it('of @Exclude on a field that a client can write', async () => {
    class UserDto {
      @Exclude() role: string;
      @Exclude({ toPlainOnly: true }) password: string;
      @Exclude({ toClassOnly: true }) id: number;
      @Exclude() @IsString() plan: string;
    }
    @Exclude()
    class ListedDto {
      @Expose() name: string;
      @MapField() theme: string;
      role: string;
    }
    expect(await warningsOf(MapBody(UserDto))).toEqual(['UserDto.role excluded_writable']);
    expect(await warningsOf(MapBody(ListedDto))).toEqual(['ListedDto.role excluded_writable']);
  });

  it('of a convert with no way back', async () => {
    class User {
      email: string;
      price: number;
      slug: string;
    }
    class UserDto {
      @MapField({ convert: (text: string) => text.toLowerCase() }) email: string;
      @MapField({ convert: 'cents' }) price: number;
      @MapField({ convert: 'slug' }) slug: string;
      @MapField({ convert: String, oneWay: true }) label: string;
    }
    const setting = withProfile((maps) => {
      maps.converter(
        'cents',
        (cents: number) => cents / 100,
        (sum: number) => sum * 100,
      );
      maps.converter('slug', String);
    });
    for (const parameter of [MapBody(UserDto), MapBody(UserDto, User)]) {
      expect(await warningsOf(parameter, setting)).toEqual([
        'UserDto.email one_way_convert',
        'UserDto.slug one_way_convert',
      ]);
    }
  });

  it("of `unknown: 'refuse'` where no stored list is there to compare with", async () => {
    class Line {
      id: number;
      sku: string;
    }
    class Order {
      @MapField(() => [Line]) lines: Line[];
    }
    class NewLineDto {
      @MapField() sku: string;
    }
    class LineDto extends NewLineDto {
      @MapField() id: number;
    }
    class OrderDto {
      @MapField(() => [LineDto], { collection: { key: 'id', unknown: 'refuse' } }) lines: LineDto[];
    }
    class NewOrderDto {
      @MapField(() => [NewLineDto]) lines: NewLineDto[];
    }
    expect(await warningsOf(MapBody(OrderDto, Order))).toEqual(['Order.lines ignored_option']);
    expect(await warningsOf(MapBody(OrderDto))).toEqual([]);
    expect(await warningsOf(MapBody(NewOrderDto, Order))).toEqual([]);
  });

  describe('of a field that lands nowhere', () => {
    class Address {
      city: string;
    }
    class User {
      login: string;
      email: string;
      @MapField(() => [Address]) homes: Address[];
    }
    class AddressDto {
      @MapField() city: string;
      @MapField() zip: string;
    }
    class UserDto {
      @MapFrom('login') name: string;
      @MapField() emial: string;
      @MapField({ oneWay: true }) acceptsTerms: boolean;
      @MapField(() => [AddressDto]) homes: AddressDto[];
    }

    it('on its entity, at any depth', async () => {
      const logs = await logsOf(MapBody([UserDto], User));
      expect(warningsIn(logs)).toEqual([
        'UserDto.emial unused_request_field',
        'AddressDto.zip unused_request_field',
      ]);
      expect(logs[0]).toMatch(/nothing of User is filled.*'email'/);
      expect(await logsOf(MapBody(UserDto))).toEqual([]);
    });

    it('unless a rule, a function or a hook may read it', async () => {
      for (const finish of [
        (rules: any) => rules.field('email', 'emial'),
        (rules: any) => rules.field('email', (dto: UserDto) => dto.emial),
        (rules: any) => rules.after(() => {}),
      ]) {
        const setting = withProfile((maps) => finish(maps.from(UserDto).to(User)));
        expect(await warningsOf(MapBody(UserDto, User), setting)).not.toContain(
          'UserDto.emial unused_request_field',
        );
      }
    });

    it("unless it is a union's tag", async () => {
      class FlatDto {
        @MapField() kind: string;
        @MapField() city: string;
      }
      class OwnerDto {
        @MapField(() => [oneOf('kind', { flat: FlatDto })]) homes: FlatDto[];
      }
      expect(await logsOf(MapBody(OwnerDto, User))).toEqual([]);
    });
  });

  it('of a query field of unknown type', async () => {
    class FilterDto {
      @MapField() limit: number | null;
      @MapField() ids: number[];
      @MapField() page = 1;
      @IsInt() size: number | null;
      @IsEmail() email: string | null;
      @MapField() name: string;
    }
    expect((await warningsOf(MapQuery(FilterDto))).sort()).toEqual([
      'FilterDto.ids untyped_query_field',
      'FilterDto.limit untyped_query_field',
    ]);
    expect(await warningsOf(MapBody(FilterDto))).toEqual([]);
  });

  describe('of a @Transform', () => {
    class NameDto {
      @Transform(({ value }) => value.trim()) @IsString() name: string;
      @Transform(({ value }) => value.trim(), { toPlainOnly: true }) @IsString() title: string;
    }

    it.each([undefined, {}])('whose result no pipe hands on, with the options %j', async (pipe) => {
      expect(await warningsOf(MapBody(NameDto), { pipe })).toEqual([
        'NameDto.name skipped_transform',
      ]);
    });

    it('unless a pipe may', async () => {
      const providers = [{ provide: APP_PIPE, useValue: { transform: (value: unknown) => value } }];
      expect([
        ...(await logsOf(MapBody(NameDto), { pipe: { transform: true } })),
        ...(await logsOf(MapBody(NameDto), { pipe: { whitelist: true } })),
        ...(await logsOf(MapBody(NameDto), { providers })),
        ...(await logsOf(MapBody(NameDto, new ValidationPipe({ transform: true })))),
      ]).toEqual([]);
    });
  });
});
