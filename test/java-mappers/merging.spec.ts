import { createMapper, diff, join, MapField, MapFrom, merge } from 'nestjs-mapto/core';
import { make } from '../support/mapping.js';

describe('merging and comparing', () => {
  const mapper = createMapper();

  it('skips null, and what isEmpty names', () => {
    const [base, patch] = [
      { a: 'hello', b: null, c: 10 },
      { a: null, b: [], c: 0 },
    ];
    expect(merge(base, patch, { isEmpty: (value) => value === 0 })).toEqual({
      a: 'hello',
      b: [],
      c: 10,
    });
    expect(merge(base, patch)).toEqual({ a: 'hello', b: [], c: 0 });
  });

  it('merges deeply, with inherited fields and false, and changes neither input', () => {
    class Base {
      enabled = true;
    }
    class Config extends Base {
      db = { host: 'a', port: 1 };
    }
    const [base, patch] = [new Config(), { enabled: false, db: { port: 2 } }];
    expect(merge(base, patch)).toStrictEqual(
      make(Config, { enabled: false, db: { host: 'a', port: 2 } }),
    );
    expect([base, patch]).toStrictEqual([new Config(), { enabled: false, db: { port: 2 } }]);
  });

  it('finds the one difference between two cyclic graphs', () => {
    const flat = (fullName: string) => {
      const home = { number: 1, tenant: { fullName, home: {} } };
      return (home.tenant.home = home);
    };
    expect(diff(flat('Ada'), flat('Eve'))).toEqual([
      { path: 'tenant.fullName', before: 'Ada', after: 'Eve' },
    ]);
  });

  it('makes an embedded object of nulls null', () => {
    class Address {
      @MapField() street: string;
      @MapField() city: string;
    }
    class Person {
      @MapField({ nullIfEmpty: true }) address: Address;
    }
    expect(mapper.map({ address: { street: null, city: null } }, Person).address).toBeNull();
    expect(mapper.toPlain({ address: { street: null } }, Person).address).toBeNull();
    expect(mapper.map({ address: { street: null, city: '' } }, Person).address).toEqual({
      street: null,
      city: '',
    });
  });

  it('joins two lists into rows that are ready to map', () => {
    class Composite {
      @MapFrom('left.name') name: string;
      @MapFrom('right.score') score: number;
    }
    const users = [
      { id: 1, name: 'Ada' },
      { id: 1, name: 'Twin' },
      { id: 2, name: 'Eve' },
    ];
    const scores = [
      { id: 1, score: 5 },
      { id: 1, score: 6 },
      { id: 3, score: 7 },
    ];
    const rows = (kind: 'inner' | 'left') =>
      mapper
        .map(join(users, scores, { on: 'id', kind }), [Composite])
        .map(({ name, score }) => `${name} ${score}`);
    expect(rows('inner')).toEqual(['Ada 5', 'Ada 6', 'Twin 5', 'Twin 6']);
    expect(rows('left')).toEqual(['Ada 5', 'Ada 6', 'Twin 5', 'Twin 6', 'Eve null']);
  });

  it('reads several sources through paths, and rows that are arrays', () => {
    class Summary {
      @MapFrom('user.name') name: string;
      @MapField() statsVisits: number;
    }
    class Row {
      @MapFrom('[0]') id: number;
      @MapFrom('[1]') name: string;
    }
    expect(mapper.map({ user: { name: 'Ada' }, stats: { visits: 3 } }, Summary)).toEqual({
      name: 'Ada',
      statsVisits: 3,
    });
    expect(mapper.map([['1', 'Ada']], [Row])).toEqual([{ id: 1, name: 'Ada' }]);
  });
});
