import fc from 'fast-check';
import { DateTime } from 'luxon';
import moment from 'moment';
import { type CollectionStrategy, diff, join, merge, mergeInto } from 'nestjs-mapto/core';
import { errorOf, issuesOf } from '../support/mapping.js';

const anything = fc.anything({
  withDate: true,
  withMap: true,
  withSet: true,
  withBigInt: true,
  maxDepth: 3,
});
const record = fc.dictionary(fc.constantFrom('a', 'b', 'c'), anything);

describe('merge', () => {
  it('merges lists by each strategy', () => {
    const base = {
      list: [
        { id: 1, a: 1 },
        { id: 2, a: 2 },
      ],
      tags: ['x'],
    };
    const patch = { list: [{ id: 2, b: 3 }], tags: ['x', 'y'] };
    expect(merge(base, patch)).toEqual(patch);
    expect(merge(base, patch, { collection: 'append' }).tags).toEqual(['x', 'x', 'y']);
    expect(merge(base, patch, { collection: 'union' })).toEqual({
      list: base.list,
      tags: ['x', 'y'],
    });
    expect(merge(base, patch, { collection: { key: 'id', removeOrphans: true } }).list).toEqual([
      { id: 2, a: 2, b: 3 },
    ]);
    expect(merge(base, { tags: null }, { mapNull: true }).tags).toBeNull();
  });

  it('keeps cycles, and in place keeps identities', () => {
    const base = { name: 'a', inner: { n: 1 }, self: {} };
    base.self = base;
    const patch = { inner: { n: 2 }, self: {} };
    patch.self = patch;
    const merged = merge(base, patch);
    expect([merged.self === merged, merged.inner.n, base.inner.n]).toEqual([true, 2, 1]);
    const { inner } = base;
    expect(mergeInto(base, patch).inner).toBe(inner);
    expect(inner.n).toBe(2);
  });

  it('does not let a patch of one place reach another that shared its object', () => {
    const address = { city: 'A' };
    expect(merge({ billing: address, shipping: address }, { shipping: { city: 'B' } })).toEqual({
      billing: { city: 'A' },
      shipping: { city: 'B' },
    });
  });

  it('takes a value object with private state whole', () => {
    class Money {
      readonly #cents: number;
      constructor(cents: number) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const [three, four] = [{ price: new Money(3) }, { price: new Money(4) }];
    expect([merge(three, {}).price.cents, merge(three, four).price.cents]).toEqual([3, 4]);
    expect(diff(three, four)).toEqual([{ path: 'price.cents', before: 3, after: 4 }]);
  });

  it('refuses a repeated key, also where the base has no list', () => {
    const patch = { lines: [{ id: 1, n: 1 }, { n: 5 }, { n: 5 }, { id: '1', n: 2 }] };
    for (const base of [{ lines: [{ id: 1, n: 0 }] }, { lines: [] }, {}]) {
      expect(issuesOf(() => merge(base, patch, { collection: { key: 'id' } }))).toEqual([
        'lines[3] invalid_value',
      ]);
    }
    expect(merge({ tags: ['a'] }, { tags: ['b', 'b'] }, { collection: { key: 'id' } })).toEqual({
      tags: ['a', 'b'],
    });
  });

  it('takes the values of date libraries whole', () => {
    const base = { at: DateTime.utc(2024, 1, 2), seen: moment.utc('2024-01-02') };
    const merged = merge(base, { at: DateTime.utc(2025, 3, 4) });
    merged.seen.add(1, 'day');
    expect([merged.at.toISODate(), base.seen.date()]).toEqual(['2025-03-04', 2]);
    expect(diff(base, merged).map(({ path }) => path)).toEqual(['at', 'seen']);
    expect(diff(base.at, base.at.setZone('Asia/Tokyo'))).toEqual([]);
  });

  it('changes no prototype', () => {
    const patch = JSON.parse(
      '{"__proto__":{"x":1},"a":{"__proto__":{"x":1}},"constructor":{"prototype":{"x":1}}}',
    );
    for (const result of [merge({ a: {} }, patch), mergeInto({ a: {} }, patch)]) {
      expect(['x' in result, 'x' in result.a, 'x' in {}]).toEqual([false, false, false]);
    }
  });

  it('leaves the base as it was when it fails', () => {
    const base = { a: 1, frozen: Object.freeze({ b: 1 }) };
    expect(issuesOf(() => mergeInto(base, { a: 2, added: 1, frozen: { b: 2 } }))).toEqual([
      'frozen.b write_failed',
    ]);
    expect(base).toStrictEqual({ a: 1, frozen: { b: 1 } });
    expect(issuesOf(() => merge([], []))).toEqual(['invalid_value']);
  });

  it('changes neither input, and shares nothing with them', () => {
    const strategies = fc.constantFrom<CollectionStrategy>('replace', 'append', 'union', {
      key: 'a',
    });
    const property = fc.property(
      fc.clone(record, 2),
      fc.clone(record, 2),
      strategies,
      ([base, baseCopy], [patch, patchCopy], collection) => {
        mergeInto(
          merge(base, patch, { collection }),
          { a: { a: 'changed' }, b: ['changed'] },
          { collection: 'append' },
        );
        expect([base, patch]).toEqual([baseCopy, patchCopy]);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 300 });
  });
});

describe('diff', () => {
  it('compares dates, Sets, Maps and bytes by content', () => {
    const value = (n: number) => ({
      at: new Date(n),
      set: new Set([{ n }, 1]),
      map: new Map([['k', { n }]]),
      bytes: Buffer.from([n]),
      list: [0, n],
    });
    expect(diff(value(1), value(1))).toEqual([]);
    expect(diff(value(1), value(2)).map(({ path }) => path)).toEqual([
      'at',
      'set',
      'map.k.n',
      'bytes',
      'list[1]',
    ]);
  });

  it('reports added and removed parts, and a change of kind', () => {
    expect(diff({ a: [1], b: {}, c: null }, { a: [1, 2], b: [] })).toEqual([
      { path: 'a[1]', before: undefined, after: 2 },
      { path: 'b', before: {}, after: [] },
      { path: 'c', before: null, after: undefined },
    ]);
  });

  it('reports a shared object at each of its paths', () => {
    const trip = (city: string) => {
      const stop = { place: { city } };
      return { start: stop, legs: [{ to: stop }, { to: stop.place }] };
    };
    expect(diff(trip('Oslo'), trip('Bodø')).map(({ path }) => path)).toEqual([
      'start.place.city',
      'legs[0].to.place.city',
      'legs[1].to.city',
    ]);
  });

  it('reports a shared object that points back at its holder, and does not go round', () => {
    const order = (city: string) => {
      const address = { city, order: {} };
      return (address.order = { billing: address, shipping: address });
    };
    expect(diff(order('Oslo'), order('Bodø')).map(({ path }) => path)).toEqual([
      'billing.city',
      'shipping.city',
    ]);
    const friends = (lastName: string) => {
      const all = Array.from({ length: 40 }, () => ({ name: '', knows: [] as object[] }));
      for (const person of all) person.knows = [...all];
      all[39].name = lastName;
      return all[0];
    };
    expect(diff(friends('Ada'), friends('Eve'))).toHaveLength(39);
  });

  it('finds a difference in an object that was first met inside a Set', () => {
    const value = (n: number) => {
      let item: object = { n };
      for (let depth = 0; depth < 30; depth++) item = { item };
      return { first: new Set([item]), second: new Set([item]) };
    };
    expect(diff(value(1), value(2)).map(({ path }) => path)).toEqual(['first', 'second']);
  });

  it('gives an error where the paths are too many to list', () => {
    const doubling = (leaf: number) =>
      Array.from({ length: 60 }).reduce<object>((inner) => ({ a: inner, b: inner }), { leaf });
    const { issues } = errorOf(() => diff(doubling(1), doubling(2)));
    expect(issues).toMatchObject([{ code: 'max_objects' }]);
    expect(issues[0].message).not.toContain('raise');
  });

  it('reads each value object of a Set or a union only a few times', () => {
    let reads = 0;
    class Sku {
      readonly #code: number;
      constructor(code: number) {
        this.#code = code;
      }
      get code() {
        reads++;
        return this.#code;
      }
    }
    const skus = (from: number) => Array.from({ length: 200 }, (_, at) => new Sku(from + at));
    const { all } = merge({ all: skus(0) }, { all: skus(100) }, { collection: 'union' });
    expect(all).toHaveLength(300);
    expect(diff(new Set(skus(0)), new Set(skus(0)))).toEqual([]);
    expect(reads).toBeLessThan(800 * 3);
  });

  it('is empty for a value and its copy, and not once a leaf is added', () => {
    const property = fc.property(fc.clone(anything, 2), ([value, copy]) => {
      expect(diff(value, copy)).toEqual([]);
      expect(diff([value], [copy, 1])).toHaveLength(1);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe('join', () => {
  it('gives the pairs that nested loops give, for any ids', () => {
    // Multiples of this number all fall in one slot of the table of integer ids.
    const colliding = fc.integer({ min: 0, max: 40 }).map((step) => Math.imul(step, 0x0e8b2f51));
    const rows = fc.array(
      fc.record({ id: fc.oneof(colliding, fc.constantFrom(0, -1, 2 ** 40, 0.5, 'a')) }),
      { maxLength: 150, size: 'max' },
    );
    const property = fc.property(rows, rows, (left, right) => {
      const wanted = left.flatMap((row) =>
        right.filter(({ id }) => id === row.id).map((match) => ({ left: row, right: match })),
      );
      expect(join(left, right, { on: 'id' })).toEqual(wanted);
    });
    fc.assert(property, { seed: 10, numRuns: 50 });
  });

  it('takes a pair of keys, and matches no null', () => {
    const users = [{ id: 1 }, { id: null }];
    const visits = [{ userId: '1' }, { userId: null }];
    expect(join(users, visits, { on: ['id', 'userId'] })).toEqual([
      { left: users[0], right: visits[0] },
    ]);
    expect(issuesOf(() => join(users, visits, { kind: 'outer' } as never))).toEqual([
      'invalid_option',
      'invalid_option',
    ]);
  });
});
