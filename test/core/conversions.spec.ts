import {
  createMapper,
  DateOnly,
  enumOf,
  Json,
  MapField,
  mapOf,
  oneOf,
  recordOf,
  setOf,
  type Target,
} from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

const mapper = createMapper();

describe('scalar conversions', () => {
  it.each<[Target, unknown, unknown]>([
    [Number, ' 12.50 ', 12.5],
    [Number, '-1e3', -1000],
    [Number, 12n, 12],
    [Number, true, 1],
    [Number, new Date(5), 5],
    [Number, '9007199254740991', Number.MAX_SAFE_INTEGER],
    [Number, '  ', null],
    [BigInt, ' 9007199254740993', 9007199254740993n],
    [BigInt, 7, 7n],
    [BigInt, '', null],
    [Boolean, 'YES', true],
    [Boolean, ' off', false],
    [Boolean, 'n', false],
    [Boolean, 0, false],
    [Boolean, '1', true],
    [String, 0, '0'],
    [String, 12n, '12'],
    [String, false, 'false'],
    [String, ' ', ' '],
    [String, new Date(0), '1970-01-01T00:00:00.000Z'],
    [String, new URL('https://example.com/a'), 'https://example.com/a'],
  ])('to %p takes %p', (target, value, wanted) => {
    expect(mapper.map(value, target)).toBe(wanted);
  });

  it.each<[Target, unknown]>([
    ...[
      '12abc',
      '1,5',
      '0x10',
      'Infinity',
      '1e999',
      '9007199254740993',
      2n ** 53n,
      NaN,
      Infinity,
      {},
      [1],
      new Date(NaN),
    ].map((value): [Target, unknown] => [Number, value]),
    ...['1.5', 1.5, 2 ** 53, '0x10', true].map((value): [Target, unknown] => [BigInt, value]),
    ...['maybe', 2, {}].map((value): [Target, unknown] => [Boolean, value]),
    ...[{}, ['a'], NaN, new Date(NaN), Symbol('s'), { toHexString: 'x' }].map(
      (value): [Target, unknown] => [String, value],
    ),
  ])('to %p refuses %p, in a field too', (target, value) => {
    class Dto {
      @MapField(() => target) value: unknown;
    }
    expect(issuesOf(() => mapper.map(value, target))).toEqual(['invalid_value']);
    expect(issuesOf(() => mapper.toPlain({ value }, Dto))).toEqual(['value invalid_value']);
  });

  it('keeps null, 0, false and empty text', () => {
    class Dto {
      @MapField() note: string | null;
      @MapField() count: number;
      @MapField() flag: boolean;
      @MapField() text: string;
      @MapField() price: string | null;
    }
    const source = { note: null, count: 0, flag: false, text: '', price: '0.00' };
    expect(mapper.toPlain(source, Dto)).toStrictEqual(source);
  });

  it('never puts a source value in a message', () => {
    class Dto {
      @MapField() a: number;
      @MapField() b: Date;
      @MapField(() => enumOf({ A: 'a' })) c: string;
      @MapField({ convert: (value: string) => JSON.parse(value) }) d: string;
    }
    const error = errorOf(() =>
      mapper.map({ a: 'SECRET', b: 'SECRET', c: 'SECRET', d: 'SECRET' }, Dto),
    );
    expect(error.issues).toHaveLength(4);
    expect(error.message + JSON.stringify(error.issues)).not.toContain('SECRET');
    expect(error.cause).toMatchObject({ name: 'SyntaxError' });
  });
});

describe('enums', () => {
  enum Size {
    Small = 1,
    Large = 2,
  }
  enum Colour {
    Red = 'red',
    DarkBlue = 'navy',
  }

  it('matches by value, then by name in any case', () => {
    expect(mapper.map([2, '1', 'LARGE'], [enumOf(Size)])).toEqual([2, 1, 2]);
    expect(mapper.map(['navy', 'darkblue'], [enumOf(Colour)])).toEqual(['navy', 'navy']);
    expect(issuesOf(() => mapper.map(['constructor', 3, {}], [enumOf(Size)]))).toHaveLength(3);
  });

  it('prefers a table, falls back, and inverts the table', () => {
    class Row {
      @MapField() size: number;
    }
    class Dto {
      @MapField(() =>
        enumOf(Size, { table: { 1: Size.Large, 2: Size.Small }, fallback: Size.Small }),
      )
      size: Size;
      @MapField() get label() {
        return Size[this.size];
      }
    }
    const both = mapperWith((maps) => maps.from(Row).to(Dto));
    expect(both.toPlain([{ size: 1 }, { size: 9 }], [Dto])).toEqual([
      { size: 2, label: 'Large' },
      { size: 1, label: 'Small' },
    ]);
    expect(both.map(make(Dto, { size: Size.Large }), Row).size).toBe(1);
  });
});

describe('containers', () => {
  class Brief {
    @MapField() id: number;
  }
  const secret = (id: number) => ({ id, passwordHash: 'x' });

  it('takes any iterable but text as a list', () => {
    expect(mapper.map(new Set(['1']).values(), [Number])).toEqual([1]);
    expect(mapper.map([[1], [], null], [[String]])).toEqual([['1'], [], null]);
    expect(issuesOf(() => mapper.map('12', [Number]))).toEqual(['invalid_value']);
    expect(errorOf(() => mapper.map([secret(1)], Brief)).message).toContain('[Brief]');
  });

  it('puts each value of a dictionary through its target', () => {
    expect(mapper.map({ a: secret(1) }, mapOf(Brief))).toStrictEqual(
      new Map([['a', make(Brief, { id: 1 })]]),
    );
    expect(mapper.toPlain(new Map([[7, secret(1)]]), mapOf(Brief))).toStrictEqual({ 7: { id: 1 } });
    expect(issuesOf(() => mapper.map({ a: { id: 'x' } }, recordOf(Brief)))).toEqual([
      'a.id invalid_value',
    ]);
    expect(mapper.toPlain(['1', 1], setOf(Number))).toStrictEqual([1]);
  });

  it('copies Json whole, and refuses an entity inside it', () => {
    const data = { list: [1, { at: new Date(0) }], big: 1n, bytes: Buffer.from('hi') };
    const copy = mapper.map(data, Json) as unknown as typeof data;
    expect(copy).toEqual(data);
    expect(copy.list[1]).not.toBe(data.list[1]);
    expect(mapper.toPlain(data, Json)).toStrictEqual({
      list: [1, { at: '1970-01-01T00:00:00.000Z' }],
      big: '1',
      bytes: 'aGk=',
    });
    expect(issuesOf(() => mapper.map({ a: [new Brief()] }, Json))).toEqual(['a[0] no_target']);
  });

  it('selects a class by tag', () => {
    class Car {
      @MapField() doors: number;
    }
    const target = oneOf('kind', { car: Car, brief: Brief });
    const car = Object.freeze({ kind: 'car', doors: 4, id: 1 });
    expect(mapper.map(car, target)).toStrictEqual(make(Car, { doors: 4 }));
    expect(mapper.map([null, { kind: 'brief', id: 2 }, car], [target])).toStrictEqual([
      null,
      make(Brief, { id: 2 }),
      make(Car, { doors: 4 }),
    ]);
    expect(mapper.toPlain(mapper.map(car, target), target)).toEqual({ doors: 4 });
    expect(issuesOf(() => mapper.map([{ kind: 'toString' }], [target]))).toEqual([
      '[0] unknown_tag',
    ]);
    expect(mapper.map({ kind: 'boat', id: 3 }, oneOf('kind', { car: Car }, Brief))).toBeInstanceOf(
      Brief,
    );
  });
});

describe('converters', () => {
  class Money {
    constructor(readonly cents: number) {}
  }
  class Tip extends Money {}
  class Bill {
    @MapField() total: Money;
    cents: number;
    extras: unknown[];
    since: number;
  }
  class BillDto {
    @MapField() total: string;
    @MapField(() => [String]) extras: string[];
    amount: number;
    @MapField(() => DateOnly, { convert: (year: number) => `${year}-01-01` }) since: string;
  }
  const converting = mapperWith((maps) => {
    maps.converter(Money, String, ({ cents }, { sign = '$' }) => `${sign as string}${cents / 100}`);
    maps.converter(String, Money, (text) => new Money(Number(text.slice(1)) * 100));
    maps.converter(
      'cents',
      (cents: number) => cents / 100,
      (amount: number) => amount * 100,
    );
    maps.from(Bill).to(BillDto).field('amount', 'cents', { convert: 'cents' });
  });

  it('applies one for a pair of types everywhere, with the context', () => {
    const source = { total: new Money(250), extras: [new Tip(100), 'free'] };
    expect(converting.toPlain(source, BillDto, { context: { sign: '€' } })).toEqual({
      total: '€2.5',
      extras: ['€1', 'free'],
    });
  });

  it('applies a named one both ways, and none to null', () => {
    expect(converting.map({ cents: 250, since: 1999 }, BillDto)).toEqual({
      amount: 2.5,
      since: '1999-01-01',
    });
    expect(converting.map({ cents: null, since: null }, BillDto)).toEqual({
      amount: null,
      since: null,
    });
    expect(converting.map(make(BillDto, { amount: 2.5, total: '$3' }), Bill)).toEqual({
      cents: 250,
      total: new Money(300),
    });
  });
});

describe('settings', () => {
  class Dto {
    @MapField() a = 'initial';
    @MapField({ trimStrings: false }) b: string;
  }

  it('lets the nearest level win: field, call, mapping, root', () => {
    const source = { a: ' a ', b: ' b ' };
    const root = mapperWith(undefined, { trimStrings: true });
    const mapping = mapperWith((maps) => maps.from().to(Dto, { trimStrings: false }), {
      trimStrings: true,
    });
    expect(root.map(source, Dto)).toEqual({ a: 'a', b: ' b ' });
    expect(mapping.map(source, Dto)).toEqual(source);
    expect(mapping.map(source, Dto, { trimStrings: true })).toEqual({ a: 'a', b: ' b ' });
    expect(mapping.map(source, Dto)).toEqual(source);
  });

  it.each(['map', 'toPlain'] as const)(
    'keeps initial values for what is not written, in %s',
    (method) => {
      expect(mapper[method]({}, Dto).a).toBe('initial');
      expect(mapper[method]({ a: null }, Dto).a).toBeNull();
      expect(mapper[method]({ a: null }, Dto, { mapNull: false }).a).toBe('initial');
      expect(mapper[method]({ a: '' }, Dto, { mapEmptyString: false }).a).toBe('initial');
    },
  );
});
