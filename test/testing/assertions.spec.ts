import { AssertionError } from 'node:assert';
import { Test } from '@nestjs/testing';
import { MapField, MapFrom, MapIgnore, MapperModule, MapperService, type Ref } from 'nestjs-mapto';
import { assertFullyMapped, assertRoundTrip } from 'nestjs-mapto/testing';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

/** Any decorator makes the compiler record a field's class. */
const Column = (): PropertyDecorator => () => {};

class Address {
  city: string;
  zip: string;
}
class Line {
  sku: string;
  cost: number;
}
class Order {
  ref: string;
  @Column() address: Address;
  lines: Line[];
  placed: Date;
}

const order = make(Order, {
  ref: 'A-1',
  address: make(Address, { city: 'Oslo', zip: '0150' }),
  lines: [make(Line, { sku: 'p', cost: 2 }), make(Line, { sku: 'q', cost: 3 })],
  placed: new Date(0),
});

/** The lines of a failed assertion, below its heading. */
function failures(action: () => unknown): string[] {
  const error = errorOf(action);
  expect(error).toBeInstanceOf(AssertionError);
  return error.message.split('\n  - ').slice(1);
}
const failedPaths = (action: () => unknown) => failures(action).map((line) => line.split(':')[0]);

describe('assertRoundTrip', () => {
  class AddressDto {
    @MapField() city: string;
    @MapField() zip: number;
  }
  class LineDto {
    @MapField() sku: string;
    @MapField({ groups: ['staff'] }) cost: number;
  }
  class OrderDto {
    @MapFrom('ref') reference: string;
    @MapField(() => AddressDto) address: AddressDto;
    @MapField(() => [LineDto]) lines: LineDto[];
    @MapField() placed: Date;
  }

  it('names each path that was lost or changed, at any depth', () => {
    expect(failures(() => assertRoundTrip(mapperWith(), order, OrderDto))).toEqual([
      "address.zip: '0150' came back as 150",
      'lines[0].cost: 2 was lost',
      'lines[1].cost: 3 was lost',
    ]);
  });

  it('passes when all comes back, with the call options applied both ways', async () => {
    const module = await Test.createTestingModule({ imports: [MapperModule.forRoot()] }).compile();
    const source = make(Order, { ...order, address: make(Address, { city: 'Oslo' }) });
    expect(() =>
      assertRoundTrip(module.get(MapperService), source, OrderDto, { groups: ['staff'] }),
    ).not.toThrow();
  });

  it.each([
    [['address', 'lines.cost'], ['placed']],
    [
      ['addr', 'lines[0]', 'placed'],
      ['address.zip', 'lines[1].cost'],
    ],
  ])('excuses only %j', (except, paths) => {
    expect(
      failedPaths(() =>
        assertRoundTrip(mapperWith(), order, OrderDto, { except, omit: ['placed'] }),
      ),
    ).toEqual(paths);
  });

  it('tells a one-way converter from a two-way one', () => {
    const check = (back?: (value: number) => number) => () => {
      const mapper = mapperWith((maps) => {
        maps.converter('double', (value: number) => value * 2, back);
        maps.from(Line).to(LineDto).field('cost', { convert: 'double' });
      });
      assertRoundTrip(mapper, order.lines[0], LineDto, { groups: ['staff'] });
    };
    expect(failures(check())).toEqual(['cost: 2 was lost']);
    expect(check((value) => value / 2)).not.toThrow();
  });

  it('takes a plain object only with `from`, and never nothing', () => {
    const mapper = mapperWith();
    expect(
      failedPaths(() => assertRoundTrip(mapper, { sku: 'p', cost: 1 }, LineDto, { from: Line })),
    ).toEqual(['cost']);
    for (const source of [{ sku: 'p' }, order.lines, null as never])
      expect(issuesOf(() => assertRoundTrip(mapper, source, LineDto))).toEqual([
        'assertRoundTrip invalid_target',
      ]);
  });
});

describe('assertFullyMapped', () => {
  class AddressDto {
    @MapField() city: string;
    @MapField() zap: string;
  }
  class LineDto {
    @MapField() sku: string;
    @MapField() price: number;
  }
  class OrderDto {
    @MapFrom('ref') reference: string;
    @MapField() addressCity: string;
    @MapField({ groups: ['staff'] }) margin: number;
    @MapField({ default: 'EUR' }) currency: string;
    @MapIgnore() internal: string;
    @MapField(() => AddressDto) address: AddressDto;
    @MapField(() => [LineDto]) lines: LineDto[];
  }

  it('names each unfilled path, nested ones included, with the nearest name', () => {
    const mapper = mapperWith((maps) => maps.from(Line).to(LineDto));
    expect(failures(() => assertFullyMapped(mapper, Order, OrderDto))).toEqual([
      expect.stringMatching(/^margin: Order has no 'margin'/),
      expect.stringMatching(/^address.zap: Address has no 'zap'.*Did you mean 'zip'\?/),
      expect.stringMatching(/^lines.price: Line has no 'price'/),
    ]);
  });

  it('passes once rules, `ignore` or `except` cover them', () => {
    const mapper = mapperWith((maps) => {
      maps
        .from(Order)
        .to(OrderDto)
        .field('margin', () => 1)
        .ignore('address.zap');
      maps.from(Line).to(LineDto);
    });
    expect(() =>
      assertFullyMapped(mapper, Order, OrderDto, { except: ['lines.price'] }),
    ).not.toThrow();
  });

  it('fails where it cannot tell, until `sources` names the class', () => {
    const check = (sources: {}) => () =>
      assertFullyMapped(mapperWith(), Order, OrderDto, { except: ['margin', 'address'], sources });
    expect(failures(check({}))).toEqual([
      expect.stringMatching(/^lines: LineDto cannot be checked.*sources/),
    ]);
    expect(failedPaths(check({ lines: Line }))).toEqual(['lines.price']);
    expect(failures(() => assertFullyMapped(mapperWith(), class Bare {}, LineDto))).toEqual([
      expect.stringMatching(/Bare shows no fields/),
    ]);
  });

  it('checks named mappings, `implicit: false`, deep paths and subtypes', () => {
    class RushOrder extends Order {}
    class SlipDto {
      ref: string;
      town: string;
    }
    class RushSlipDto extends SlipDto {
      hours: number;
    }
    const mapper = mapperWith((maps) => {
      maps.from(Order).to(SlipDto).field('town', 'address.city').subtype(RushOrder, RushSlipDto);
      maps
        .from(Order)
        .to(SlipDto, { mapId: 'strict', implicit: false })
        .field('town', 'address.cty' as 'ref');
    });
    expect(failedPaths(() => assertFullyMapped(mapper, Order, SlipDto))).toEqual(['hours']);
    expect(failures(() => assertFullyMapped(mapper, Order, SlipDto, { mapId: 'strict' }))).toEqual([
      expect.stringMatching(/^ref: No rule or alias fills it/),
      "town: Address has no 'cty' to fill it. Did you mean 'city'?",
    ]);
  });

  it('ends on a recursive DTO, and checks a shared one under each path that is not excused', () => {
    class Site {
      @Column() billing: Address;
      @Column() shipping: Address;
      @MapField(() => Site) parent: Ref<Site>;
    }
    class SiteDto {
      @MapField(() => AddressDto) billing: AddressDto;
      @MapField(() => AddressDto) shipping: AddressDto;
      @MapField(() => SiteDto) parent: Ref<SiteDto>;
    }
    const mapper = mapperWith((maps) => maps.from(Site).to(SiteDto));
    expect(
      failedPaths(() => assertFullyMapped(mapper, Site, SiteDto, { except: ['billing.zap'] })),
    ).toEqual(['shipping.zap']);
  });

  it('raises what is wrong with its arguments, instead of passing', () => {
    expect(issuesOf(() => assertFullyMapped(mapperWith(), Line, LineDto, { mapId: 'x' }))).toEqual([
      'unknown_name',
    ]);
    expect(issuesOf(() => assertFullyMapped(mapperWith(), undefined as never, LineDto))).toEqual([
      'assertFullyMapped invalid_target',
    ]);
  });
});
