import { setImmediate, setTimeout } from 'node:timers/promises';
import { batch, expr, Json, MapField, MapFrom, recordOf, setOf } from 'nestjs-mapto/core';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';

interface Product {
  id: number;
}
class ProductDto {
  @MapField() id: number;
  @MapField() rating: number;
}
class ShelfDto {
  @MapField(() => [ProductDto]) products: ProductDto[];
  @MapFrom('owner.name') owner: string;
  @MapField() count: number;
}
const products = (...ids: number[]) => ids.map((id) => ({ id }));

describe('mapAsync', () => {
  it('awaits rules, converters, hooks and promised fields at every depth, in order', async () => {
    const mapper = mapperWith((maps) => {
      maps
        .from<Product>()
        .to(ProductDto)
        .field('rating', ({ id }) => setTimeout(5 - id, id), {
          convert: async (id: number) => id * 10,
        });
      maps
        .from()
        .to(ShelfDto)
        .before(() => setImmediate())
        .after(async (dto) => {
          await setImmediate();
          dto.count = dto.products.reduce((sum, { rating }) => sum + rating, 0);
        });
    });
    const shelf = {
      products: Promise.resolve([Promise.resolve({ id: 1 }), { id: 2 }]),
      owner: Promise.resolve({ name: 'Ada' }),
    };
    expect(await mapper.mapAsync(Promise.resolve([shelf]), [ShelfDto])).toEqual([
      {
        products: [
          { id: 1, rating: 10 },
          { id: 2, rating: 20 },
        ],
        owner: 'Ada',
        count: 30,
      },
    ]);
  });

  it('awaits inside Sets, dictionaries, Json and expressions', async () => {
    class Dto {
      @MapField(() => setOf(Number)) set: Set<number>;
      @MapField(() => recordOf(String)) record: object;
      @MapField(() => Json) json: unknown;
      text: string;
    }
    const mapper = mapperWith((maps) =>
      maps.from().to(Dto).field('text', expr('concat(toInt(lazy.a), "!")')),
    );
    const one = Promise.resolve(1);
    const source = {
      set: [one, 1],
      record: { a: one },
      json: { a: [one] },
      lazy: Promise.resolve({ a: '2' }),
    };
    expect(await mapper.mapAsync(source, Dto)).toEqual({
      set: new Set([1]),
      record: { a: '1' },
      json: { a: [1] },
      text: '2!',
    });
  });

  it('does not take a thenable plain object for data', async () => {
    const mapper = mapperWith();
    // oxlint-disable-next-line unicorn/no-thenable -- this is how Prisma's promises look
    const thenable = { then: (resolve: (value: Product) => void) => resolve({ id: 2 }) };
    expect(await mapper.mapAsync([{ id: 1 }, thenable], [ProductDto])).toEqual(products(1, 2));
  });

  it('gives one error with the path of a rejected rule, and leaves no rejection unhandled', async () => {
    const cause = new Error('down');
    const mapper = mapperWith((maps) =>
      maps
        .from<Product>()
        .to(ProductDto)
        .field('rating', ({ id }) => (id === 1 ? setTimeout(10, 1) : Promise.reject(cause)), {
          required: true,
        }),
    );
    const shelves = [{ products: Promise.resolve(products(1, 2)) }];
    await expect(mapper.mapAsync(shelves, [ShelfDto])).rejects.toMatchObject({
      cause,
      issues: [{ path: '[0].products[1].rating' }],
    });
    expect(errorOf(() => mapper.map({ id: 2 }, ProductDto)).issues).toMatchObject([
      { path: 'rating', message: expect.stringContaining('mapAsync') },
    ]);
    await setImmediate();
  });

  it('keeps cycles and limits across awaits', async () => {
    class NodeDto {
      @MapField(() => NodeDto) next: NodeDto;
    }
    const mapper = mapperWith(undefined, { maxDepth: 20 });
    const loop: { next?: unknown } = {};
    loop.next = Promise.resolve(loop);
    const mapped = await mapper.mapAsync(loop, NodeDto);
    expect(mapped.next).toBe(mapped);
    const endless = (): object => ({
      get next() {
        return Promise.resolve(endless());
      },
    });
    await expect(mapper.mapAsync(endless(), NodeDto)).rejects.toMatchObject({
      issues: [{ code: 'max_depth', path: Array(20).fill('next').join('.') }],
    });
  });
});

describe('batch', () => {
  function rated(load: (ids: number[]) => unknown) {
    const calls: number[][] = [];
    const rule = batch(
      (product: Product) => product.id,
      async (ids) => (calls.push(ids), load(ids) as number[]),
    );
    return {
      calls,
      mapper: mapperWith((maps) => maps.from<Product>().to(ProductDto).field('rating', rule)),
    };
  }

  it('loads once with distinct keys, however late the objects come, and caches nothing', async () => {
    const { calls, mapper } = rated((ids) => ids.map((id) => id * 10));
    const shelves = () => [
      { products: products(1, 2) },
      { products: setTimeout(5, products(2, 3)) },
    ];
    const mapped = await mapper.mapAsync(shelves(), [ShelfDto]);
    expect(mapped.flatMap((shelf) => shelf.products.map(({ rating }) => rating))).toEqual([
      10, 20, 20, 30,
    ]);
    await mapper.mapAsync(shelves(), [ShelfDto]);
    expect(calls).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  it('takes a Map with gaps, and skips null keys', async () => {
    const { calls, mapper } = rated(() => new Map([[2, '4.5']]));
    expect(await mapper.mapAsync([...products(1, 2), { id: null }], [ProductDto])).toEqual([
      { id: 1 },
      { id: 2, rating: 4.5 },
      { id: null, rating: null },
    ]);
    expect(calls).toEqual([[1, 2]]);
  });

  it.each([() => [1], () => Promise.reject(new Error('down'))])(
    'reports a failed look-up once',
    async (load) => {
      const { mapper } = rated(load);
      await expect(mapper.mapAsync(products(1, 2), [ProductDto])).rejects.toMatchObject({
        issues: [{ path: '[0].rating', code: 'rule_failed' }],
      });
      expect(issuesOf(() => mapper.map({ id: 1 }, ProductDto))).toEqual(['rating async_value']);
    },
  );
});
