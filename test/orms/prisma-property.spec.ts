import fc from 'fast-check';
import { type CollectionStrategy, Json, MapField, MapFrom, MappingError } from 'nestjs-mapto/core';
import { toPrismaUpdate } from 'nestjs-mapto/prisma';
import { mapperWith } from '../support/mapping.js';
import { EVERYTHING, openShop, type Row, type Shop } from './prisma/shop.js';

let shop: Shop;
beforeAll(async () => (shop = await openShop('property')));
afterAll(() => shop.prisma.$disconnect());

const mapper = mapperWith();

function dtoFor(collection: (key: string) => CollectionStrategy) {
  class NamedDto {
    @MapField() id?: number;
    @MapField() name?: string;
  }
  class LineDto {
    @MapField() id?: number;
    @MapField() sku?: string;
    @MapField() price?: string;
    @MapField(() => Json) options?: unknown;
    @MapField(() => [NamedDto], { collection: collection('id') }) parts?: NamedDto[];
  }
  class ShippingDto {
    @MapField() city?: string;
    @MapField() street?: string;
  }
  class BoxDto {
    @MapField() no?: number;
    @MapField() label?: string;
  }
  class AssignmentDto {
    @MapField() tenant?: number;
    @MapField() code?: string;
    @MapField() role?: string;
  }
  class OrderDto {
    @MapField() status?: string;
    @MapField() total?: string;
    @MapField() note?: string;
    @MapField(() => Json) meta?: unknown;
    @MapField(() => NamedDto) customer?: NamedDto;
    @MapFrom('coupon.id') coupon_id?: number;
    @MapField(() => ShippingDto) shipping?: ShippingDto;
    @MapField(() => [LineDto], { collection: collection('id') }) lines?: LineDto[];
    @MapField(() => [BoxDto], { collection: collection('no') }) boxes?: BoxDto[];
    @MapField(() => [AssignmentDto], { collection: collection('code') }) staff?: AssignmentDto[];
    @MapFrom('tags.id') @MapField(() => [Number]) tagIds?: number[];
    @MapFrom('tickets.id') @MapField(() => [Number]) ticketIds?: number[];
  }
  return OrderDto;
}

const DTOS = {
  replace: dtoFor(() => 'replace'),
  append: dtoFor(() => 'append'),
  keyed: dtoFor((key) => ({ key })),
  'keyed, removing': dtoFor((key) => ({ key, removeOrphans: true })),
  'keyed, refusing': dtoFor((key) => (key === 'id' ? { key, unknown: 'refuse' } : { key })),
};

const text = fc.constantFrom('p', 'q', 'r');
const decimal = fc.constantFrom('0.1', '12.5', '-3');
const json = fc.constantFrom<unknown>(null, { set: 1 }, [1, { a: null }], 'text', { gift: false });
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 4 });
const some = (model: Record<string, fc.Arbitrary<unknown>>, ...requiredKeys: string[]) =>
  fc.record(model, { requiredKeys, noNullPrototype: true });
const listOf = (item: fc.Arbitrary<Row>, key: string) =>
  fc.uniqueArray(item, { maxLength: 3, comparator: (a, b) => key in a && a[key] === b[key] });
/** Mostly order 1's own keys, and now and then order 2's. */
const keyAmong = (own: number[], foreign: number) =>
  fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...own) }, fc.constant(foreign));

const newPart = some({ name: text }, 'name');
const part = fc.oneof(newPart, some({ id: keyAmong([1, 2], 3), name: text }, 'id'));
const lineFields = { sku: text, price: decimal, options: json };
const line = fc.oneof(
  some({ ...lineFields, parts: listOf(newPart, 'id') }, 'sku'),
  some({ ...lineFields, id: fc.constant(1), parts: listOf(part, 'id') }, 'id'),
  some({ ...lineFields, id: keyAmong([2], 3) }, 'id'),
);
const fields: Record<string, fc.Arbitrary<unknown>> = {
  status: fc.constantFrom('open', 'paid', 'sent'),
  total: decimal,
  note: orNull(text),
  meta: json,
  customer: orNull(
    fc.oneof(
      some({ id: fc.constantFrom(1, 2) }, 'id'),
      some({ id: fc.constant(1), name: text }, 'name'),
    ),
  ),
  coupon_id: orNull(keyAmong([1, 3], 2)),
  shipping: orNull(some({ city: text, street: orNull(text) })),
  lines: listOf(line, 'id'),
  boxes: listOf(some({ no: fc.constantFrom(1, 2, 3), label: text }, 'no', 'label'), 'no'),
  staff: listOf(
    some({ tenant: fc.constant(1), code: fc.constantFrom('x', 'y'), role: text }, 'tenant', 'code'),
    'code',
  ),
  tagIds: fc.shuffledSubarray([1, 2, 3]),
  ticketIds: fc.uniqueArray(keyAmong([1, 3], 2), { maxLength: 2 }),
};
const bodies = fc
  .shuffledSubarray(Object.keys(fields), { minLength: 1, maxLength: 4 })
  .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, fields[name]]))));

const KEYS: Record<string, string[]> = { boxes: ['no'], staff: ['tenant', 'code'] };
const isRelation = (name: string): boolean => name in EVERYTHING || name === 'parts';
const keyOf = (relation: string, row: Row): string | undefined => {
  const parts = (KEYS[relation] ?? ['id']).map((name) => row[name]);
  return parts.includes(undefined) ? undefined : parts.join();
};

/** `made` is what `mapInto` gave. What it says nothing of must be as it was `before`. */
function expectStored(stored: Row, made: Row, before: Row | undefined): void {
  for (const [name, actual] of Object.entries(stored)) {
    const wanted = made[name] === undefined ? before?.[name] : made[name];
    // A foreign key follows a relation whose new row had no key yet.
    if (wanted === undefined || (name === 'customerId' && made.customer?.id === undefined))
      continue;
    if (!isRelation(name)) {
      const isDecimal = name === 'total' || name === 'price';
      expect([name, isDecimal ? String(actual) : actual]).toEqual([
        name,
        isDecimal ? String(wanted) : wanted,
      ]);
    } else if (Array.isArray(actual)) expectList(name, actual, wanted, before?.[name] ?? []);
    else if (wanted === null) expect([name, actual]).toEqual([name, null]);
    else
      expectStored(actual, wanted, before?.[name]?.id === actual.id ? before?.[name] : undefined);
  }
}

function expectList(name: string, stored: Row[], made: Row[], before: Row[]): void {
  const find = (rows: Row[], key: unknown) => rows.find((row) => keyOf(name, row) === key);
  // An appended item with a stored key is that row once more, and a save writes both in order.
  const keyed = new Map<string, Row>();
  for (const item of made) {
    const key = keyOf(name, item);
    const given = Object.entries(item).filter(([, value]) => value !== undefined);
    if (key !== undefined) keyed.set(key, { ...keyed.get(key), ...Object.fromEntries(given) });
  }
  const added = made.filter((item) => keyOf(name, item) === undefined);
  const created = stored.filter((row) => !keyed.has(keyOf(name, row) as string));
  expect([name, stored.length, created.length]).toEqual([
    name,
    keyed.size + added.length,
    added.length,
  ]);
  for (const [key, item] of keyed) expectStored(find(stored, key) as Row, item, find(before, key));
  for (const [index, item] of added.entries()) expectStored(created[index], item, undefined);
}

/** Under `append`, a line that is sent again keeps its parts, where `mapInto` has two lines. */
const appendsToParts = (body: Row): boolean =>
  body.lines?.some((item: Row) => item.id && item.parts);

it('stores what mapInto makes of the loaded row, and changes no row of another parent', async () => {
  const { prisma, models, load, reset } = shop;
  const outcomes = { stored: 0, storedUnloaded: 0, notLoaded: 0, refused: 0, refusedByDatabase: 0 };
  const [before, other] = [await load(1), await load(2)];
  const loaded = fc.oneof(
    fc.constant(Object.keys(before)),
    fc.subarray(Object.keys(before)),
    fc.constant(undefined),
  );
  const strategies = fc.constantFrom(...(Object.keys(DTOS) as (keyof typeof DTOS)[]));

  const property = fc.asyncProperty(strategies, bodies, loaded, async (strategy, body, names) => {
    fc.pre(!(strategy === 'append' && appendsToParts(body)));
    const from = DTOS[strategy];
    const existing = names && Object.fromEntries(names.map((name) => [name, before[name]]));
    const isWhole = names?.length === Object.keys(before).length;
    const namesForeignRow = /"id":3|"coupon_id":2|"ticketIds":[^\]]*2/.test(JSON.stringify(body));
    let data: unknown;
    try {
      data = toPrismaUpdate(mapper, body, models.Order, { from, existing });
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      const isNotLoaded = error.issues.some(({ code }) => code === 'not_loaded');
      expect(isNotLoaded ? !isWhole : namesForeignRow).toBe(true);
      outcomes[isNotLoaded ? 'notLoaded' : 'refused']++;
      return;
    }
    await reset();
    const made = await load(1);
    const stored = await prisma.order
      .update({ where: { id: 1 }, data, include: EVERYTHING })
      .catch(() => undefined);
    expect(await load(2)).toEqual(other);
    expect(stored === undefined).toBe(namesForeignRow);
    if (stored === undefined) {
      expect(await load(1)).toEqual(before);
      outcomes.refusedByDatabase++;
      return;
    }
    expectStored(stored, mapper.mapInto(body, made, { from, to: models.Order }), before);
    outcomes[isWhole ? 'stored' : 'storedUnloaded']++;
  });
  await fc.assert(property, {
    seed: 2024,
    numRuns: 300,
  });

  expect(outcomes.stored).toBeGreaterThan(60);
  expect(outcomes.storedUnloaded).toBeGreaterThan(60);
  for (const count of Object.values(outcomes)) expect(count).toBeGreaterThan(0);
});
