import { auditOf } from 'nestjs-mapto/report';
import { startShop } from './shop.js';

it("finds the leak of the sample's legacy module, and leaves its response as it is", async () => {
  const { app, http, logs } = await startShop();
  try {
    expect(logs).toEqual([]);
    const { body } = await http.get('/legacy/accounts/1').expect(200);
    expect(body.passwordHash).toBe('never-sent-1');
    expect(auditOf(app)).toMatchObject([
      { route: 'GET /legacy/catalogue', target: 'CatalogueEntryDto', responses: 0, findings: [] },
      { route: 'GET /legacy/accounts', target: 'AccountDto', responses: 0, findings: [] },
      {
        route: 'GET /legacy/accounts/:id',
        responses: 1,
        findings: ['passwordHash', 'address'].map((path) => ({ kind: 'dropped', path })),
      },
    ]);
  } finally {
    await app.close();
  }
});
