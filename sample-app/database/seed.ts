import type { EntityManager } from 'typeorm';
import { Customer } from '../customers/customer.entity.js';
import { Order, OrderStatus } from '../orders/order.entity.js';
import { Product } from '../products/product.entity.js';
import { Review } from '../products/review.entity.js';

export async function seed(manager: EntityManager): Promise<void> {
  const [first, second] = await manager.save(Customer, [
    {
      firstName: 'First',
      lastName: 'Customer',
      email: 'first@example.com',
      passwordHash: 'never-sent-1',
      address: { street: '1 Example Street', city: 'Dublin' },
    },
    {
      firstName: 'Second',
      lastName: 'Customer',
      email: 'second@example.com',
      passwordHash: 'never-sent-2',
      address: { street: '2 Example Street', city: 'Lisbon' },
    },
  ]);
  const [kettle, mug, tea] = await manager.save(Product, [
    { sku: 'KET-1', title: 'Kettle', priceCents: 3900, costCents: 2100 },
    { sku: 'MUG-1', title: 'Mug', priceCents: 850, costCents: 300 },
    { sku: 'TEA-1', title: 'Green tea', priceCents: 475, costCents: 150 },
  ]);
  await manager.save(Review, [
    { productId: kettle.id, stars: 5 },
    { productId: kettle.id, stars: 4 },
    { productId: mug.id, stars: 3 },
  ]);

  const line = (product: Product, quantity: number) => ({
    product,
    quantity,
    unitPriceCents: product.priceCents,
  });
  await manager.save(Order, [
    {
      ref: 'SO-1001',
      status: OrderStatus.Open,
      placedAt: new Date('2026-03-02T09:30:00Z'),
      deliverOn: '2026-03-06',
      note: 'Leave at the door',
      customer: first,
      lines: [line(kettle, 1), line(mug, 2)],
    },
    {
      ref: 'SO-1002',
      status: OrderStatus.Shipped,
      placedAt: new Date('2026-03-03T14:00:00Z'),
      customer: second,
      lines: [line(tea, 4)],
    },
    {
      ref: 'SO-1003',
      status: OrderStatus.Open,
      placedAt: new Date('2026-03-05T18:45:00Z'),
      customer: second,
      lines: [line(mug, 1), line(tea, 1)],
    },
  ]);
}
