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

async function start(): Promise<void> {
  const app = await NestFactory.create(BriefModule, { logger: false, abortOnError: false });
  await app.init();
}

program(() =>
  assert.rejects(start, {
    name: 'MapperConfigError',
    message: /BriefDto.*Install class-transformer/s,
  }),
);
