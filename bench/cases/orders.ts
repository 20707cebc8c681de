import { plainToInstance } from 'class-transformer';
import fastJson from 'fast-json-stringify';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { type Line, makeOrders, Order, orderByHand, OrderDto } from '../fixtures/orders.js';
import { automapperForOrders, ExposedOrder, zodOrders } from '../fixtures/rivals.js';
import { allocatedBy, asFastAs, compare, type Result, timesHand } from '../measure.js';

const orders = makeOrders(100);
const mapper = createMapper();
const hand = (): unknown => orders.map(orderByHand);
const mapto = (): unknown => mapper.map(orders, [OrderDto]);

export async function instances(): Promise<Result[]> {
  const rival = automapperForOrders();
  const time = await compare({
    hand,
    mapto,
    automapper: () => rival.mapper.mapArray(orders, Order, rival.Dto),
    transformer: () => plainToInstance(ExposedOrder, orders),
    zod: () => zodOrders.parse(orders),
  });
  const work = '100 nested orders to instances';
  return [
    timesHand(work, time.mapto / time.hand, 1.1),
    asFastAs(work, '@automapper', time.automapper / time.mapto, 15),
    asFastAs(work, 'class-transformer', time.transformer / time.mapto, 150),
    asFastAs(work, 'zod', time.zod / time.mapto),
    timesHand(
      'memory allocated for the orders',
      allocatedBy(mapto, 500) / allocatedBy(hand, 500),
      1.2,
    ),
  ];
}

export async function json(): Promise<Result[]> {
  const time = await compare({
    hand: () => JSON.stringify(hand()),
    mapto: () => JSON.stringify(mapper.toPlain(orders, [OrderDto])),
  });
  return [timesHand('the orders through toPlain and JSON.stringify', time.mapto / time.hand, 0.85)];
}

const object = (properties: Record<string, object>): object => ({ type: 'object', properties });
const [TEXT, INTEGER] = [{ type: 'string' }, { type: 'integer' }];

/** It cannot rename a field, so its source is given the key `reference` too. */
const stringifyOrders = fastJson({
  type: 'array',
  items: object({
    id: INTEGER,
    reference: TEXT,
    status: TEXT,
    paid: { type: 'boolean' },
    createdAt: { type: 'string', format: 'date-time' },
    customer: object({
      id: INTEGER,
      name: TEXT,
      email: TEXT,
      address: object({ street: TEXT, city: TEXT, zip: TEXT }),
    }),
    lines: {
      type: 'array',
      items: object({ id: INTEGER, sku: TEXT, quantity: INTEGER, price: { type: 'number' } }),
    },
  }),
});

export async function toJson(): Promise<Result[]> {
  const source = makeOrders(100).map((order) => Object.assign(order, { reference: order.ref }));
  const writer = createMapper();
  const contenders = {
    rival: () => Buffer.from(stringifyOrders(source)),
    plain: () => Buffer.from(JSON.stringify(writer.toPlain(source, [OrderDto]))),
    mapto: () => Buffer.from(writer.toJson(source, [OrderDto])),
  };
  const time = await compare(contenders);
  const work = 'the orders through toJson, to a Buffer';
  return [
    {
      work,
      ratio: time.mapto / time.rival,
      unit: '× fast-json-stringify',
      goal: ['at most', 0.75],
    },
    { work, ratio: time.mapto / time.plain, unit: '× toPlain and JSON.stringify' },
  ];
}

export async function awaiting(): Promise<Result[]> {
  const time = await compare({
    map: async () => mapto(),
    mapAsync: async () => mapper.mapAsync(orders, [OrderDto]),
  });
  return [
    {
      work: 'mapAsync with nothing async',
      ratio: time.mapAsync / time.map,
      unit: '× map',
      goal: ['at most', 1.3],
    },
  ];
}

class StaffLineDto {
  @MapField() sku: string;
  @MapField() price: number;
  @MapField({ groups: ['staff'] }) cost?: number;
}
class StaffOrderDto {
  @MapField() id: number;
  @MapField() status: string;
  @MapField({ groups: ['admin'] }) paid?: boolean;
  @MapField({ groups: ['staff'] }) margin?: number;
  @MapField(() => [StaffLineDto]) lines: StaffLineDto[];
}

function staffLineByHand(line: Line, groups: string[]): StaffLineDto {
  const dto = new StaffLineDto();
  dto.sku = line.sku;
  dto.price = line.price;
  if (groups.includes('staff')) dto.cost = line.cost;
  return dto;
}

function staffOrderByHand(order: Order, groups: string[]): StaffOrderDto {
  const dto = new StaffOrderDto();
  dto.id = order.id;
  dto.status = order.status;
  if (groups.includes('admin')) dto.paid = order.paid;
  if (groups.includes('staff')) dto.margin = order.margin;
  dto.lines = order.lines.map((line) => staffLineByHand(line, groups));
  return dto;
}

export async function withGroups(): Promise<Result[]> {
  const groups = ['user', 'staff'];
  const time = await compare({
    hand: () => orders.map((order) => staffOrderByHand(order, groups)),
    mapto: () => mapper.map(orders, [StaffOrderDto], { groups }),
  });
  return [timesHand('the orders with groups', time.mapto / time.hand, 1.5)];
}
