import 'reflect-metadata';
import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Module,
  type NestInterceptor,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { MapperModule, MapTo } from 'nestjs-mapto';
import type { Observable } from 'rxjs';
import {
  type Line,
  lineByHand,
  LineDto,
  makeOrders,
  type Order,
  orderByHand,
  OrderDto,
} from './fixtures/orders.js';
import { SerializedOrder } from './fixtures/rivals.js';

const orders = makeOrders(100);
const [line] = orders[0].lines;

class EmptyInterceptor implements NestInterceptor {
  intercept(_context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle();
  }
}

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

  @Get('json')
  @MapTo([OrderDto], { output: 'json' })
  written(): Order[] {
    return orders;
  }

  @Get('serializer')
  @UseInterceptors(ClassSerializerInterceptor)
  @SerializeOptions({ type: SerializedOrder })
  serialized(): Order[] {
    return orders;
  }

  @Get('small-empty')
  @UseInterceptors(EmptyInterceptor)
  smallByHand(): LineDto {
    return lineByHand(line);
  }

  @Get('small-mapto')
  @MapTo(LineDto)
  smallMapped(): Line {
    return line;
  }
}

@Module({ imports: [MapperModule.forRoot()], controllers: [OrdersController] })
class BenchModule {}

const adapter = process.argv[2] === 'Express' ? new ExpressAdapter() : new FastifyAdapter();
const app = await NestFactory.create(BenchModule, adapter, { logger: false });
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send?.(user + system);
});
process.send?.(await app.getUrl());
