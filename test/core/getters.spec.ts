import { expr, MapField, MapFrom } from 'nestjs-mapto/core';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

let reads: string[];
beforeEach(() => (reads = []));

/** An object whose values are all behind getters: its own, or those of a class. */
function counting(values: Record<string, unknown>, where: string): object {
  class Source {}
  const source = where === 'own' ? {} : new Source();
  for (const [key, value] of Object.entries(values)) {
    const get = () => {
      reads.push(key);
      if (value instanceof Error) throw value;
      return value;
    };
    Object.defineProperty(where === 'own' ? source : Source.prototype, key, {
      get,
      enumerable: where === 'own',
    });
  }
  return source;
}

const repeated = () => reads.filter((key, index) => reads.indexOf(key) < index);

describe.each(['own', 'inherited'])('an %s getter of a source is read once', (where) => {
  it('however many fields pass through it, and also when it gives nothing', () => {
    class OrderDto {
      @MapFrom('remark', 'note') remark: string;
      @MapField() note: string;
      @MapField() firstName: string;
      @MapFrom('customer.name') name: string;
      @MapFrom('customer.phone') phone: string;
      @MapField() customerCity: string;
      @MapField() label: string;
    }
    const mapper = mapperWith((maps) =>
      maps.from().to(OrderDto).field('label', expr('concat(first_name, customer.name)')),
    );
    const customer = counting({ name: 'Kim', phone: undefined, city: 'Leeds' }, where);
    const order = counting({ note: undefined, first_name: 'A', customer }, where);
    for (const map of ['map', 'toPlain', 'toJson', 'map'] as const) {
      reads = [];
      expect(JSON.stringify(mapper[map](order, OrderDto))).toContain('Leeds');
      expect(repeated()).toEqual([]);
    }
  });

  class Item {
    @MapField() id: number;
    @MapField() size: number;
  }
  class Box {
    @MapField() name: string = '';
    @MapField(() => Item) lid: Item = make(Item, { id: 1 });
    @MapField(() => [Item], { collection: { key: 'id' } }) items: Item[] = [make(Item, { id: 1 })];
  }

  it.each<[string, () => Record<string, unknown>]>([
    ['a list', () => ({ items: [counting({ id: 1, size: 2 }, where)] })],
    ['another nested object', () => ({ lid: counting({ size: 2, id: 9 }, where) })],
    ['nothing', () => ({ lid: counting({ size: 2 }, where) })],
  ])('in an update that turns out to hold %s', (_, more) => {
    const [mapper, patch] = [mapperWith(), counting({ name: 'a', ...more() }, where)];
    for (let call = 0; call < 3; call++) {
      reads = [];
      expect(JSON.stringify(mapper.mapInto(patch, new Box()))).toContain('"size":2');
      expect(repeated()).toEqual([]);
    }
  });

  it('also when it throws in an update', () => {
    const patch = counting({ name: 'a', lid: new Error('no') }, where);
    expect(issuesOf(() => mapperWith().mapInto(patch, new Box()))).toEqual(['lid rule_failed']);
    expect(reads).toEqual(['name', 'lid']);
  });
});

it('a getter of a DTO is read once for its output', () => {
  class TotalDto {
    @MapField() get total(): number {
      return reads.push('total');
    }
  }
  expect(mapperWith().toPlain([{}, {}], [TotalDto])).toEqual([{ total: 1 }, { total: 2 }]);
});
