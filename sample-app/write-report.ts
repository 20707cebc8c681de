import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { mappingReport } from 'nestjs-mapto/report';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
// The audit knows only the routes that have answered. One is left out, to show how that looks.
await app.listen(0, '127.0.0.1');
for (const route of ['catalogue', 'accounts/1'])
  await (await fetch(`${await app.getUrl()}/legacy/${route}`)).text();

const path = resolve('mapping-report.html');
writeFileSync(path, mappingReport(app));
await app.close();
console.log(`Wrote ${path}`);
