import fc from 'fast-check';
import { createMapper, exactNamePolicy, MapField, MapFrom } from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Dto {
  @MapField() firstName: string;
  @MapField() customerAddressCity: string;
  @MapFrom('ref', 'legacy.ref') reference: string;
}

describe('matching names', () => {
  const mapper = createMapper();

  it.each([
    'firstName',
    'FIRSTNAME',
    'fIrStNaMe',
    'first_name',
    'FIRST_NAME',
    'first-name',
    'FirstName',
  ])('finds %s', (key) => {
    expect(mapper.map({ [key]: 'Ada' }, Dto).firstName).toBe('Ada');
    expect(mapper.map(new Map([[key, 'Ada']]), Dto).firstName).toBe('Ada');
    expect(mapper.map(Object.assign(Object.create(null), { [key]: 'Ada' }), Dto).firstName).toBe(
      'Ada',
    );
  });

  it('takes the policies in order, and stops at a null', () => {
    const firstName = (source: object) => mapper.map(source, Dto).firstName;
    expect(firstName({ first_name: 'c', FIRSTNAME: 'b', firstName: 'a' })).toBe('a');
    expect(firstName({ first_name: 'c', FIRSTNAME: 'b', firstName: undefined })).toBe('b');
    expect(firstName({ first: { name: 'd' }, first_name: 'c' })).toBe('c');
    expect(firstName({ first: { name: 'd' }, first_name: null })).toBeNull();
    expect(firstName({ first: { name: 'd' } })).toBe('d');
  });

  it('flattens through several levels and spellings, and through null', () => {
    const city = (customer: unknown) => mapper.map({ customer }, Dto).customerAddressCity;
    expect([
      city({ address: { city: 'A' } }),
      city({ address_city: 'B' }),
      city(null),
      city({}),
    ]).toEqual(['A', 'B', null, undefined]);
  });

  it('tries aliases in order, ignoring case, past nulls', () => {
    const reference = (source: object) => mapper.map(source, Dto).reference;
    expect(reference({ REF: 'a', legacy: { ref: 'b' } })).toBe('a');
    expect(reference({ ref: null, Legacy: { REF: 'b' } })).toBe('b');
    expect(reference({ ref: null, reference: 'c' })).toBeNull();
    expect(reference({ reference: 'c' })).toBeUndefined();
  });

  it('can be made exact', () => {
    const exact = createMapper({ policies: [exactNamePolicy()] });
    expect(exact.map([{ FirstName: 'a', first_name: 'b' }, { firstName: 'c' }], [Dto])).toEqual([
      {},
      { firstName: 'c' },
    ]);
  });

  it('reads getters, inherited ones too, but no method and nothing from Object.prototype', () => {
    class Base {
      get first_name() {
        return 'Ada';
      }
      ref() {}
    }
    class Odd {
      @MapField(() => String) valueOf: never;
      @MapField(() => String) isAdmin: string;
      @MapFrom('a.constructor.name') name: string;
    }
    expect(mapper.toPlain(new (class extends Base {})(), Dto)).toStrictEqual({ firstName: 'Ada' });
    expect(mapper.toPlain({ a: {} }, Odd)).toStrictEqual({});
    const prototype = Object.prototype as { isAdmin?: string };
    prototype.isAdmin = 'yes';
    try {
      expect(Object.keys(mapper.toPlain({ a: {} }, Odd))).toEqual([]);
    } finally {
      delete prototype.isAdmin;
    }
  });

  it('hides ignored source paths in any spelling, at any depth', () => {
    class Inner {
      @MapField() token: string;
    }
    class Outer {
      @MapField() passwordHash: string;
      @MapField() userToken: string;
      @MapField() user: Inner;
    }
    const hiding = mapperWith((maps) =>
      maps.from().to(Outer).ignoreSource('passwordHash', 'user.token'),
    );
    expect(hiding.toPlain({ password_hash: 'x', user: { TOKEN: 'y' } }, Outer)).toStrictEqual({
      user: {},
    });
  });

  it('never depends on what was mapped before', () => {
    class Entity {
      first_name: unknown;
      customer: unknown;
    }
    const keys = [
      'firstName',
      'firstname',
      'firstNAME',
      'first_name',
      'first-name',
      'ref',
      'REF',
      'constructor',
      'other',
    ];
    const row = fc.dictionary(
      fc.constantFrom(...keys),
      fc.option(fc.option(fc.string(), { nil: undefined })),
    );
    const sources = fc.array(
      fc.oneof(
        row,
        row.map((values) => make(Entity, values)),
      ),
    );
    const property = fc.property(sources, (rows) => {
      expect(mapper.map(rows, [Dto])).toEqual(
        rows.map((source) => createMapper().map(source, Dto)),
      );
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });
});
