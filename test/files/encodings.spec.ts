import { faultsIn, mapperFrom, save } from './support.js';

class Élève {
  prénom: string;
}

const YAML = 'mappings:\n  - to: Élève\n    fields:\n      prénom: désignation\n';
const JSON_TEXT = JSON.stringify(
  { mappings: [{ to: 'Élève', fields: { prénom: 'désignation' } }] },
  null,
  2,
);

const utf16le = (text: string) => Buffer.from(text, 'utf16le');
const utf16be = (text: string) => utf16le(text).swap16();

describe.each([
  ['yaml', YAML, `# für Schüler\n${YAML.replace('fields:', 'fields: # all')}`],
  ['json', JSON_TEXT, `// für "Schüler"\n${JSON_TEXT.replace('[', '[ /* all\n*/')}`],
])('a %s file as people save it', (extension, clean, commented) => {
  it.each<[string, string | Buffer, string?]>([
    ['clean', clean],
    ['with a byte-order mark', `\ufeff${clean}`],
    ['in UTF-16LE with a mark', utf16le(`\ufeff${clean}`)],
    ['in UTF-16BE with a mark', utf16be(`\ufeff${clean}`)],
    ['in UTF-16LE without one', utf16le(clean)],
    ['in UTF-16BE without one', utf16be(clean)],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with CR', clean.replaceAll('\n', '\r')],
    ['with comments', commented],
    ['with decomposed accents', clean.normalize('NFD')],
    ['under an upper-case, accented name', commented, `ÉLÈVES 1.${extension.toUpperCase()}`],
  ])('%s', (_, content, name = `maps.${extension}`) => {
    const mapper = mapperFrom(save(content, name), { Élève });
    expect(mapper.map({ désignation: 'Zoé' }, Élève)).toEqual({ prénom: 'Zoé' });
  });
});

it('finds a class and a field whose own accents are decomposed', () => {
  const field = 'prénom'.normalize('NFD');
  class Decomposed {
    [field]: unknown;
  }
  const mapper = mapperFrom(save(YAML), { ['Élève'.normalize('NFD')]: Decomposed });
  expect(Object.entries(mapper.map({ désignation: 'Zoé' }, Decomposed))).toEqual([[field, 'Zoé']]);
});

it('leaves // inside JSON text alone', () => {
  const text = '{"mappings":[{"to":"Élève","fields":{"prénom":{"default":"a\\"//b/*c*/"}}}]}';
  expect(mapperFrom(save(text, 'maps.json'), { Élève }).map({}, Élève).prénom).toBe('a"//b/*c*/');
});

it('counts lines and columns alike in every encoding', () => {
  const text = '\ufeffmappings:\r\n  - to: Nope\r\n';
  for (const content of [text, utf16le(text), utf16be(text)])
    expect(faultsIn(content)).toEqual([expect.stringMatching(/^maps.yaml:2:9 There is no type/)]);
});

it.each<[string, Buffer, RegExp[]]>([
  [
    'a legacy code page',
    Buffer.from(YAML, 'latin1'),
    [/^maps.yaml:2:9 .*not UTF-8 text. Save the file as UTF-8/, /^maps.yaml:4:9 /],
  ],
  [
    'UTF-16 that is cut short',
    utf16le('\ufeffmappings: []').subarray(0, -1),
    [/^maps.yaml:1:12 .*not UTF-16LE/],
  ],
  ['UTF-32', Buffer.from('fffe00006d000000', 'hex'), [/^maps.yaml:1:1 The file is in UTF-32/]],
  [
    'a control character',
    Buffer.from('mappings: []\n\x1a'),
    [/^maps.yaml:2:1 .*control character/],
  ],
])('refuses %s', (_, bytes, faults) => {
  expect(faultsIn(bytes)).toEqual(faults.map((fault) => expect.stringMatching(fault)));
});

describe('pasted text', () => {
  it('reads a no-break space in an expression as a space, except inside quotes', () => {
    const text = `mappings: [{ to: Élève, fields: { prénom: { expr: "concat(a,\u00a0b, ['\u00a0'])" } } }]`;
    expect(mapperFrom(save(text), { Élève }).map({ a: 1, b: 2 }, Élève).prénom).toBe('1\u00a02');
  });

  it.each([
    ['mappings:\n  - to:\u00a0LineDto\n    fields:\n      sku: a', '2:5', 'to'],
    ['mappings:\u00a0\n  - to: LineDto # note:\u00a0x', '1:1', 'mappings'],
    ['mappings: [{ to: LineDto, fields: { sku\u00a0: a } }]', '1:37', 'sku'],
    ['{ "mappings":\u00a0[] }', '1:3', 'mappings'],
  ])('names a no-break space after a key, and nothing else: %j', (text, place, key) => {
    expect(faultsIn(text)).toEqual([
      `maps.yaml:${place} There is a no-break space after the key '${key}'. Replace it with an ordinary space.`,
    ]);
  });

  it('drops a no-break space at the end of a path with no quotes', () => {
    const text = 'mappings:\n  - to: Élève\n    fields:\n      prénom: name\u00a0\n';
    expect(mapperFrom(save(text), { Élève }).map({ name: 'Ada' }, Élève).prénom).toBe('Ada');
  });

  it('names the invisible space or the fence that breaks a line', () => {
    expect(faultsIn('version:\u00a01\nmappings: []')[0]).toMatch(/^maps.yaml:1:1 .*no-break/);
    expect(faultsIn('```yaml\nmappings: []\n```')[0]).toMatch(/^maps.yaml:1:1 .*Markdown fence/);
  });
});
