import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { mappingReport } from 'nestjs-mapto/report';
import { AppModule } from './app.module.js';

const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] });
const path = resolve('mapping-report.html');
writeFileSync(path, mappingReport(app));
await app.close();
console.log(`Wrote ${path}`);
