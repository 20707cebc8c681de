import { bodySchema, type Json, responseSchema, violations } from '../swagger/openapi.js';
import { type Shop, STAFF, startShop } from './shop.js';

let shop: Shop;
let document: Json;
beforeAll(async () => {
  shop = await startShop();
  document = (await shop.http.get('/docs-json').expect(200)).body;
});
afterAll(() => shop.app.close());

describe("the sample shop's OpenAPI document", () => {
  it('is shown by Swagger UI', async () => {
    await shop.http.get('/docs').expect(200, /swagger-ui/);
  });

  describe.each([{}, STAFF])('given the headers %j', (headers) => {
    it.each([
      ['get', '/customers/{id}', 200, undefined],
      ['get', '/products', 200, undefined],
      ['get', '/orders', 200, undefined],
      ['get', '/orders/{id}', 200, undefined],
      ['post', '/orders', 201, { customerId: 1, lines: [{ productId: 3, quantity: 1 }] }],
      ['patch', '/orders/{id}', 200, { note: null, lines: [{ id: 1, quantity: 2 }] }],
    ] as const)('describes the real %s %s', async (method, path, status, sent) => {
      const { body } = await shop.http[method](path.replace('{id}', '1'))
        .set(headers)
        .send(sent)
        .expect(status);

      expect(violations(document, responseSchema(document, path, method, status), body)).toEqual(
        [],
      );
      if (sent) expect(violations(document, bodySchema(document, path, method), sent)).toEqual([]);
    });
  });

  it('rejects a response with an undeclared key, a missing one or a wrong type', async () => {
    const { body } = await shop.http.get('/orders/1');
    const schema = responseSchema(document, '/orders/{id}');
    const customer = { ...body.customer, passwordHash: 'x' };

    for (const change of [{ customer }, { total: undefined }, { status: 'lost' }])
      expect(violations(document, schema, { ...body, ...change })).not.toEqual([]);
  });
});
