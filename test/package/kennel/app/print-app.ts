import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { MapperModule } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { YardController } from './yard.controller.js';

@Module({ imports: [MapperModule.forRoot()], controllers: [YardController] })
class AppModule {}

/** Prints the response, the log and the OpenAPI document, for one build to be compared with another. */
export async function printApp(): Promise<void> {
  const logs: string[] = [];
  const record = (line: string) => void logs.push(line);
  const options = { logger: { log() {}, warn: record, error: record }, abortOnError: false };
  const app = await NestFactory.create(AppModule, new ExpressAdapter(), options);
  documentMappings(app);
  const document = SwaggerModule.createDocument(app, new DocumentBuilder().build());
  await app.listen(0, '127.0.0.1');
  const yard: unknown = await (await fetch(`${await app.getUrl()}/yard`)).json();
  await app.close();
  console.log(JSON.stringify({ yard, logs, document }));
}
