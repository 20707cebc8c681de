import 'reflect-metadata';
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Module,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { makeOrders, type Order, orderByHand, OrderDto } from './fixtures/orders.js';
import { SerializedOrder } from './fixtures/rivals.js';

const orders = makeOrders(100);

@Controller()
class OrdersController {
  @Get('hand')
  byHand(): OrderDto[] {
    return orders.map(orderByHand);
  }

  @Get('mapto')
  @MapTo([OrderDto])
  mapped(): Order[] {
    return orders;
  }

  @Get('serializer')
  @UseInterceptors(ClassSerializerInterceptor)
  @SerializeOptions({ type: SerializedOrder })
  serialized(): Order[] {
    return orders;
  }
}

@Module({ imports: [MapperModule.forRoot()], controllers: [OrdersController] })
class BenchModule {}

const app = await NestFactory.create(BenchModule, new FastifyAdapter(), { logger: false });
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send?.(await app.getUrl());
