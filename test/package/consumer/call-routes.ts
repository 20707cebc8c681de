import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

/** Starts the app, and gives the answers of its routes. */
export async function callRoutes(): Promise<object> {
  const app = await NestFactory.create(AppModule, { logger: ['error'], abortOnError: false });
  try {
    await app.listen(0, '127.0.0.1');
    const url = `${await app.getUrl()}/orders`;
    const post = (body: object) =>
      fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
    const order = {
      reference: 'B-2',
      cents: 1,
      lines: [{ sku: 'jam', quantity: '3', supplier: 'x' }],
    };
    return {
      orders: await (await fetch(url)).json(),
      reflected: await (await fetch(`${url}/reflected`)).json(),
      created: await (await post(order)).json(),
      badBodyStatus: (await post({ lines: [{ quantity: 'many' }] })).status,
    };
  } finally {
    await app.close();
  }
}

export function expectedAnswers({ hasMetadata }: { hasMetadata: boolean }): object {
  const firstOrder = {
    id: 1,
    reference: 'A-1',
    placedAt: '1970-01-01T00:00:00.000Z',
    customer: null,
    lines: [],
    total: '$1.00',
  };
  return {
    orders: [
      {
        id: 7,
        reference: 'OLD-7',
        placedAt: '2024-03-04T05:06:07.000Z',
        customer: { name: 'Ada', firstOrder },
        lines: [{ sku: 'tea', quantity: 2 }],
        total: '$12.50',
      },
    ],
    // The one field with no explicit target. It shows that the metadata is really there, or gone.
    reflected: { id: hasMetadata ? 7 : '7' },
    created: {
      ref: 'B-2',
      cents: 0,
      lines: [{ sku: 'jam', quantity: 3, supplier: 'in-house' }],
      isEntity: true,
    },
    badBodyStatus: 400,
  };
}
