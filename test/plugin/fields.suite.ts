import { nullItemsByDepth, recordedFields } from '../../lib/core/door/declarations.js';
import { issuesOf, mapperWith } from '../support/mapping.js';
import { compileWithPlugin, ts } from './compile.js';

const mapper = mapperWith(undefined, { ignoreWarnings: ['unsupported_type'] });

const order = {
  id: '7',
  createdAt: '1970-01-01',
  paid: 1,
  status: 'SHIPPED',
  cost: 3,
  customer: { id: 1, name: 'Ada', passwordHash: 'hash', orders: [{ id: '8', cost: 1 }] },
  lines: [{ quantity: '2', cost: 1 }],
};

describe.each([
  ['ES2023', ts.ScriptTarget.ES2023],
  ['ES2021, which has no class fields', ts.ScriptTarget.ES2021],
])('DTOs with no decorators, compiled for %s', (_, target) => {
  let load: (file: string) => Promise<any>;
  let dtos: any;
  beforeAll(async () => {
    const folder = compileWithPlugin('test/plugin/shop', { compilerOptions: { target } });
    load = (file) => import(`${folder}/${file}.js`);
    dtos = await load('order.dto');
  });

  it('convert and filter at every depth, through files that import only types of each other', () => {
    expect(mapper.toPlain(order, dtos.OrderDto)).toEqual({
      createdAt: '1970-01-01T00:00:00.000Z',
      id: 7,
      paid: true,
      status: 'shipped',
      customer: { id: 1, name: 'Ada', orders: [{ id: 8 }] },
      lines: [{ quantity: 2 }],
    });
  });

  it('have a target for each kind of type', () => {
    const row = {
      code: 12,
      views: 5,
      priority: 'high',
      size: 'm',
      stars: '2',
      grid: [['1', null]],
      labels: [1, 1],
      stock: { pen: '4' },
      days: { start: '2024-01-02' },
      box: { width: '3', cost: 1, lid: { open: 0, cost: 1 } },
      address: { city: 'Oslo', zip: '150', cost: 1 },
      owner: { id: 1, name: 'Ada', passwordHash: 'hash' },
      badge: { label: 'new', earned: 1, cost: 1 },
      page: { items: [{ quantity: '1', cost: 1 }], total: '1', cost: 1 },
    };
    expect(mapper.map(row, dtos.KindsDto)).toEqual({
      code: '12',
      views: 5n,
      priority: 1,
      size: 'M',
      stars: 2,
      grid: [[1, null]],
      labels: new Set(['1']),
      stock: new Map([['pen', 4]]),
      days: { start: new Date('2024-01-02') },
      box: { width: 3, lid: { open: false } },
      address: { city: 'Oslo', zip: 150 },
      owner: { id: 1, name: 'Ada' },
      badge: { label: 'new', earned: true },
      page: { items: [{ quantity: 1 }], total: 1 },
      format: expect.any(Function),
    });
    const names = recordedFields(dtos.KindsDto).map(({ name }) => name);
    expect(names).toEqual(Object.keys(row));
  });

  it('refuse a value outside a union of literals', () => {
    const issues = issuesOf(() => mapper.map({ size: 'XL', stars: 4 }, dtos.KindsDto));
    expect(issues).toEqual(['size invalid_value', 'stars invalid_value']);
  });

  it('keep an empty string that is one of the literals', () => {
    expect(mapper.toPlain({ size: '' }, dtos.KindsDto)).toEqual({ size: '' });
  });

  it('choose a member of a tagged union, and follow a type that holds itself', () => {
    const legs = [
      { kind: 'car', wheels: '4', line: 'no' },
      { kind: 'tram', wheels: 8, line: 12 },
    ];
    const tree = { label: 1, branches: [{ label: 2, cost: 1, branches: [] }] };
    expect(mapper.toPlain({ legs, tree }, dtos.TripDto)).toEqual({
      legs: [
        { kind: 'car', wheels: 4 },
        { kind: 'tram', line: '12' },
      ],
      tree: { label: '1', branches: [{ label: '2', branches: [] }] },
    });
  });

  it('share one named class for an interface', () => {
    const classOf = (Dto: any) => (mapper.map({ address: {} }, Dto) as any).address.constructor;
    expect(classOf(dtos.TripDto)).toBe(classOf(dtos.KindsDto));
    expect(classOf(dtos.TripDto).name).toBe('Address');
  });

  it('fill in the type parameter of a base class', () => {
    expect(mapper.toPlain({ items: order.lines, total: 1 }, dtos.LinePageDto)).toEqual({
      items: [{ quantity: 2 }],
      total: 1,
    });
  });

  it.each(['DecoratedDto'])('give way to a decorator in %s', (name) => {
    const row = { day: '2024-01-02T00:00:00Z', amount: '5' };
    expect(mapper.toPlain(row, dtos[name])).toEqual({
      day: '2024-01-02',
      amount: 5,
      isLarge: true,
    });
  });

  it('keep their types through mapped types, wherever those are written', async () => {
    const { PaidOnly, targets, NoDto } = await load('elsewhere');
    expect(mapper.toPlain(order, dtos.OrderSummaryDto)).toEqual({
      id: 7,
      paid: true,
      lines: [{ quantity: 2 }],
    });
    expect(mapper.toPlain(order, PaidOnly)).toEqual({ paid: true });
    expect(mapper.toPlain(order, targets[0])).toEqual({ status: 'shipped' });
    expect(recordedFields(NoDto)).toEqual([]);
  });

  it('say what is optional and what is nullable', () => {
    const having = (Dto: any, flag: 'optional' | 'nullable') =>
      recordedFields(Dto).flatMap((field) => (field[flag] ? field.name : []));
    expect(having(dtos.OrderDto, 'optional')).toEqual(['note']);
    expect(having(dtos.OrderDto, 'nullable')).toEqual(['createdAt', 'paid']);
    expect(having(dtos.OrderChangesDto, 'optional').sort()).toEqual(
      'createdAt lines note paid status'.split(' '),
    );
    expect(['grid', 'labels'].map((name) => nullItemsByDepth(dtos.KindsDto, name))).toEqual([
      [false, true],
      [false],
    ]);
  });

  it('never send a field whose type allows no value', async () => {
    const { NoSecretsDto } = await load('unsupported.dto');
    expect(mapper.toPlain({ id: 1, pin: '1', token: '2' }, NoSecretsDto)).toEqual({ id: 1 });
  });

  it('may name their own subclass', async () => {
    const { CatDto } = await load('cat.dto');
    const cat = { name: 'Tom', lives: 9, friend: { name: 'Kit', lives: '7', cost: 1 } };
    expect(mapper.toPlain(cat, CatDto)).toEqual({ ...cat, friend: { name: 'Kit', lives: 7 } });
  });

  it.each([
    ['anything', '`any` says nothing'],
    ['settings', '`unknown` says nothing'],
    ['empty', '`object` says nothing'],

    ['events', '`Subject<string>` is a class from another package'],
    ['account', '`Account` is not in a DTO file'],
    ['rows', '`AccountRow` is not declared in a DTO file'],
    ['most', 'is not declared in a DTO file'],
    ['part', 'would lose their decorators'],
  ])('name the type of `%s`, and send no object in it', async (name, words) => {
    const { UnsupportedDto } = await load('unsupported.dto');
    await load('rows');
    const { unknownType } = recordedFields(UnsupportedDto).find((field) => field.name === name)!;
    expect(unknownType?.message).toContain(words);
    expect(unknownType?.message).toMatch(/test\/plugin\/shop\/unsupported\.dto\.ts:\d+/);
    const issues = issuesOf(() =>
      mapper.toPlain({ [name]: { passwordHash: 'x' } }, UnsupportedDto),
    );
    expect(issues).toEqual([`${name} no_target`]);
  });

  it('have targets for tuples, unions with no tag and branded keys', async () => {
    const { MixedDto } = await load('unsupported.dto');
    const scalars = { pair: ['a', 1], moment: 'soon', size: 'auto', owner: 7 };
    expect(mapper.toPlain(scalars, MixedDto)).toEqual(scalars);
    const row = {
      spot: ['1', 2],
      moment: new Date(0),
      size: 3,
      owner: { name: 'Ada', pin: 1 },
      either: { b: 'x', pin: 1 },
      byCode: { pen: { count: 1, pin: 1 } },
    };
    expect(mapper.toPlain(row, MixedDto)).toEqual({
      spot: [1, 2],
      moment: '1970-01-01T00:00:00.000Z',
      size: 3,
      owner: { name: 'Ada' },
      either: { b: 'x' },
      byCode: { pen: { count: 1 } },
    });
    expect(issuesOf(() => mapper.toPlain({ either: { pin: 1 } }, MixedDto))).toHaveLength(1);
  });

  it('still send a scalar that a union of scalars does not list', async () => {
    const { MixedDto } = await load('unsupported.dto');
    const row = { moment: 5, size: 'wide', pair: [true, 1] };
    expect(mapper.toPlain(row, MixedDto)).toEqual(row);
  });

  it('take `object` and a type of any JSON as `any`, unless a DTO stands beside it', async () => {
    const { MixedDto } = await load('unsupported.dto');
    const row = { json: { deep: [{ a: 1 }] }, meta: { a: 1 }, settings: { a: { b: 1 }, c: true } };
    expect(issuesOf(() => mapper.toPlain(row, MixedDto))).toHaveLength(3);
    const adopting = mapperWith(undefined, {
      classTransformer: {},
      ignoreWarnings: ['unsupported_type'],
    });
    expect(adopting.toPlain(row, MixedDto)).toEqual(row);
    const loose = { name: 'Ada', pin: 1 };
    expect(issuesOf(() => adopting.toPlain({ loose }, MixedDto))).toEqual(['loose no_target']);
  });

  it('cut off a type that expands without end', async () => {
    const { EndlessDto } = await load('unsupported.dto');
    const nested = (depth: number): object => (depth === 0 ? {} : { next: nested(depth - 1) });
    expect(mapper.toPlain({ start: nested(10) }, EndlessDto)).toEqual({ start: nested(10) });
    const issues = issuesOf(() => mapper.toPlain({ start: nested(20) }, EndlessDto));
    expect(issues).toEqual([expect.stringMatching(/^start(\.next)+ no_target$/)]);
  });
});
