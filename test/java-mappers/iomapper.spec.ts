import { expr, MapField } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

class Address {
  @MapField() state: string;
  @MapField() zipCode: string;
}
class User {
  @MapField() alias: string;
  @MapField() userId: string;
  @MapField() state: string;
  @MapField() address: Address;
}
class Form {
  name: string;
  state: string;
  addressDto: { state: string; zip: string };
}

function evaluate(text: string, source: object) {
  class Result {
    value: unknown;
  }
  const mapper = mapperWith((maps) => {
    maps.function('initials', (...names: string[]) => names.map((name) => name[0]).join(''));
    maps.from().to(Result).field('value', expr(text));
  });
  return mapper.map(source, Result).value;
}

describe('IOMapper', () => {
  it('maps both ways from one declaration', () => {
    const mapper = mapperWith((maps) => maps.from(Form).to(User).field('alias', 'name'));
    const form = make(Form, { name: 'Ada', state: 'new' });
    const user = mapper.map(form, User);
    expect(user).toStrictEqual(make(User, { alias: 'Ada', state: 'new' }));
    expect(mapper.map(user, Form)).toStrictEqual(form);
  });

  it('ignores a nested path and not its namesake at the top', () => {
    const mapper = mapperWith((maps) => maps.from().to(User).ignore('address.state'));
    const source = { state: 'new', address: { state: 'CDMX', zipCode: '03400' } };
    const wanted = { state: 'new', address: { zipCode: '03400' } };
    expect(mapper.map(source, User)).toEqual(wanted);
    expect(mapper.toPlain(source, User)).toStrictEqual(wanted);
    expect(mapper.map(source.address, Address).state).toBe('CDMX');
  });

  it('writes a dotted path from a dotted path', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Form).to(User).field('address.zipCode', 'addressDto.zip'),
    );
    const form = make(Form, { addressDto: { state: 'CDMX', zip: '03400' } });
    expect(mapper.map(form, User).address).toStrictEqual(make(Address, { zipCode: '03400' }));
    expect(mapper.toPlain(form, User)).toStrictEqual({ address: { zipCode: '03400' } });
  });

  it('sends one value to several fields', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Form).to(User).field(['alias', 'userId'], 'name'),
    );
    expect(mapper.map(make(Form, { name: 'Ada' }), User)).toEqual({ alias: 'Ada', userId: 'Ada' });
  });

  it.each([
    [
      "concat(name, middleName, lastName, ['s'])",
      { name: 'Ada', middleName: null, lastName: 'Byron' },
      'Ada Byron',
    ],
    [
      "addressDto.concat(state, zip, ['*'])",
      { addressDto: { state: 'CDMX', zip: '03400' } },
      'CDMX*03400',
    ],
    ['toString(add(add(a, b), 10))', { a: 7, b: 7 }, '24'],
    ['inner.toString(add(add(n1, n2), 7))', { inner: { n1: 7, n2: 7 } }, '21'],
    ['add(toInt(a), toInt(b), -1.5)', { a: '2', b: '3' }, 3.5],
    [
      "concat(email, note, [', '])",
      { email: 'a@b.c', note: "x, ['y'] (z)" },
      "a@b.c, x, ['y'] (z)",
    ],
    ['toByte(a)', { a: '127' }, 127],
    ['toLong(a)', { a: '873843784738' }, 873843784738n],
    ['INITIALS( first,\n last )', { first: 'Ada', last: 'Byron' }, 'AB'],
    ['concat(rows[1].a, "-", 2)', { rows: [{}, { a: true }] }, 'true-2'],
    ['toBoolean(a)', { a: 'Yes' }, true],
    ['toShort(a)', { a: -32768 }, -32768],
    ['add(toFloat(a), toDouble(b))', { a: '0.5', b: '0.25' }, 0.75],
    ['add(toLong(a), 1)', { a: '9007199254740993' }, 9007199254740994n],
    ['add(a, b)', { a: 1, b: null }, null],
  ])('evaluates %s', (text, source, result) => {
    expect(evaluate(text, source)).toBe(result);
  });

  it.each([
    ['toByte(a)', '128'],
    ['toShort(a)', 32768],
    ['toInt(a)', 2 ** 31],
    ['toInt(a)', '2.5'],
    ['toLong(a)', '9223372036854775808'],
    ['concat(a)', {}],
    ['add(a, 1)', Number.MAX_SAFE_INTEGER],
  ])('raises an issue for %s of %p', (text, a) => {
    expect(issuesOf(() => evaluate(text, { a }))).toEqual(['value invalid_value']);
  });

  it.each([
    ['concat(a, toStrng(b))', /Unknown function 'toStrng' at position 11.*'toString'/],
    ['concat(a, b', /position 12/],
    ['a + b', /position 3/],
    ['toInt(a, b)', /2 arguments for toInt/],
    ['toLong(12345678901234567890)', /rounded at position 8/],
  ])('fails start-up on %s', (text, message) => {
    expect(errorOf(() => evaluate(text, {}))).toMatchObject({
      name: 'MapperConfigError',
      message: expect.stringMatching(message),
    });
  });
});
