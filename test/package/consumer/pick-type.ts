import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PickType } from '@nestjs/mapped-types';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { OrderDto } from './order.dto.js';
import { program } from './program.js';

class BriefDto extends PickType(OrderDto, ['id', 'reference']) {}

@Controller()
class BriefController {
  @Get()
  @MapTo(BriefDto)
  find(): object {
    return { id: 1, ref: 'A-1' };
  }
}

@Module({ imports: [MapperModule.forRoot()], controllers: [BriefController] })
class BriefModule {}

program(async () => {
  const app = await NestFactory.create(BriefModule, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  const brief: unknown = await (await fetch(await app.getUrl())).json();
  await app.close();
  assert.deepEqual(brief, { id: 1, reference: 'A-1' });
});
