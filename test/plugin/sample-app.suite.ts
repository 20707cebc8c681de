import { recordedHandler } from '../../lib/core/door/declarations.js';
import { startApp } from '../support/apps.js';
import { compiledSample } from './compile.js';

it('the sample app, built with the plugin, answers and logs nothing', async () => {
  const folder = compiledSample();
  const { AppModule } = await import(`${folder}/app.module.js`);
  const { OrdersController } = await import(`${folder}/orders/orders.controller.js`);
  expect(recordedHandler(OrdersController, 'findOne')?.declared.at('ref').shapes).toHaveLength(1);

  const { app, http, logs } = await startApp({ imports: [AppModule] });
  try {
    for (const path of ['/orders?status=open', '/orders/1', '/products', '/customers/1'])
      expect((await http.get(path).expect(200)).text).not.toMatch(/password|cost|margin/i);
    expect(logs).toEqual([]);
  } finally {
    await app.close();
  }
});
