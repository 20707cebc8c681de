import { type Shop, startShop } from './shop.js';

let shop: Shop;
beforeEach(async () => {
  shop = await startShop();
});
afterEach(() => shop.app.close());

const patch = (body: object) => shop.http.patch('/orders/1').send(body);
const everything = () =>
  Promise.all(['order', 'order_line', 'customer', 'product'].map((table) => shop.rows(table)));

describe('POST /orders', () => {
  const order = { customerId: 2, lines: [{ productId: 2, quantity: 3 }] };

  it("stores the order at the shop's prices", async () => {
    const { body } = await shop.http
      .post('/orders')
      .send({ ...order, deliverOn: '2027-01-04' })
      .expect(201);

    expect(body).toMatchObject({ id: 4, status: 'open', total: '€25.50' });
    expect((await shop.rows('order')).at(-1)).toMatchObject({
      customerId: 2,
      deliverOn: '2027-01-04',
      note: null,
    });
    expect((await shop.rows('order_line')).at(-1)).toEqual({
      id: 6,
      orderId: 4,
      productId: 2,
      quantity: 3,
      unitPriceCents: 850,
    });
  });

  it.each([
    { id: 1 },
    { status: 'shipped' },
    { customerId: 99 },
    { deliverOn: '2027-02-30' },
    { lines: [] },
    { lines: [null] },
    { lines: [{ productId: 99, quantity: 1 }] },
    { lines: [{ id: 3, productId: 1, quantity: 1 }] },
    { lines: [{ productId: 1, quantity: 1, unitPriceCents: 1 }] },
  ])('refuses %j and stores nothing', async (change) => {
    const before = await everything();
    await shop.http
      .post('/orders')
      .send({ ...order, ...change })
      .expect(400);
    expect(await everything()).toEqual(before);
  });
});

describe('PATCH /orders/:id', () => {
  it('sets one field, clears a second and leaves the rest', async () => {
    const [[first, ...others], ...tables] = await everything();

    await patch({ status: 'shipped', note: null }).expect(200);

    expect(first).toMatchObject({ note: 'Leave at the door', deliverOn: '2026-03-06' });
    expect(await everything()).toEqual([
      [{ ...first, status: 'shipped', note: null }, ...others],
      ...tables,
    ]);
  });

  it('changes a line by its id, adds one without an id and removes the rest', async () => {
    const [, second, ...others] = await shop.rows('order_line');

    await patch({
      lines: [
        { productId: 3, quantity: 1 },
        { id: 2, quantity: 5 },
      ],
    }).expect(200);

    expect(await shop.rows('order_line')).toEqual([
      { ...second, quantity: 5 },
      ...others,
      { id: 6, orderId: 1, productId: 3, quantity: 1, unitPriceCents: 475 },
    ]);
  });

  it('prices a line anew only when its product changes', async () => {
    await shop.database.query('UPDATE product SET priceCents = 100');
    const products = await shop.rows('product');

    await patch({
      lines: [
        { id: 1, productId: 1 },
        { id: 2, productId: 3 },
      ],
    }).expect(200);

    expect((await shop.rows('order_line')).slice(0, 2)).toMatchObject([
      { productId: 1, unitPriceCents: 3900 },
      { productId: 3, unitPriceCents: 100, quantity: 2 },
    ]);
    expect(await shop.rows('product')).toEqual(products);
  });

  it('moves the order to another customer, and changes neither of them', async () => {
    const customers = await shop.rows('customer');

    const { body } = await patch({ customerId: 2 }).expect(200);

    expect(body.customer.name).toBe('Second Customer');
    expect((await shop.rows('order'))[0].customerId).toBe(2);
    expect(await shop.rows('customer')).toEqual(customers);
  });

  it("does not let a client take another order's line", async () => {
    const before = await everything();

    const { body } = await patch({ lines: [{ id: 3, productId: 1, quantity: 1 }] }).expect(400);

    expect(body.message).toEqual(['lines[0]: This order has no line 3']);
    expect(await everything()).toEqual(before);
  });

  it.each([
    { ref: 'mine' },
    { status: null },
    { customerId: null },
    { customerId: 99 },
    { lines: null },
    { lines: [{ quantity: 1 }] },
    { lines: [{ id: 1, quantity: null }] },
    { lines: [{ id: 1 }, { id: 1 }] },
  ])('refuses %j and changes nothing', async (change) => {
    const before = await everything();
    await patch({ note: 'changed', ...change }).expect(400);
    expect(await everything()).toEqual(before);
  });

  it('answers 404 for an unknown order', async () => {
    await shop.http.patch('/orders/99').send({}).expect(404);
  });
});
