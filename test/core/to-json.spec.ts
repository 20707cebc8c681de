import { Expose, Transform } from 'class-transformer';
import fc from 'fast-check';
import { DateOnly, enumOf, Json, MapField, type MapOptions, recordOf } from 'nestjs-mapto/core';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';

const KEYS = [
  'a',
  'b',
  'name',
  '0',
  '17',
  '01',
  'é',
  '名前',
  '😀',
  'a"b',
  'a\\b',
  '\n',
  '\ud800',
  'toJSON',
  'k'.repeat(150),
];
const AWKWARD = [
  '"',
  '\\',
  '\0',
  '\n',
  '\x1f',
  '\x7f',
  '\x80',
  'é',
  '߿',
  'ࠀ',
  '\u2028',
  '😀',
  '\ud800',
  '\udfff',
  '\uffff',
  ' ',
  'a',
  '/',
];

const text = fc.oneof(
  fc.string(),
  fc.array(fc.constantFrom(...AWKWARD), { maxLength: 70 }).map((parts) => parts.join('')),
  fc
    .tuple(fc.constantFrom(63, 64, 65, 1_100, 20_000), fc.constantFrom('', ...AWKWARD))
    .map(([length, end]) => 'x'.repeat(length) + end),
);
const number = fc.oneof(
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(0, -0, 9, 10, 99, 100, 999_999_999, 1e9, 2 ** 31 - 1, 2 ** 31, 1e21, 1e-7, -1),
);
const date = fc.oneof(
  fc.date({ noInvalidDate: true }),
  fc.date({ noInvalidDate: true, min: new Date(0), max: new Date('9999-12-31T23:59:59.999Z') }),
  fc.constantFrom(new Date('+010000-01-01T00:00:00Z'), new Date(-1), '2024-02-29T23:59:59Z'),
);

const LEAVES = {
  string: [String, fc.oneof(text, number)],
  number: [Number, number],
  boolean: [Boolean, fc.boolean()],
  date: [Date, date],
  day: [DateOnly, fc.constant('2024-03-01')],
  big: [BigInt, fc.bigInt()],
  choice: [enumOf({ A: 'a', B: 'b' }), fc.constantFrom('a', 'b')],
  json: [Json, fc.jsonValue({ maxDepth: 2 })],
  strings: [[String], fc.array(fc.option(text), { maxLength: 3 })],
  counts: [recordOf(Number), fc.dictionary(fc.constantFrom(...KEYS), number, { maxKeys: 3 })],
} as const;

interface Model {
  Dto: new () => object;
  rows: fc.Arbitrary<Record<string, unknown>>;
  paths: string[];
}

function models(depth: number): fc.Arbitrary<Model> {
  const leaf = fc
    .constantFrom(...Object.values(LEAVES))
    .map(([target, values]) => ({ target, values, paths: [] as string[] }));
  const nested = () =>
    fc.tuple(models(depth - 1), fc.boolean()).map(([{ Dto, rows, paths }, isList]) => ({
      target: isList ? [Dto] : Dto,
      values: isList ? fc.array(fc.option(rows), { maxLength: 3 }) : rows,
      paths,
    }));
  const field = fc.record({
    key: fc.constantFrom(...KEYS),
    type: depth === 0 ? leaf : fc.oneof(leaf, nested()),
    options: fc.constantFrom(
      {},
      {},
      {},
      { groups: ['staff'] },
      { mapNull: false },
      { when: (row: object) => 'f0' in row },
    ),
  });
  const fields = fc.uniqueArray(field, { minLength: 1, maxLength: 5, selector: ({ key }) => key });
  return fc.tuple(fields, fc.integer({ min: 0, max: 7 })).map(([declared, extra]) => {
    class Dto {
      get size() {
        return Object.values(this).filter(Boolean).length;
      }
    }
    if (extra === 0) MapField(() => Number)(Dto.prototype, 'size');
    for (const [index, { key, type, options }] of declared.entries())
      MapField(() => type.target as never, { ...options, as: key })(Dto.prototype, `f${index}`);
    const values = declared.map(({ type }, index) => [
      `f${index}`,
      fc.option(type.values as fc.Arbitrary<unknown>),
    ]);
    return {
      Dto,
      rows: fc.record(Object.fromEntries(values), { requiredKeys: [] }),
      paths: declared.flatMap(({ type }, index) => [
        `f${index}`,
        ...type.paths.map((path) => `f${index}.${path}`),
      ]),
    };
  });
}

it('equals JSON.stringify of toPlain, over random classes, rows and options', () => {
  const cases = models(2).chain(({ Dto, rows, paths }) =>
    fc.record({
      Dto: fc.constant(Dto),
      list: fc.array(rows, { minLength: 1, maxLength: 4 }),
      options: fc.record<MapOptions>(
        { groups: fc.constant(['staff']), pick: fc.subarray(paths), trimStrings: fc.boolean() },
        { requiredKeys: [] },
      ),
    }),
  );
  let bytes = 0;
  const property = fc.property(cases, ({ Dto, list, options }) => {
    const mapper = mapperWith();
    for (const given of [options, undefined]) {
      const json = mapper.toJson(list, [Dto], given);
      expect(json).toBe(JSON.stringify(mapper.toPlain(list, [Dto], given)));
      expect(mapper.toJson(list[0], Dto, given)).toBe(
        JSON.stringify(mapper.toPlain(list[0], Dto, given)),
      );
      bytes += json.length;
    }
  });
  fc.assert(property, { seed: 15, numRuns: 300 });
  expect(bytes).toBeGreaterThan(200_000);
});

class TagDto {
  @MapField() name: string;
}
class PostDto {
  @MapField() id: number;
  @MapField() title: string = 'untitled';
  @MapField(() => [TagDto]) tags: TagDto[];
}

it.each([
  [null, PostDto, 'null'],
  [undefined, PostDto, undefined],
  [[], [PostDto], '[]'],
  [new Set([{}]), [TagDto], '[{}]'],
  [[undefined, null], [TagDto], '[null,null]'],
  [{ id: '7' }, PostDto, '{"id":7,"title":"untitled"}'],
  ['7', Number, '7'],
])('writes %j', (source, target, json) => {
  expect(mapperWith().toJson(source, target as never)).toBe(json);
});

it('writes transformed fields and instances that are already mapped', () => {
  class PriceDto {
    @Expose() @Transform(({ value }) => value.toFixed(2)) amount: number;
  }
  const mapper = mapperWith();
  expect(mapper.toJson([{ amount: 2 }, mapper.map({ amount: 3 }, PriceDto)], [PriceDto])).toBe(
    '[{"amount":"2.00"},{"amount":"3.00"}]',
  );
});

it('reports the issues that toPlain does, and leaves nothing for the next call', () => {
  const mapper = mapperWith();
  const rows = [
    { id: 1, tags: [{ name: 'é' }, 5] },
    { id: 'x', title: Promise.resolve('') },
    { tags: [[]] },
  ];
  expect(errorOf(() => mapper.toJson(rows, [PostDto])).issues).toEqual(
    errorOf(() => mapper.toPlain(rows, [PostDto])).issues,
  );
  expect(issuesOf(() => mapper.toJson(rows, [PostDto]))).toHaveLength(4);
  expect(mapper.toJson({ name: 'a' }, TagDto)).toBe('{"name":"a"}');
});

it('gives a call inside a rule a buffer of its own', () => {
  const mapper: ReturnType<typeof mapperWith> = mapperWith((maps) =>
    maps
      .from()
      .to(PostDto)
      .field('title', () => mapper.toJson({ name: 'inner' }, TagDto)),
  );
  expect(JSON.parse(mapper.toJson({ id: 1, tags: [{ name: 'outer' }] }, PostDto))).toEqual({
    id: 1,
    title: '{"name":"inner"}',
    tags: [{ name: 'outer' }],
  });
});
