// The library finds such a profile by the order in which Nest builds things, which differs by version.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Injectable, Module, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { MapperModule, type MapperProfile } from 'nestjs-mapto';
import { program } from './program.js';

@Injectable({ scope: Scope.REQUEST })
class Visitor {}

@Module({ providers: [Visitor], exports: [Visitor] })
class VisitorModule {}

@Injectable()
class VisitorProfile implements MapperProfile {
  constructor(readonly visitor: Visitor) {}

  configure(): void {}
}

@Module({
  imports: [MapperModule.forRoot({ imports: [VisitorModule], profiles: [VisitorProfile] })],
})
class AppModule {}

async function start(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  await app.init();
}

program(() => assert.rejects(start, { message: /VisitorProfile.*perRequest/s }));
