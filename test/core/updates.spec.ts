import fc from 'fast-check';
import { enumOf, MapField, MapFrom, oneOf, recordOf, setOf } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

class Customer {
  @MapField() id: number;
  @MapField() name: string;
  @MapField() vip = false;
}
class Line {
  @MapField() id: number;
  @MapField({ default: 1 }) quantity: number;
}
class Order {
  @MapField() id: number;
  @MapField({ default: 'new', required: true }) status: string;
  @MapField() note: string | null;
  @MapField() isAdmin: boolean;
  @MapField() customer: Customer;
  @MapField(() => [Line], { collection: { key: 'id', removeOrphans: true } }) lines: Line[];
  @MapField(() => setOf(String), { collection: 'union' }) tags: Set<string>;
  @MapField(() => recordOf(Number), { collection: 'append' }) stock: Record<string, number>;
}
class UpdateDto {
  @MapField() note?: string;
  @MapFrom('customer.name') customerName?: string;
  @MapFrom('customer.id') customerId?: number | null;
}

const stored = () =>
  make(Order, {
    id: 1,
    status: 'paid',
    note: 'old',
    customer: make(Customer, { id: 1, name: 'Ada', vip: true }),
    lines: [make(Line, { id: 1, quantity: 5 }), make(Line, { id: 2, quantity: 6 })],
    tags: new Set(['a']),
    stock: { a: 1 },
  });
const mapper = mapperWith();

describe('mapInto', () => {
  it('sets, clears and leaves alone at every depth, keeping identities', () => {
    const order = stored();
    const { customer, lines } = order;
    const patch = {
      note: null,
      customer: { id: '1', name: 'Eve' },
      lines: [{ id: '2' }, { quantity: 7 }],
      tags: ['a', 'b'],
      stock: { b: '2' },
    };
    expect(mapper.mapInto(patch, order)).toBe(order);
    expect(order).toEqual({
      ...stored(),
      note: null,
      customer: { id: 1, name: 'Eve', vip: true },
      lines: [{ id: 2, quantity: 6 }, { quantity: 7 }],
      tags: new Set(['a', 'b']),
      stock: { a: 1, b: 2 },
    });
    expect(order.customer).toBe(customer);
    expect(order.lines[0]).toBe(lines[1]);
    expect(order.lines[1]).toBeInstanceOf(Line);
  });

  it('refuses only null for a required field, and a key given twice', () => {
    expect(
      issuesOf(() => mapper.mapInto({ status: null, lines: [{ id: 1 }, { id: 1 }] }, stored())),
    ).toEqual(['status required', 'lines[1] invalid_value']);
  });

  it.each([
    [{ customer: { id: 2 } }, undefined],
    [{ customerId: 2 }, UpdateDto],
  ])('replaces a nested object whose id changes with a bare one: %j', (patch, from) => {
    const order = stored();
    const { customer } = order;
    mapper.mapInto(patch, order, { from });
    expect(customer).toStrictEqual(stored().customer);
    expect(order.customer).toBeInstanceOf(Customer);
    expect(Object.entries(order.customer)).toEqual([['id', 2]]);
  });

  it('edits through a dotted alias while the id stays, and clears the relation for a null id', () => {
    const order = stored();
    const { customer } = order;
    mapper.mapInto(make(UpdateDto, { customerId: 1, customerName: 'Eve' }), order);
    expect(order.customer).toBe(customer);
    mapper.mapInto(make(UpdateDto, { customerId: 2, customerName: 'Other' }), order);
    expect([customer.name, order.customer.name]).toEqual(['Eve', 'Other']);
    expect(mapper.mapInto(make(UpdateDto, { customerId: null }), order).customer).toBeNull();
  });

  it('writes nothing that the DTO lacks, and takes no other spelling', () => {
    const body = { isAdmin: true, NOTE: 'x', customer: { vip: false }, status: 'free' };
    expect(mapper.mapInto(body, stored(), { from: UpdateDto })).toStrictEqual(stored());
    expect(mapper.mapInto(Object.assign(new UpdateDto(), body), stored())).toStrictEqual(stored());
  });

  it("holds plain data to the DTO's types where the entity has none", () => {
    class Bare {
      at: Date;
      size: string;
    }
    class Dto {
      @MapField() at: Date;
      @MapField(() => enumOf({ Small: 's' })) size: string;
    }
    expect(mapper.mapInto({ at: '2024-01-01', size: 'small' }, new Bare(), { from: Dto })).toEqual({
      at: new Date('2024-01-01'),
      size: 's',
    });
    expect(
      issuesOf(() => mapper.mapInto({ at: 'soon', size: 'x' }, new Bare(), { from: Dto })),
    ).toEqual(['at invalid_value', 'size invalid_value']);
  });

  it('needs `to` for a class-less object', () => {
    expect(errorOf(() => mapper.mapInto({ id: 1 }, {})).message).toContain('`to`');
    const row = { id: 1, customer: { id: 1, name: 'Ada' } };
    expect(mapper.mapInto({ customer: { name: 'Eve' } }, row, { to: Order })).toStrictEqual({
      id: 1,
      customer: { id: 1, name: 'Eve' },
    });
  });

  it('replaces a union member of another kind, and edits one of the same', () => {
    class Owner {
      @MapField(() => oneOf('kind', { customer: Customer, line: Line })) thing: Customer | Line;
    }
    const thing = make(Line, { id: 1, quantity: 2 });
    const owner = make(Owner, { thing });
    expect(mapper.mapInto({ thing: { quantity: 3 } }, owner).thing).toBe(thing);
    expect(mapper.mapInto({ thing: { kind: 'customer', name: 'Ada' } }, owner).thing).toStrictEqual(
      make(Customer, { name: 'Ada' }),
    );
  });

  it('builds an immutable nested object again', () => {
    class Size {
      constructor(
        readonly width: number,
        readonly height: number,
      ) {
        Object.freeze(this);
      }
    }
    class Box {
      @MapField(() => Size) size: Size;
    }
    const building = mapperWith((maps) =>
      maps
        .from()
        .to(Size)
        .field(['width', 'height'], {})
        .construct(({ width, height }) => new Size(width, height)),
    );
    expect(
      building.mapInto({ size: { height: 3 } }, make(Box, { size: new Size(1, 2) })).size,
    ).toStrictEqual(new Size(1, 3));
  });

  it('ends on cycles', () => {
    class Person {
      @MapField() name: string;
      @MapField(() => Person) partner: Person;
    }
    const couple = (a: string, b: string) => {
      const first = make(Person, { name: a, partner: make(Person, { name: b }) });
      return (first.partner.partner = first);
    };
    const existing = couple('a', 'b');
    expect(mapper.mapInto(couple('c', 'd'), existing)).toStrictEqual(couple('c', 'd'));
    expect(existing.partner.partner).toBe(existing);
  });
});

describe('a failed mapInto', () => {
  const patch = {
    note: 'new',
    isAdmin: true,
    customer: { name: 'Eve' },
    lines: [{ id: 1, quantity: 9 }],
  };
  const fail = () => {
    throw new Error('no');
  };

  it.each<[string, Parameters<typeof mapperWith>[0], string]>([
    [
      '`set`',
      (maps) =>
        maps
          .from()
          .to(Order)
          .field('note', { set: (order) => ((order.id = 0), fail()) }),
      'note write_failed',
    ],
    [
      '`after`',
      (maps) =>
        maps
          .from()
          .to(Order)
          .after((order) => ((order.id = 0), fail())),
      'write_failed',
    ],
    ['a nested `after`', (maps) => maps.from().to(Line).after(fail), 'lines[0] write_failed'],
  ])('takes every write back when %s throws', (_, configure, issue) => {
    const order = stored();
    expect(issuesOf(() => mapperWith(configure).mapInto(patch, order))).toEqual([issue]);
    expect(order).toStrictEqual(stored());
  });

  it('takes nested writes back when the object is frozen', () => {
    const order = Object.freeze(stored());
    expect(issuesOf(() => mapper.mapInto(patch, order))).toEqual(['write_failed']);
    expect(order).toStrictEqual(stored());
  });

  it('changes nothing, whichever field fails', () => {
    const number = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.constantFrom(null, 'bad'));
    const optional = { requiredKeys: [] };
    const patches = fc.record(
      {
        status: fc.constantFrom('x', null),
        note: fc.string(),
        customer: fc.option(
          fc.record({ id: number, name: fc.string(), vip: fc.constantFrom(true, 'bad') }, optional),
        ),
        lines: fc.array(fc.record({ id: number, quantity: number }, optional), { maxLength: 3 }),
        tags: fc.array(fc.constantFrom('b', {})),
        stock: fc.dictionary(fc.constantFrom('a', 'b'), number),
      },
      optional,
    );
    let failures = 0;
    const property = fc.property(patches, (given) => {
      const order = stored();
      const parts = [order.customer, order.lines, ...order.lines, order.tags];
      try {
        mapper.mapInto(given, order);
      } catch {
        failures++;
        expect(order).toStrictEqual(stored());
        expect(
          [order.customer, order.lines, ...order.lines, order.tags].every(
            (part, index) => part === parts[index],
          ),
        ).toBe(true);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
    expect(failures).toBeGreaterThan(100);
  });
});

describe('an update that only assigns', () => {
  const optional = { requiredKeys: [] };
  const customer = fc.record(
    {
      id: fc.constantFrom(1, 2, '1', null),
      name: fc.constantFrom('Eve', null, 7),
      VIP: fc.boolean(),
    },
    optional,
  );
  const patches = fc.record(
    {
      status: fc.constantFrom('x', null),
      note: fc.constantFrom('n', null, undefined),
      is_admin: fc.constantFrom(true, 'no', ' ', 'maybe'),
      customer: fc.option(customer),
    },
    optional,
  );

  it('gives what a staged one gives, which any option forces', () => {
    const outcome = (patch: object, isFrozen: boolean, options?: object) => {
      const order = isFrozen ? Object.freeze(stored()) : stored();
      const before = order.customer;
      try {
        mapper.mapInto(patch, order, options);
      } catch (error) {
        return { order, before, error };
      }
      return { order, before, isSame: order.customer === before };
    };
    const property = fc.property(patches, fc.boolean(), (patch, isFrozen) => {
      expect(outcome({ ...patch }, isFrozen)).toStrictEqual(
        outcome({ ...patch }, isFrozen, { groups: [] }),
      );
    });
    fc.assert(property, { seed: 9, numRuns: 1_000 });
  });
});
