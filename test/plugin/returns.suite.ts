import { createMapper } from 'nestjs-mapto';
import { declaredReturnTarget, recordedFields } from '../../lib/core/door/declarations.js';
import { issuesOf } from '../support/mapping.js';
import { compileWithPlugin, ts } from './compile.js';

describe('the declared return type of a handler', () => {
  const mapper = createMapper({ ignoreWarnings: ['unsupported_type'] });
  let app: any;
  const found = (name: string, type = app.ReturnsController): any =>
    declaredReturnTarget(type, name, () => false);
  const sent = (name: string, value: unknown) => mapper.toPlain(value, found(name).target);

  beforeAll(async () => {
    // With no class fields, all that is known of an undecorated class comes from the plugin.
    const compilerOptions = { target: ts.ScriptTarget.ES2021 };
    const folder = compileWithPlugin('test/plugin/returns', { compilerOptions });
    app = { ...(await import(`${folder}/returns.controller.js`)) };
    for (const file of ['pen.dto', 'yard.dto', 'models'])
      Object.assign(app, await import(`${folder}/${file}.js`));
  });

  const [dog, rex] = [{ name: 'Rex', chip: 7 }, { name: 'Rex' }];
  const [address, oslo] = [
    { city: 'Oslo', code: 1, geo: { lat: 59, exact: 1 } },
    { city: 'Oslo', geo: { lat: 59 } },
  ];

  it('is the DTO itself, through a promise, an Observable or a generic base', () => {
    expect(found('dto').target).toBe(app.DogDto);
    expect(found('list').target).toEqual([app.DogDto]);
    expect(found('listOrEmpty').target).toEqual([app.DogDto]);
    expect(found('all', app.DogsController).target).toEqual([app.DogDto]);
    expect(found('text').target).toBe(String);
    expect(found('dto').location).toMatch(/returns\.controller\.ts:11$/);
    expect(found('noHandler')).toBeUndefined();
  });

  it.each([
    ['page', { items: [dog], total: 1, sql: '' }, { items: [rex], total: 1 }],
    ['wrapped', { data: [address], sql: '' }, { data: [oslo] }],
    ['inline', { ok: true, dog, sql: '' }, { ok: true, dog: rex }],
    [
      'profile',
      { id: 1, hash: '', friends: [{ id: 2, hash: '', address }] },
      { id: 1, friends: [{ id: 2, address: oslo }] },
    ],
    ['pen', { dogs: [dog], address }, { dogs: [rex], address: oslo }],
    [
      'member',
      { id: 1, pin: '1', name: 'Ada', motto: 'Go', home: address },
      { id: 1, name: '<Ada>', motto: 'Go!', home: oslo },
    ],
    [
      'brief',
      { id: 1, pin: '1', name: 'Ada', motto: 'Go', home: address },
      { id: 1, name: '<Ada>' },
    ],
    [
      'region',
      { sites: [{ gates: [address] }], main: { gates: [address] } },
      { sites: [{ gates: [oslo] }], main: { gates: [oslo] } },
    ],
    ['guarded', { id: 1, hash: 'hash' }, { id: 1 }],
    ['picked', { id: 1, hash: 'hash' }, { id: 1 }],
    ['masked', { id: 1, hash: 'hash', card: '4242' }, { card: '****' }],
    ['omitted', { id: 1, hash: 'hash' }, { id: 1 }],
  ])('of `%s` sends what it lists and no more', (name, value, expected) => {
    expect(sent(name, value)).toEqual(expected);
  });

  it("keeps a union, of which Swagger's list of classes shows only the first", () => {
    const animals = [{ eggs: 2 }, { litres: 9 }];
    const { target } = found('yard', app.YardsController);
    expect(mapper.toPlain({ animals }, target, { isInferred: true })).toEqual({ animals });
  });

  it('does not convert again what the handler has mapped', () => {
    const member = mapper.map({ motto: 'Go' }, app.Member);
    expect(sent('member', member)).toMatchObject({ motto: 'Go!' });
  });

  it('changes nothing for a route that names the same class', () => {
    expect(found('pen').target).toBe(found('pen').target);
    expect(recordedFields(app.Profile)).toEqual([]);
    expect(issuesOf(() => mapper.toPlain({ address }, app.PenDto))).toEqual(['address no_target']);
  });

  it.each(
    'entity subclass partial extended nested generic document schemaClass schemaInterface drizzle loose kysely'.split(
      ' ',
    ),
  )('of `%s` is a row, and no target', (name) => {
    expect(found(name)).toMatchObject({
      reason: 'row',
      why: expect.stringContaining('entity or row'),
    });
  });

  it.each([
    ['nested', 'row', "At 'page.items', the type `Account`"],
    ['inferred', 'undeclared', 'declares no return type'],
    ['borrowed', 'undeclared', 'was inferred from a value'],
    ['nothing', 'empty', 'returns nothing'],
    ['anything', 'unsupported', '`any` says nothing'],
    ['dictionary', 'unsupported', '`unknown` says nothing'],
    ['created', 'unsupported', '`Created` says nothing'],
    ['file', 'unsupported', '`StreamableFile` is a class from another package'],
  ])('of `%s` says why it is no target', (name, reason, words) => {
    expect(found(name)).toMatchObject({ reason, why: expect.stringContaining(words) });
  });
});
