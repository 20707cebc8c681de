import { MapField } from 'nestjs-mapto/core';

export class Line {
  sku = '';
  quantity = 0;
  supplier = 'in-house';
}

export class Order {
  id = '0';
  ref: string | null = null;
  legacyRef: string | null = null;
  placedAt = new Date(0);
  cents = 0;
  customer: { name: string; passwordHash: string; firstOrder?: Order } | null = null;
  @MapField(() => [Line]) lines: Line[] = [];
  note = 'SECRET';
}

export function storedOrder(): Order {
  const firstOrder = Object.assign(new Order(), { id: '1', ref: 'A-1', cents: 100 });
  return Object.assign(new Order(), {
    id: '7',
    legacyRef: 'OLD-7',
    placedAt: new Date('2024-03-04T05:06:07Z'),
    cents: 1250,
    customer: { name: 'Ada', passwordHash: 'SECRET', firstOrder },
    lines: [Object.assign(new Line(), { sku: 'tea', quantity: 2 })],
  });
}
