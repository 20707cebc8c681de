import 'reflect-metadata';
import assert from 'node:assert/strict';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { documentMappings } from 'nestjs-mapto/swagger';
import { AppModule } from './app.module.js';
import { program } from './program.js';

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

program(async () => {
  const app = await NestFactory.create(AppModule, { logger: ['error'], abortOnError: false });
  documentMappings(app);
  const document = SwaggerModule.createDocument(app, new DocumentBuilder().build());
  await app.close();

  const { paths, components } = JSON.parse(JSON.stringify(document));
  const { get, post } = paths['/orders'];
  assert.deepEqual(get.responses[200].content['application/json'].schema, {
    type: 'array',
    items: ref('OrderDto'),
  });
  assert.deepEqual(post.requestBody.content['application/json'].schema, ref('CreateOrderDto'));

  const { OrderDto, CustomerDto, LineDto, CreateOrderDto } = components.schemas;
  const namesOf = (schema: { properties: object }) => Object.keys(schema.properties).sort().join();
  assert.equal(namesOf(OrderDto), 'customer,id,lines,placedAt,reference,total');
  assert.equal(namesOf(CustomerDto), 'firstOrder,name');
  assert.equal(namesOf(CreateOrderDto), 'lines,reference');
  assert.equal(OrderDto.properties.placedAt.format, 'date-time');
  assert.deepEqual(OrderDto.properties.lines.items, ref('LineDto'));
  assert.match(JSON.stringify(CustomerDto.properties.firstOrder), /schemas\/OrderDto"/);
  assert.equal(LineDto.properties.quantity.type, 'number');
});
