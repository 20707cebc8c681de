import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { profileFromFile } from 'nestjs-mapto/files';
import { parse } from 'yaml';
import { faultsIn, save, TYPES, VERSION_1, VERSION_1_ADDITIONS } from './support.js';

const schema = JSON.parse(
  readFileSync(new URL('../../mapping.schema.json', import.meta.url), 'utf8'),
);
const validate = new Ajv({ strict: true }).compile(schema);
const fixtures = [VERSION_1, VERSION_1_ADDITIONS].map((url) => parse(readFileSync(url, 'utf8')));
const mappings = fixtures.flatMap((fixture) => fixture.mappings);

/** Each level of a file: its part of the schema, a file around some keys, and the fixtures' uses. */
const LEVELS: [string, { properties: object }, (keys: object) => object, object[]][] = [
  ['file', schema, (keys) => ({ mappings: [], ...keys }), fixtures],
  [
    'settings',
    schema.properties.settings,
    (settings) => ({ mappings: [], settings }),
    fixtures.map((fixture) => fixture.settings),
  ],
  [
    'mapping',
    schema.definitions.mapping,
    (keys) => ({ mappings: [{ to: 'LineDto', ...keys }] }),
    mappings,
  ],
  [
    'field',
    schema.definitions.field,
    (sku) => ({ mappings: [{ to: 'LineDto', fields: { sku } }] }),
    mappings
      .flatMap(({ fields = {} }) => Object.values<object>(fields))
      .filter((rule) => typeof rule === 'object'),
  ],
  [
    'subtype',
    schema.definitions.subtype,
    (keys) => ({
      mappings: [{ to: 'LineDto', subtypes: [{ from: 'Order', to: 'LineDto', ...keys }] }],
    }),
    mappings.flatMap(({ subtypes = [] }) => subtypes),
  ],
  [
    'converter',
    schema.definitions.converter,
    (keys) => ({
      mappings: [
        { to: 'LineDto', converters: [{ from: 'Date', to: 'String', convert: 'cents', ...keys }] },
      ],
    }),
    mappings.flatMap(({ converters = [] }) => converters),
  ],
];

/** Text that means something under each key, since a schema cannot know names, zones or formats. */
const WORDS: Record<string, string> = {
  timeZone: 'UTC',
  calendarZone: 'host',
  dateFormat: 'epoch-s',
  collection: 'append',
  ignore: 'sku',
};

function samplesFor(key: string): unknown[] {
  const word = WORDS[key] ?? 'Order';
  return (
    [
      [null, true, 1, 2, word, [], [word], [word, word], [1], [[word]], {}],
      [{ setOf: word }, { mapOf: [word] }, { recordOf: word }, { mapOf: word, setOf: word }],
      [{ key: 'sku' }, { key: 'sku', removeOrphans: 'yes' }, { removeOrphans: true }],
      ['add', 'refuse', 'drop', true].map((unknown) => ({ key: 'sku', unknown })),
      [[{ from: word }], [{ to: word }], [{ from: word, to: word }]],
    ]
      .flat(1)
      // As `fields`, those would name fields that the class lacks.
      .filter((value) => key !== 'fields' || JSON.stringify(value).match(/^\{"/) === null)
  );
}

function isRead(document: object): boolean {
  try {
    profileFromFile(save(JSON.stringify(document), 'maps.json'), { types: TYPES });
    return true;
  } catch (error) {
    if ((error as Error).name !== 'MapperConfigError') throw error;
    return false;
  }
}

it('accepts the version-1 fixtures', () => {
  expect(fixtures.map((fixture) => validate(fixture))).toEqual([true, true]);
});

it.each(['', '__proto__'])('refuses %p for `as`, as the reader does', (as) => {
  const document = { mappings: [{ to: 'LineDto', fields: { sku: { as } } }] };
  expect([validate(document), isRead(document)]).toEqual([false, false]);
});

it('refuses `from` beside `expr`, as the reader does', () => {
  const document = { mappings: [{ to: 'LineDto', fields: { sku: { from: 'a', expr: 'b' } } }] };
  expect([validate(document), isRead(document)]).toEqual([false, false]);
});

describe.each(LEVELS)('the keys of a %s', (_, { properties }, around, uses) => {
  const keys = Object.keys(properties).sort();

  it('are the same in the schema, the reader and the fixtures', () => {
    const unknown = around({ zzzzzzzz: 1 });
    const [, listed] = /The keys are (.*)\./.exec(faultsIn(JSON.stringify(unknown))[0]) ?? [];
    expect(listed.split(', ').sort()).toEqual(keys);
    expect([...new Set(uses.flatMap(Object.keys))].sort()).toEqual(keys);
    expect(validate(unknown)).toBe(false);
  });

  it('take the same values in the schema and the reader', () => {
    const documents = keys.flatMap((key) =>
      samplesFor(key).map((value) => around({ [key]: value })),
    );
    expect(documents.filter((document) => validate(document) !== isRead(document))).toEqual([]);
    expect(new Set(documents.map((document) => validate(document))).size).toBe(2);
  });
});
