import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { createMapper, type MapperProfile } from 'nestjs-mapto/core';
import { profileFromFile } from 'nestjs-mapto/files';
import { issuesOf } from '../support/mapping.js';
import {
  Customer,
  faultsIn,
  faultsOf,
  folder,
  LineDto,
  mapperFrom,
  save,
  Status,
  TYPES,
} from './support.js';

const matching = (...patterns: RegExp[]) => patterns.map((one) => expect.stringMatching(one));

describe('reading a file', () => {
  it('reports every fault at once, in order, each with its place and mend', () => {
    const text = `setings: {}
mappings:
  - from: Ordr
    to: OrderDto
    timeZone: Paris
    fields:
      refrence: ref
      margin: { group: [staff] }
      buyer: { expr: 'concat(first' }
      total: { from: 'a..b', when: x }
      id: [0]
      id: id
      lines: { type: [LineDt] }
    ignore: [intrnal, 'lines[0].sku']
  - { from: Order, to: LineDto, ignoreSource: [paswordHash] }
  - { from: Order, to: LineDto }
  - from: Order
`;
    expect(faultsIn(text)).toEqual(
      matching(
        /^maps.yaml:1:1 There is no key 'setings' in a mapping file. Did you mean 'settings'\?/,
        /^maps.yaml:3:11 There is no type 'Ordr'. Did you mean 'Order'\?/,
        /^maps.yaml:5:15 `timeZone` must be an IANA zone/,
        /^maps.yaml:7:7 OrderDto has no field 'refrence'. Did you mean 'reference'\?/,
        /^maps.yaml:8:17 There is no key 'group' in a field. Did you mean 'groups'\?/,
        /^maps.yaml:9:22 .* at position 13 of the expression/,
        /^maps.yaml:10:22 The path 'a..b' is malformed/,
        /^maps.yaml:10:30 .*A file holds no code/,
        /^maps.yaml:11:11 Expected a source path.*put quotes around it/,
        /^maps.yaml:12:7 The key 'id' is already at maps.yaml:11:7/,
        /^maps.yaml:13:23 There is no type 'LineDt'. Did you mean 'LineDto'\?/,
        /^maps.yaml:14:14 OrderDto has no field 'intrnal'. Did you mean 'internal'\?/,
        /^maps.yaml:14:23 Leave the index out/,
        /^maps.yaml:15:48 Order has no field 'paswordHash'. Did you mean 'passwordHash'\?/,
        /^maps.yaml:16:5 This mapping is already at maps.yaml:15:5/,
        /^maps.yaml:17:5 The mapping has no `to`/,
      ),
    );
  });

  it.each<[string, string, RegExp, string?]>([
    ['an empty file', '', /^maps.yaml:1:1 The file is empty/],
    ['only comments', '# soon\n', /^maps.yaml:1:1 The file is empty/],
    ['only a document marker', '---\n', /^maps.yaml:1:1 The file is empty/],
    ['blank JSON', ' \n', /^maps.json:1:1 The file is empty/, 'maps.json'],
    ['a bare list', '- to: LineDto', /^maps.yaml:1:1 Expected keys and values for a mapping file/],
    ['a later version', 'version: 2\nrules: []', /^maps.yaml:1:10 .*version 2.*Upgrade/],
    ['a tab', 'mappings:\n\t- to: LineDto', /^maps.yaml:2:1 .*Use spaces/],
    ['two documents', 'mappings: []\n---\nmappings: []', /^maps.yaml:2:1 A second document/],
    ['a code tag', 'mappings: !!js/function x', /^maps.yaml:1:11 .*holds plain data/],
    ['an alias of itself', 'mappings: &a [*a]', /^maps.yaml:1:15 No complete anchor &a/],
    ['a merge of text', 'mappings: []\n<<: x', /^maps.yaml:2:5 `<<` merges only/],
    ['a list as a key', 'mappings: []\n[0]: x', /^maps.yaml:2:1 A key must be text/],
    [
      'a missing comma',
      '{ "version": 1,\n "mappings": [{} {}] }',
      /^maps.json:2:18 .*commas/,
      'maps.json',
    ],
    ['a JSON key twice', '{"mappings":[],"mappings":[]}', /^maps.json:1:16 .*already/, 'maps.json'],
    ['a name that objects inherit', 'mappings: [{ to: constructor }]', /:1:18 There is no type/],
    ['a scalar destination', 'mappings: [{ to: String }]', /:1:18 Expected a class, mapOf/],
    [
      'a rule for __proto__',
      'mappings: [{ to: LineDto, fields: { __proto__: a } }]',
      /:1:37 .*not name __proto__/,
    ],
    [
      'NaN',
      'mappings: [{ to: LineDto, fields: { sku: { default: .nan } } }]',
      /:1:53 Expected a finite/,
    ],
    [
      'a subtype twice',
      'mappings: [{ to: OrderDto, subtypes: [&a { from: Order, to: OrderDto }, *a] }]',
      /Order is a subtype twice/,
    ],
    [
      'deep nesting',
      `mappings: ${'['.repeat(100)}${']'.repeat(100)}`,
      /:1:75 Values nest more than 64/,
    ],
    [
      'nesting that exhausts the parser',
      `mappings: ${'['.repeat(20_000)}${']'.repeat(20_000)}`,
      /Values nest more than 64/,
    ],
  ])('refuses %s', (_, text, fault, name = 'maps.yaml') => {
    expect(faultsIn(text, name)).toEqual(matching(fault));
  });

  it('refuses aliases that multiply', () => {
    const levels = Array.from(
      { length: 30 },
      (_, n) => `k${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`,
    );
    expect(faultsIn(['k0: &a0 x', ...levels].join('\n'))).toEqual(
      matching(/^maps.yaml:7:10 Aliases expand to more than 100000/),
    );
  });

  it('lists the first 100 faults and counts the rest', () => {
    const faults = faultsIn(`mappings:\n${'- 1\n'.repeat(150)}`);
    expect(faults.slice(100)).toEqual(['maps.yaml:102:3 50 more faults follow from here.']);
  });

  it('reads 1 MiB, and refuses more by its size alone', () => {
    const path = save('mappings: []\n#'.padEnd(1024 * 1024, 'x'));
    expect(() => mapperFrom(path)).not.toThrow();
    truncateSync(path, 1024 * 1024 + 1);
    expect(faultsOf(() => mapperFrom(path))).toEqual(
      matching(/^maps.yaml The file has 1048577 bytes, and the limit is 1048576/),
    );
  });

  it('explains a missing file, a folder and bad arguments', () => {
    expect(faultsOf(() => mapperFrom(join(folder, 'no.yaml')))).toEqual(
      matching(/^no.yaml There is no file.*assets/),
    );
    expect(faultsOf(() => mapperFrom(folder))).toEqual(matching(/This is not a file/));
    for (const args of [
      ['a.yaml'],
      ['a.yaml', { types: [LineDto] }],
      [new URL('data:,a'), { types: {} }],
    ])
      expect(issuesOf(() => Reflect.apply(profileFromFile, undefined, args))).toEqual([
        'profileFromFile invalid_option',
      ]);
  });

  it('explains an entry of `types` that is undefined or a bare enum', () => {
    const path = save('mappings: [{ from: Late, to: LineDto, fields: { sku: { type: Status } } }]');
    expect(faultsOf(() => mapperFrom(path, { LineDto, Late: undefined, Status } as never))).toEqual(
      matching(/:1:20 .*circular import/, /:1:62 .*enumOf\(Status\)/),
    );
  });

  it('lets a rule name any field of a class whose fields do not exist at run time', () => {
    class Bare {
      declare sku: string;
    }
    const mapper = mapperFrom(save('mappings: [{ to: Bare, fields: { sku: code } }]'), { Bare });
    expect(mapper.map({ code: 'p' }, Bare)).toEqual({ sku: 'p' });
  });
});

describe('the start-up check', () => {
  it('points into the file for what only it can find', () => {
    const text = `mappings:
  - from: Order
    to: OrderDto
    fields:
      total: { from: cents, convert: cent }
      buyer: { expr: concot(ref) }
      gift: { type: LineDto, mapId: nope }
      lines: { type: [LineDto], collection: { key: code } }
    ignore: [lines.nam]
`;
    expect(faultsIn(text).sort()).toEqual(
      matching(
        /^maps.yaml:5:7 OrderDto.total: There is no converter 'cent'.*Did you mean 'cents'\?/,
        /^maps.yaml:6:7 OrderDto.buyer: .*concot/,
        /^maps.yaml:7:7 OrderDto.gift: .*nope/,
        /^maps.yaml:8:7 OrderDto.lines: .*code/,
        /^maps.yaml:9:14 OrderDto.lines.nam: /,
      ),
    );
  });

  it("points at a misspelt source, and leaves a code profile's fault its own path", () => {
    const file = profileFromFile(
      save('mappings:\n  - { from: Order, to: LineDto, fields: { sku: reff, name: ref } }'),
      { types: TYPES },
    );
    const code: MapperProfile = {
      configure: (maps) =>
        void maps
          .from(Customer)
          .to(LineDto)
          .field('sku', 'last', { convert: 'nope' })
          .ignore('name'),
    };
    expect(faultsOf(() => createMapper({ unmapped: 'error', profiles: [file, code] }))).toEqual(
      matching(
        /^LineDto.sku There is no converter/,
        /^maps.yaml:2:43 LineDto.sku: Order has no 'reff'.*'ref'/,
      ),
    );
  });

  it('points at a mapping that a code profile declares too', () => {
    const file = profileFromFile(save('mappings:\n  - to: LineDto'), { types: TYPES });
    const code: MapperProfile = { configure: (maps) => void maps.from().to(LineDto) };
    expect(faultsOf(() => createMapper({ profiles: [file, code] }))).toEqual(
      matching(/^maps.yaml:2:5 .*declared twice/),
    );
  });
});
