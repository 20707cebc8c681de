import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { MapperModule } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { OrdersController } from './orders.controller.js';

@Module({ imports: [MapperModule.forRoot()], controllers: [OrdersController] })
class AppModule {}

// Through text, since under Jest `fetch` makes objects of another realm.
const asJson = async (response: Response) => JSON.parse(await response.text());

export async function checkApp(): Promise<void> {
  const logs: string[] = [];
  const record = (line: string) => void logs.push(line);
  const logger = { log() {}, warn: record, error: record };
  const app = await NestFactory.create(AppModule, { logger, abortOnError: false });
  documentMappings(app);
  SwaggerModule.setup('api', app, SwaggerModule.createDocument(app, new DocumentBuilder().build()));
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const [orders, brief, { paths, components }] = await Promise.all(
    ['orders', 'orders/brief', 'api-json'].map((path) => fetch(`${url}/${path}`).then(asJson)),
  );
  await app.close();

  const order = { id: 7, paid: true, status: 'shipped', labels: ['1'], box: { width: 3 } };
  assert.deepEqual(orders, [{ ...order, customer: { name: 'Ada' } }]);
  assert.deepEqual(brief, { id: 7, status: 'shipped' });
  assert.equal(logs.length, 1, logs.join('\n'));
  assert.match(logs[0], /^BriefDto\.status: .*src\/orders\.controller\.ts:31\b.*\[unmapped]$/);

  const { required, properties } = components.schemas.OrderDto;
  assert.equal(
    paths['/orders'].get.responses[200].content['application/json'].schema.type,
    'array',
  );
  assert.equal(required.sort().join(), 'box,customer,id,labels,paid,status');
  assert.deepEqual(properties.id, { type: 'number' });
  assert.deepEqual(properties.paid, { type: 'boolean', nullable: true });
  assert.deepEqual(properties.status.enum, ['open', 'shipped']);
  assert.deepEqual(properties.labels.items, { type: 'string' });
}
