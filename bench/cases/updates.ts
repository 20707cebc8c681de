import assert from 'node:assert/strict';
import { createMapper, diff, join, MapField } from 'nestjs-mapto/core';
import { compare, type Result, timeEach, timesHand, type Work } from '../measure.js';

const mapper = createMapper();

class Address {
  @MapField() street = '';
  @MapField() city = '';
  @MapField() zip = '';
}
class Account {
  @MapField() id = 0;
  @MapField() name = '';
  @MapField() email = '';
  @MapField() age = 0;
  @MapField() active = false;
  @MapField() address: Address = new Address();
}
type Patch = Partial<Omit<Account, 'address'>> & { address?: Partial<Address> };

function assignByHand(patch: Patch, account: Account): Account {
  if (patch.id !== undefined) account.id = patch.id;
  if (patch.name !== undefined) account.name = patch.name;
  if (patch.email !== undefined) account.email = patch.email;
  if (patch.age !== undefined) account.age = patch.age;
  if (patch.active !== undefined) account.active = patch.active;
  const { address } = patch;
  if (address === undefined) return account;
  if (address.street !== undefined) account.address.street = address.street;
  if (address.city !== undefined) account.address.city = address.city;
  if (address.zip !== undefined) account.address.zip = address.zip;
  return account;
}

export async function inPlace(): Promise<Result[]> {
  const patches = Array.from({ length: 101 }, (_, id): Patch => ({
    id,
    name: `N${id}`,
    email: `e${id}@example.com`,
    age: id,
    active: id % 2 === 0,
    address: { street: `${id} High St`, city: `C${id}`, zip: `Z${id}` },
  }));
  // Each pass shifts the patches by one, so that every write changes a value.
  const updating = (update: (patch: Patch, account: Account) => Account): Work => {
    const accounts = Array.from({ length: 100 }, () => new Account());
    let pass = 0;
    return () => {
      pass++;
      for (let index = 0; index < accounts.length; index++)
        update(patches[(index + pass) % patches.length], accounts[index]);
      return accounts;
    };
  };
  const time = await compare({
    hand: updating(assignByHand),
    mapto: updating((patch, account) => mapper.mapInto(patch, account)),
  });
  return [timesHand('mapInto, one object with a nested one a call', time.mapto / time.hand, 3)];
}

class Item {
  @MapField() id: number;
  @MapField() quantity: number;
}
class Basket {
  @MapField(() => [Item], { collection: { key: 'id' } }) items: Item[];
}

function matchByHand(patch: Basket, basket: Basket): Basket {
  const byId = new Map(basket.items.map((item) => [item.id, item]));
  for (const { id, quantity } of patch.items) {
    const item = byId.get(id);
    if (item === undefined) basket.items.push(Object.assign(new Item(), { id, quantity }));
    else if (quantity !== undefined) item.quantity = quantity;
  }
  return basket;
}

class Part {
  @MapField() sku: string;
  @MapField() quantity: number;
}
class Kit {
  @MapField(() => [Part], { collection: { key: 'sku' } }) parts: Part[];
}

function matchPartsByHand(patch: Kit, kit: Kit): Kit {
  const bySku = new Map(kit.parts.map((part) => [part.sku, part]));
  for (const { sku, quantity } of patch.parts) {
    const part = bySku.get(sku);
    if (part === undefined) kit.parts.push(Object.assign(new Part(), { sku, quantity }));
    else if (quantity !== undefined) part.quantity = quantity;
  }
  return kit;
}

const parts = (count: number, quantity: number): Part[] =>
  Array.from({ length: count }, (_, id) =>
    Object.assign(new Part(), { sku: `SKU-${id}`, quantity }),
  );

/** The patch is parsed from JSON, and lists the items in another order than the owner does. */
async function keyed<Owner extends object>(
  work: string,
  make: (quantity: number) => Owner,
  byHand: (patch: Owner, owner: Owner) => Owner,
): Promise<Result> {
  const patches = [2, 3].map(
    (quantity) =>
      JSON.parse(JSON.stringify(make(quantity)), (_, value: unknown) =>
        Array.isArray(value) ? value.toReversed() : value,
      ) as Owner,
  );
  const updating = (update: (patch: Owner, owner: Owner) => Owner): Work => {
    const owners = Array.from({ length: 100 }, () => make(1));
    let pass = 0;
    return () => {
      const patch = patches[pass++ % 2];
      return owners.map((owner) => update(patch, owner));
    };
  };
  const time = await compare({
    hand: updating(byHand),
    mapto: updating((patch, owner) => mapper.mapInto(patch, owner)),
  });
  return timesHand(work, time.mapto / time.hand, 3);
}

export async function staged(): Promise<Result[]> {
  const results: Result[] = [];
  for (const count of [5, 100]) {
    const basket = (quantity: number): Basket =>
      Object.assign(new Basket(), { items: items(count, quantity) });
    const kit = (quantity: number): Kit =>
      Object.assign(new Kit(), { parts: parts(count, quantity) });
    results.push(await keyed(`mapInto, ${count} items matched by a number`, basket, matchByHand));
    results.push(await keyed(`mapInto, ${count} items matched by a string`, kit, matchPartsByHand));
  }
  return results;
}

const items = (count: number, quantity: number): Item[] =>
  Array.from({ length: count }, (_, id) => Object.assign(new Item(), { id, quantity }));

/** Each gives work whose result has as many entries as its input. */
const SCALING: Record<string, (count: number) => () => unknown[]> = {
  'matching by key'(count) {
    const [basket, patch] = [
      Object.assign(new Basket(), { items: items(count, 1) }),
      {
        items: items(count, 2)
          .map(({ id, quantity }) => ({ id, quantity }))
          .reverse(),
      },
    ];
    return () => mapper.mapInto(patch, basket).items;
  },
  diff(count) {
    const [before, after] = [items(count, 1), items(count, 2)];
    return () => diff(before, after);
  },
  join(count) {
    const [left, right] = [items(count, 1), items(count, 2).reverse()];
    return () => join(left, right, { on: 'id' });
  },
};

export async function scaling(): Promise<Result[]> {
  const results: Result[] = [];
  for (const [name, prepare] of Object.entries(SCALING)) {
    const work = { small: prepare(1_000), large: prepare(10_000) };
    assert.deepEqual([work.small().length, work.large().length], [1_000, 10_000]);
    const time = await timeEach(work);
    results.push({
      work: `${name}, 10,000 items`,
      ratio: time.large / time.small,
      unit: '× the time for 1,000',
      goal: ['at most', 15],
    });
  }
  return results;
}
