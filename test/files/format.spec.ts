import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Controller, Get } from '@nestjs/common';
import {
  createMapper,
  Json,
  MapperModule,
  type MapperProfile,
  MapTo,
  recordOf,
} from 'nestjs-mapto';
import { profileFromFile } from 'nestjs-mapto/files';
import { parse } from 'yaml';
import { startApp } from '../support/apps.js';
import { issuesOf, make } from '../support/mapping.js';
import {
  centsProfile,
  Customer,
  LineDto,
  mapperFrom,
  Order,
  OrderDto,
  RushOrder,
  RushOrderDto,
  save,
  TYPES,
  VERSION_1,
} from './support.js';

const customer = make(Customer, { first: 'Ada', last: 'Byron' });
const order = make(Order, {
  id: '7',
  ref: ' A-7 ',
  cents: 1250,
  customer,
  placed: '03.04.2024',
  due: '04/05/2024 12:00',
  margin: 3,
  lines: [{ sku: ' p ', name: 'Pen' }],
  tags: ['a', 'a'],
  stock: { p: '2' },
  labels: { size: 4 },
  status: 'OPEN',
  raw: {},
  gift: { sku: null },
  note: ' hi ',
  internal: 'x',
  passwordHash: 'y',
});
const frozen = readFileSync(VERSION_1, 'utf8').replaceAll('\r\n', '\n');

describe('format version 1', () => {
  it('has a fixture that never changes', () => {
    expect(createHash('sha256').update(frozen).digest('hex')).toBe(
      '6439405656b23ea56f03dade451264fc9d6e919833f6825fb131c8a6ac57fb88',
    );
  });

  describe.each([
    ['a URL', () => VERSION_1],
    ['a URL as text', () => VERSION_1.href],
    ['a path', () => fileURLToPath(VERSION_1)],
    ['JSON', () => save(JSON.stringify(parse(frozen), null, '\t'), 'maps.json')],
  ])('from %s', (_, path) => {
    it('applies every rule and option', () => {
      const dto = mapperFrom(path()).map(order, OrderDto);
      expect(dto).toEqual({
        id: 7,
        reference: 'A-7',
        total: 12.5,
        buyer: 'Ada Byron',
        placed: new Date('2024-04-03T00:00:00Z'),
        due: new Date('2024-04-05T10:00:00Z'),
        currency: 'EUR',
        lines: [{ sku: ' p ' }],
        tags: new Set(['a']),
        stock: new Map([['p', 2]]),
        labels: { size: '4' },
        status: 'open',
        raw: {},
        gift: null,
        note: ' hi ',
      });
      expect(dto.raw).toBe(order.raw);
    });
  });

  it('applies groups, required, subtypes and dictionaries', () => {
    const mapper = mapperFrom(VERSION_1);
    expect(mapper.map(order, OrderDto, { groups: ['staff'] }).margin).toBe(3);
    expect(issuesOf(() => mapper.map(new Order(), OrderDto))).toEqual(['id required']);
    const rush = mapper.map(make(RushOrder, { ...order, hours: 2 }), OrderDto);
    expect(rush).toBeInstanceOf(RushOrderDto);
    expect(rush).toMatchObject({ hours: 2, reference: 'A-7' });
    expect(mapper.map(customer, recordOf(String))).toEqual({ first: 'Ada', surname: 'Byron' });
  });

  it('applies the options for updates and for the way back', () => {
    const mapper = mapperFrom(VERSION_1);
    const kept = make(LineDto, { sku: 'p' });
    const dto = make(OrderDto, {
      note: 'old',
      tags: new Set(['z']),
      lines: [make(LineDto, { sku: 'q' }), kept],
    });
    mapper.mapInto(make(Order, { note: null, tags: ['a'], lines: [{ sku: 'p' }] }), dto);
    expect(dto).toMatchObject({ note: 'old', tags: new Set(['z', 'a']), lines: [kept] });
    expect(dto.lines[0]).toBe(kept);
    expect(mapper.map(make(OrderDto, { id: 1, reference: 'R', note: 'n' }), Order)).toEqual({
      id: 1,
      ref: 'R',
    });
  });
});

describe('a file', () => {
  it('applies together with a code profile, and keeps its settings to its own mappings', async () => {
    const code: MapperProfile = {
      configure: (maps) =>
        void maps.from(Customer).to(LineDto).field('sku', 'last').field('name', 'first'),
    };
    const file = save(
      'settings: { trimStrings: true }\nmappings:\n  - { from: Order, to: LineDto, fields: { sku: ref, name: { from: cents, convert: cents } } }',
    );
    @Controller()
    class LinesController {
      @Get()
      @MapTo([LineDto])
      list() {
        return [order, make(Customer, { first: ' Ada ', last: 'B' })];
      }
    }
    const profiles = [profileFromFile(file, { types: TYPES }), code, centsProfile];
    const { app, http } = await startApp({
      imports: [MapperModule.forRoot({ profiles })],
      controllers: [LinesController],
    });
    const { body } = await http.get('/');
    await app.close();
    expect(body).toEqual([
      { sku: 'A-7', name: 12.5 },
      { sku: 'B', name: ' Ada ' },
    ]);
  });

  it('can be registered while running, and with several mappers', () => {
    const profile = profileFromFile(
      save('mappings: [{ from: Map, to: LineDto, fields: { sku: code } }]'),
      { types: TYPES },
    );
    for (const mapper of [createMapper(), createMapper({ unmapped: 'error' })]) {
      mapper.register(profile);
      expect(mapper.map(new Map([['code', 'p']]), LineDto)).toEqual({ sku: 'p' });
    }
  });

  it('shares rules through anchors and merge keys', () => {
    const mapper = mapperFrom(
      save(`mappings:
  - { from: Order, to: LineDto, fields: &line { sku: ref, name: note } }
  - { to: LineDto, fields: { name: title, <<: *line } }`),
    );
    expect(mapper.map({ ref: 'r', note: 'n', title: 't' }, LineDto)).toEqual({
      sku: 'r',
      name: 't',
    });
  });

  it('keeps a default as data: a long integer exact, code as text, __proto__ as a key', () => {
    const mapper = mapperFrom(
      save(`mappings:
  - to: OrderDto
    fields:
      reference: { type: String, default: 9007199254740993 }
      buyer: { default: '\${process.exit(1)}' }
      raw: { type: Free, default: { __proto__: { admin: true }, list: [1] } }`),
      { ...TYPES, Free: Json },
    );
    const dto = mapper.map({}, OrderDto);
    expect(dto).toMatchObject({
      reference: '9007199254740993',
      buyer: '${process.exit(1)}',
      raw: { list: [1] },
    });
    expect('admin' in dto.raw).toBe(false);
    expect(mapper.map({}, OrderDto).raw).not.toBe(dto.raw);
  });
});
