import fc from 'fast-check';
import { expr, MapperConfigError, MappingError } from 'nestjs-mapto/core';
import { mapperWith } from '../support/mapping.js';
import { type ClassSpec, classSpecs, declare, naiveMap, sources } from '../support/naive-mapper.js';

function setUp(spec: ClassSpec) {
  let Dto!: ReturnType<typeof declare>;
  const mapper = mapperWith((maps) => (Dto = declare(spec, maps)), {
    ignoreWarnings: ['skipped_rule'],
  });
  return { mapper, Dto };
}

function undeclaredKeys(spec: ClassSpec, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => undeclaredKeys(spec, item));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => {
    const field = spec.fields.find(
      ({ name, from, staffOnly }) =>
        name === key && !staffOnly && !(typeof from === 'string' && from.endsWith('ignore')),
    );
    if (field === undefined) return key;
    return undeclaredKeys(
      typeof field.type === 'string' ? { ...spec, fields: [] } : field.type,
      part,
    );
  });
}

describe('over random classes, rules and inputs', () => {
  const rows = fc.array(sources, { minLength: 6, maxLength: 6 });

  it('the engine agrees with a naive mapper, in every mode', async () => {
    const outcomes = { values: 0, issues: 0 };
    const property = fc.asyncProperty(
      classSpecs(),
      rows,
      fc.boolean(),
      async (spec, inputs, isStaff) => {
        const { mapper, Dto } = setUp(spec);
        const options = { groups: isStaff ? ['staff'] : [] };
        for (const input of inputs) {
          const wanted = naiveMap(spec, input, isStaff);
          const result = mapper.safeMap(input, Dto, options);
          expect(result.ok ? [] : result.issues.map(({ path }) => path).sort()).toEqual(
            wanted.issues.sort(),
          );
          outcomes[result.ok ? 'values' : 'issues']++;
          if (!result.ok) continue;
          expect(mapper.toPlain(input, Dto, options)).toEqual(wanted.value);
          expect(mapper.toPlain(input, Dto, { ...options, trimStrings: false })).toEqual(
            wanted.value,
          );
          expect(mapper.toPlain(result.value, Dto, options)).toEqual(wanted.value);
          const promised = Object.fromEntries(
            Object.entries(input).map(([key, value]) => [
              key,
              value === undefined ? value : Promise.resolve(value),
            ]),
          );
          expect(await mapper.mapAsync(promised, Dto, options)).toStrictEqual(result.value);
        }
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 400 });
    expect(Math.min(outcomes.values, outcomes.issues)).toBeGreaterThan(500);
  });

  it('plain output never holds an undeclared key', () => {
    let outputs = 0;
    const property = fc.property(classSpecs(), rows, (spec, inputs) => {
      const { mapper, Dto } = setUp(spec);
      for (const input of inputs.flatMap((row) => [row, Object.assign(new Dto(), row)])) {
        let plain: unknown;
        try {
          plain = mapper.toPlain(input, Dto);
        } catch (error) {
          if (error instanceof MappingError) continue;
          throw error;
        }
        outputs++;
        expect(undeclaredKeys(spec, plain)).toEqual([]);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
    expect(outputs).toBeGreaterThan(500);
  });
});

describe('over random text', () => {
  class Dto {
    value: unknown;
  }
  const pieces = [
    'a',
    'b',
    '.',
    '[',
    ']',
    '0',
    '99999999999',
    '(',
    ')',
    ',',
    "'",
    '"',
    ' ',
    '-',
    '\\',
    '\n',
    '+',
    '?',
    'é',
    'concat',
    'add(',
    "['s']",
    '__proto__',
    'constructor',
    'this',
    '1e',
    'null',
  ];
  const texts = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join('')),
    fc.string({ unit: 'binary' }),
  );
  const source = { a: { a: [1], b: 2 }, b: 'text' };

  it.each<[string, (text: string) => unknown]>([
    [
      'a source path',
      (text) => mapperWith((maps) => maps.from().to(Dto).field('value', text)).toPlain(source, Dto),
    ],
    [
      'a destination path',
      (text) => mapperWith((maps) => maps.from().to(Dto).field(text, 'b')).toPlain(source, Dto),
    ],
    ['a picked path', (text) => mapperWith().toPlain(source, Dto, { pick: [text] })],
    [
      'an expression',
      (text) =>
        mapperWith((maps) => maps.from().to(Dto).field('value', expr(text))).toPlain(source, Dto),
    ],
    [
      'a date format',
      (text) => mapperWith().map([text, '2024-01-01'], [Date], { dateFormat: text }),
    ],
  ])("%s gives a result or one of the library's own errors", (_, use) => {
    const property = fc.property(texts, (text) => {
      try {
        use(text);
      } catch (error) {
        expect(error instanceof MappingError || error instanceof MapperConfigError).toBe(true);
        // A cause would mean that something else was thrown, and only wrapped.
        expect((error as Error).cause).toBeUndefined();
      }
    });
    fc.assert(property, { seed: 8, numRuns: 2_000 });
  });
});
