import { createMapper, MapField, MapFrom } from 'nestjs-mapto/core';

class LineDto {
  @MapField() sku: string;
  @MapField({ groups: ['staff'] }) cost?: number;
}
class OrderDto {
  @MapField() id: number;
  @MapFrom('customer.name') buyer: string;
  @MapField() placedAt: Date;
  @MapField(() => [LineDto]) lines: LineDto[];
}
const order = {
  id: '7',
  customer: { name: 'Ada' },
  placed_at: new Date(0),
  lines: [{ sku: 'a', cost: 1 }],
};
const sent = { id: 7, buyer: 'Ada', placedAt: '1970-01-01T00:00:00.000Z', lines: [{ sku: 'a' }] };

/** How many functions were generated while the work ran. */
function generatedBy(work: () => void): number {
  const original = Function;
  let count = 0;
  globalThis.Function = new Proxy(original, {
    construct: (target, args) => (count++, Reflect.construct(target, args)),
  });
  try {
    work();
  } finally {
    globalThis.Function = original;
  }
  return count;
}

it('interprets a plan at first, compiles it once it is used often, and gives the same all along', () => {
  const { NESTJS_MAPTO_COMPILE: forced } = process.env;
  delete process.env.NESTJS_MAPTO_COMPILE;
  const mapper = createMapper();
  Object.assign(process.env, forced && { NESTJS_MAPTO_COMPILE: forced });
  const stored = new LineDto();
  const use = (times: number) => () => {
    for (let time = 0; time < times; time++) {
      expect(mapper.toJson(order, OrderDto)).toBe(JSON.stringify(sent));
      expect(JSON.stringify(mapper.map(order, OrderDto))).toBe(JSON.stringify(sent));
      expect(mapper.mapInto({ sku: time }, stored).sku).toBe(`${time}`);
    }
  };
  expect(generatedBy(use(20))).toBe(0);
  expect(generatedBy(use(400))).toBeGreaterThan(4);
  expect(generatedBy(use(400))).toBe(0);
});
