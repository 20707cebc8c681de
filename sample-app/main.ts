import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { serveApiDocs } from './api-docs.js';

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
serveApiDocs(app);
await app.listen(process.env.PORT || 3000, '127.0.0.1');

const url = await app.getUrl();
console.log(`The shop is at ${url}, and its Swagger UI at ${url}/docs

  curl ${url}/orders/1
  curl ${url}/orders/1 -H 'x-demo-role: staff'
  curl '${url}/orders?status=open&fields=reference,total,customer.name'
`);
