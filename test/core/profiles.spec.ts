import { expr, MapField, MapFrom } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

class Order {
  id: number;
  ref: string;
  margin: number;
  note: string;
}
class RushOrder extends Order {
  deadline: string;
}
class Quote {
  id: number;
  code: string;
}
class OrderDto {
  @MapField() id: number;
  @MapField() reference: string;
  @MapField() margin: number;
  @MapField() note: string;
}
class RushOrderDto extends OrderDto {
  @MapField() deadline: string;
}
const values = { id: 1, ref: 'A', margin: 5, note: 'n' };
const order = make(Order, values);

describe('choosing a mapping', () => {
  const one = mapperWith((maps) => {
    maps.from(Order).to(OrderDto).field('reference', 'ref').ignore('margin');
    maps.from(Quote).to(OrderDto, { mapId: 'quote' }).field('reference', 'code');
  });
  const two = mapperWith((maps) => {
    maps.from(Order).to(OrderDto).field('reference', 'ref');
    maps.from(Quote).to(OrderDto).field('reference', 'code');
  });
  const wanted = { id: 1, reference: 'A', note: 'n' };

  it("goes by the source's class or its base, else by the only declared mapping", () => {
    expect(one.toPlain([order, make(RushOrder, values), { ...order }], [OrderDto])).toEqual([
      wanted,
      wanted,
      wanted,
    ]);
    expect(
      two.map([order, make(Quote, { code: 'Q' })], [OrderDto]).map(({ reference }) => reference),
    ).toEqual(['A', 'Q']);
  });

  it('asks for `from` when several could be meant', () => {
    expect(errorOf(() => two.map(values, OrderDto)).issues).toMatchObject([
      { code: 'ambiguous_mapping', message: expect.stringContaining('`from`') },
    ]);
    expect(two.map(values, OrderDto, { from: Order }).reference).toBe('A');
  });

  it('prefers the class-less mapping to a guess', () => {
    const mapper = mapperWith((maps) => {
      maps.from(Order).to(OrderDto).field('reference', 'ref');
      maps.from<{ code: string }>().to(OrderDto).field('reference', 'code');
    });
    expect(
      mapper.map([{ code: 'C', ref: 'A' }, order], [OrderDto]).map(({ reference }) => reference),
    ).toEqual(['C', 'A']);
  });

  it('uses the conventions for a `from` with no mapping', () => {
    expect(one.map(values, OrderDto, { from: class Other {} })).toEqual({
      id: 1,
      margin: 5,
      note: 'n',
    });
  });

  it("picks a named mapping by the call's or a field's mapId, and refuses an unknown one", () => {
    class Wrapper {
      @MapField(() => [OrderDto], { mapId: 'quote' }) quotes: OrderDto[];
    }
    expect(one.map({ quotes: [{ code: 'Q' }] }, Wrapper).quotes[0].reference).toBe('Q');
    expect(errorOf(() => one.map(order, OrderDto, { mapId: 'qoute' })).message).toContain(
      "Did you mean 'quote'?",
    );
  });

  it("inherits the rules between the classes' bases", () => {
    const mapper = mapperWith((maps) => {
      maps
        .from(RushOrder)
        .to(RushOrderDto)
        .field('note', () => 'rush');
      maps.from(Order).to(OrderDto).field('reference', 'ref').field('note', 'ref').ignore('margin');
    });
    expect(mapper.toPlain(make(RushOrder, { ...values, deadline: 'now' }), RushOrderDto)).toEqual({
      id: 1,
      reference: 'A',
      note: 'rush',
      deadline: 'now',
    });
    expect(one.toPlain(values, RushOrderDto)).toEqual(wanted);
  });
});

describe('a source that is already mapped', () => {
  const mapper = mapperWith((maps) =>
    maps
      .from(Order)
      .to(OrderDto)
      .field('reference', (source) => `#${source.ref}`)
      .field('margin', { groups: ['staff'] })
      .field('note', { when: (source) => source.ref === 'A' })
      .ignore('id'),
  );

  it('keeps computed values, and does not ask `when` again', () => {
    const dto = mapper.map(order, OrderDto, { groups: ['staff'] });
    expect(mapper.toPlain(dto, OrderDto)).toStrictEqual({ reference: '#A', note: 'n' });
    expect(mapper.toPlain(mapper.map(dto, OrderDto), OrderDto).note).toBe('n');
  });

  it('is still subject to groups, ignore and `when` if someone else built it', () => {
    expect(
      mapper.toPlain(make(OrderDto, { id: 1, reference: 'R', margin: 5, note: 'n' }), OrderDto),
    ).toStrictEqual({ reference: 'R' });
  });
});

describe('rules across related classes', () => {
  it('takes a mapped subclass of the target as mapped, but not an entity that extends it', () => {
    class Entity extends OrderDto {
      ref = 'E';
    }
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(OrderDto)
        .field('reference', 'ref')
        .field('id', ({ id }) => id * 10),
    );
    expect(mapper.toPlain(mapper.map(order, RushOrderDto), OrderDto)).toEqual({
      id: 10,
      reference: 'A',
      margin: 5,
      note: 'n',
    });
    expect(mapper.toPlain(make(Entity, { id: 1 }), OrderDto)).toEqual({ id: 10, reference: 'E' });
  });

  it("keeps the base's `ignore` under a class-less mapping to a subclass", () => {
    const mapper = mapperWith((maps) => [
      maps.from(Order).to(OrderDto).ignore('margin'),
      maps.from().to(RushOrderDto),
    ]);
    expect(mapper.toPlain(values, RushOrderDto)).toEqual({ id: 1, note: 'n' });
  });

  it('does not hand a mapped value to a `construct` that reads the entity', () => {
    class Label {
      @MapField() text: string;
      constructor(text: string) {
        this.text = text;
      }
    }
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(Label)
        .construct((_, { ref }) => new Label(`#${ref}`)),
    );
    expect(mapper.map(mapper.map(order, Label), Label)).toStrictEqual(new Label('#A'));
  });

  it("gives a dotted rule the inner field's settings", () => {
    class Inner {
      @MapField({ timeZone: 'Asia/Tokyo' }) at: Date;
    }
    class Outer {
      @MapField() inner: Inner;
    }
    const mapper = mapperWith((maps) => maps.from().to(Outer).field('inner.at', 'time'));
    expect(mapper.toPlain({ time: '2024-01-01 09:00' }, Outer).inner.at).toBe(
      '2024-01-01T00:00:00.000Z',
    );
  });
});

describe('hooks and construct', () => {
  it('runs each user function once for an object, in order', () => {
    const calls: string[] = [];
    const mapper = mapperWith((maps) =>
      maps
        .from(Order)
        .to(OrderDto)
        .after((dto, source, { who }) =>
          calls.push(`after ${dto.note} ${source.id} ${who as string}`),
        )
        .field(['reference', 'note'], () => (calls.push('rule'), 'x'))
        .before(() => calls.push('before')),
    );
    mapper.toPlain(order, OrderDto, { context: { who: 'me' } });
    expect(calls).toEqual(['before', 'rule', 'after x 1 me']);
  });

  class Strict {
    readonly #id: number;
    constructor({ id }: { id: number }) {
      this.#id = id;
      Object.freeze(this);
    }
    get id() {
      return this.#id;
    }
  }

  it('builds a class that rejects missing arguments, and assigns nothing afterwards', () => {
    const mapper = mapperWith((maps) =>
      maps
        .from(OrderDto)
        .to(Strict)
        .construct((mapped) => new Strict(mapped)),
    );
    expect(mapper.map(make(OrderDto, { id: 3 }), Strict).id).toBe(3);
  });

  it('names construct when such a class has none', () => {
    expect(errorOf(() => mapperWith((maps) => maps.from(Order).to(Strict))).issues).toMatchObject([
      { path: 'Strict', message: expect.stringContaining('`construct`') },
    ]);
    expect(issuesOf(() => mapperWith().map(order, Strict))).toEqual(['needs_construct']);
  });

  it("gives a function's error as the cause, at its path", () => {
    const cause = new Error('boom');
    const fail = () => {
      throw cause;
    };
    const mapper = mapperWith((maps) => maps.from(Order).to(OrderDto).field('note', fail));
    expect(errorOf(() => mapper.map([order], [OrderDto]))).toMatchObject({
      cause,
      issues: [{ path: '[0].note', code: 'rule_failed' }],
    });
    const hooked = mapperWith((maps) => maps.from(Order).to(OrderDto).after(fail));
    expect(issuesOf(() => hooked.map([null, order], [OrderDto]))).toEqual(['[1] rule_failed']);
  });
});

describe('the opposite direction', () => {
  class Entity {
    a = 'a0';
    b = 'b0';
    c = 'c0';
    d = 'd0';
    e = 'e0';
    f = 'f0';
    g = 'g0';
    old = 'old0';
    renamed = 'renamed0';
  }
  class Dto {
    a: string;
    b: string;
    @MapField({ convert: (text: string) => text }) c: string;
    @MapField({ when: () => true }) d: string;
    @MapField({ oneWay: true }) e: string;
    f: string;
    @MapField({ groups: ['staff'] }) g: string;
    @MapFrom('old', 'a') renamed: string;
  }
  const dto = make(Dto, { a: '1', b: '2', c: '3', d: '4', e: '5', f: '6', g: '7', renamed: '8' });
  const forward: Parameters<typeof mapperWith>[0] = (maps) =>
    maps
      .from(Entity)
      .to(Dto)
      .field('a', () => 'x')
      .field('b', expr('concat(b)'))
      .ignore('f');

  it('takes nothing back from computed, conditional, one-way or ignored fields', () => {
    expect(mapperWith(forward).map(dto, Entity)).toEqual(make(Entity, { old: '8' }));
    expect(mapperWith(forward).map(dto, Entity, { groups: ['staff'] }).g).toBe('7');
  });

  it('lets a declared opposite add to the derived one, and win', () => {
    const mapper = mapperWith((maps) => {
      maps.from(Dto).to(Entity).field('a', 'b').field('renamed', 'g');
      forward(maps);
    });
    expect(mapper.map(dto, Entity)).toEqual(make(Entity, { a: '2', old: '8' }));
  });

  it('inverts nothing of a oneWay mapping', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Order).to(OrderDto, { oneWay: true }).field('reference', 'ref'),
    );
    expect(mapper.map(make(OrderDto, { id: 1, reference: 'A' }), Order)).toEqual({ id: 1 });
  });

  it('reads only what the DTO declares, whatever the object holds', () => {
    const smuggled = Object.assign(make(OrderDto, { id: 1 }), { ref: 'x', NOTE: 'y' });
    expect(mapperWith().map(smuggled, Order)).toEqual({ id: 1 });
  });

  it("finds a nested entity's class from reflection, or from the nested DTO's mapping", () => {
    const column: PropertyDecorator = () => {};
    class Invoice {
      @column quote: Quote;
      orders: Order[];
    }
    class QuoteDto {
      @MapFrom('code') label: string;
    }
    class InvoiceDto {
      @MapField() quote: QuoteDto;
      @MapField(() => [OrderDto]) orders: OrderDto[];
    }
    const mapper = mapperWith((maps) => maps.from(Order).to(OrderDto).field('reference', 'ref'));
    const invoice = make(Invoice, { quote: make(Quote, { code: 'Q' }), orders: [order] });
    expect(mapper.map(mapper.map(invoice, InvoiceDto), Invoice)).toStrictEqual(invoice);
  });
});

describe('who sees what', () => {
  class Line {
    @MapField() sku: string;
    @MapField({ groups: ['staff', 'audit'] }) cost: number;
    @MapField({ when: (_, context) => context.isOwner === true }) note: string;
  }
  class Dto {
    @MapField() id: number;
    @MapField(() => [Line]) lines: Line[];
  }
  const mapper = mapperWith();
  const source = { id: 1, lines: [{ sku: 'a', cost: 2, note: 'n' }] };

  it('applies groups and `when` at every depth', () => {
    expect(mapper.toPlain(source, Dto).lines).toStrictEqual([{ sku: 'a' }]);
    expect(
      mapper.toPlain(source, Dto, { groups: ['audit'], context: { isOwner: true } }),
    ).toStrictEqual(source);
  });

  it('narrows by pick and omit, which cannot widen', () => {
    expect(mapper.toPlain(source, Dto, { pick: ['lines.sku', 'lines.cost'] })).toStrictEqual({
      lines: [{ sku: 'a' }],
    });
    expect(
      mapper.toPlain([source], [Dto], { omit: ['id', 'lines.sku'], groups: ['staff'] }),
    ).toStrictEqual([{ lines: [{ cost: 2 }] }]);
    expect(mapper.map(source, Dto, { pick: [] })).toEqual({});
  });

  it('refuses a misspelt path or option, which would reveal the field', () => {
    expect(errorOf(() => mapper.map(source, Dto, { omit: ['lines.cots'] })).message).toContain(
      "Did you mean 'cost'?",
    );
    expect(errorOf(() => mapper.map(source, Dto, { omitt: ['id'] } as never)).message).toContain(
      "Did you mean 'omit'?",
    );
    expect(issuesOf(() => mapper.map(source, Dto, { groups: 'staff' as never }))).toEqual([
      'invalid_option',
    ]);
  });

  it('does not take a promise from `when` for a yes', () => {
    const asking = mapperWith((maps) =>
      maps
        .from()
        .to(Dto)
        .field('id', { when: (async () => false) as never }),
    );
    expect(issuesOf(() => asking.map(source, Dto))).toEqual(['id async_value']);
  });
});
