import { jest } from '@jest/globals';
import { type Shop, STAFF, startShop } from './shop.js';

let shop: Shop;
beforeAll(async () => {
  shop = await startShop();
});
afterAll(() => shop.app.close());

async function queriesFor(url: string, headers = {}): Promise<string[]> {
  const logQuery = jest.spyOn(shop.database.logger, 'logQuery');
  await shop.http.get(url).set(headers).expect(200);
  const queries = logQuery.mock.calls.map(([sql]) => sql);
  logQuery.mockRestore();
  return queries;
}

describe('the sample shop', () => {
  it('starts without a warning', () => {
    expect(shop.logs).toEqual([]);
  });

  it('sends a generic page of customers, and documents it under its own name', async () => {
    await shop.http.get('/customers?page=2&pageSize=1').expect(200, {
      items: [{ id: 2, name: 'Second Customer', city: 'Lisbon' }],
      total: 2,
      page: 2,
      pageSize: 1,
    });
    const { body } = await shop.http.get('/docs-json');
    expect(Object.keys(body.components.schemas)).toContain('PageDtoOfCustomerDto');
  });

  it("sends exactly an order's DTO", async () => {
    await shop.http.get('/orders/2').expect(200, {
      id: 2,
      reference: 'SO-1002',
      status: 'shipped',
      placedAt: '2026-03-03T14:00:00.000Z',
      deliverOn: null,
      note: null,
      customer: { id: 2, name: 'Second Customer', city: 'Lisbon' },
      lines: [
        {
          id: 3,
          quantity: 4,
          unitPrice: '€4.75',
          product: { id: 3, sku: 'TEA-1', name: 'Green tea', price: '€4.75', rating: null },
        },
      ],
      total: '€19.00',
    });
  });

  it('shows staff more, at every depth', async () => {
    const { body } = await shop.http.get('/orders/2').set(STAFF).expect(200);
    expect(body).toMatchObject({
      margin: '€13.00',
      customer: { email: 'second@example.com' },
      lines: [{ product: { cost: '€1.50' } }],
    });
  });

  it('maps a customer by the mapping file', async () => {
    await shop.http
      .get('/customers/1')
      .expect(200, { id: 1, name: 'First Customer', city: 'Dublin' });
  });

  it('leaves a route without @MapTo alone', async () => {
    await shop.http.get('/health').expect(200, { status: 'ok' });
  });

  it.each([
    ['', [1, 2, 3], 3],
    ['status=open', [1, 3], 2],
    ['status=open&status=shipped&customerId=2', [2, 3], 2],
    ['placedSince=2026-03-04', [3], 1],
    ['pageSize=2&page=2', [3], 3],
  ])('filters and pages by ?%s', async (query, ids, total) => {
    const { body } = await shop.http.get(`/orders?${query}`).expect(200);
    expect([body.items.map(({ id }: { id: number }) => id), body.total]).toEqual([ids, total]);
  });

  it('narrows a page to the fields asked for, and still counts every order', async () => {
    await shop.http.get('/orders?fields=status,customer.name&pageSize=1').expect(200, {
      items: [{ status: 'open', customer: { name: 'First Customer' } }],
      total: 3,
      page: 1,
      pageSize: 1,
    });
  });

  it.each([
    'status=lost',
    'page=0',
    'page=x',
    'pageSize=101',
    'fields=margin',
    'fields=customer.passwordHash',
    'unknown=1',
  ])('refuses ?%s', async (query) => {
    const { body } = await shop.http.get(`/orders?${query}`).expect(400);
    expect(body.message.join()).toContain(query.split('=')[0]);
  });

  it.each([{}, STAFF])(
    'sends the same for a projected order as for a full one, given %j',
    async (headers) => {
      const { body: page } = await shop.http.get('/orders').set(headers).expect(200);
      for (const [index, id] of [1, 2, 3].entries())
        await shop.http.get(`/orders/${id}`).set(headers).expect(200, page.items[index]);
    },
  );

  it('reads only the columns that the caller will see', async () => {
    expect((await queriesFor('/orders')).join()).not.toMatch(/passwordHash|email|costCents/);
    expect((await queriesFor('/orders', STAFF)).join()).toMatch(/costCents/);
    expect((await queriesFor('/orders?fields=reference')).join()).not.toMatch(/JOIN|note/);
  });

  it('looks up the ratings of a whole page in one query', async () => {
    expect((await queriesFor('/orders')).filter((sql) => sql.includes('"review"'))).toHaveLength(1);
  });
});
