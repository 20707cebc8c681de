import 'reflect-metadata';
import { Controller, Get, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiOkResponse } from '@nestjs/swagger';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import { auditOf } from 'nestjs-mapto/report';
import { makeOrders, type Order, OrderDto } from './fixtures/orders.js';

const orders = makeOrders(100);

/** Each app gets a class of its own, so that the one without the module has no trace of it. */
function controller(): Type {
  @Controller('orders')
  class OrdersController {
    @Get()
    @ApiOkResponse({ type: [OrderDto] })
    findAll(): Order[] {
      return orders;
    }
  }
  return OrdersController;
}

async function serve(options?: MapperModuleOptions): Promise<string> {
  @Module({ imports: options ? [MapperModule.forRoot(options)] : [], controllers: [controller()] })
  class BenchModule {}

  const adapter = process.argv[2] === 'Express' ? new ExpressAdapter() : new FastifyAdapter();
  const app = await NestFactory.create(BenchModule, adapter, { logger: false });
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/orders`;
  if (options?.auditRate === 1) {
    await (await fetch(url)).text();
    if (!auditOf(app)[0].findings.some(({ path }) => path === 'lines.cost'))
      throw new Error('The audit that is measured has missed a leak.');
  }
  return url;
}

process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send?.(user + system);
});
process.send?.({
  plain: await serve(),
  audited: await serve({ inferTargets: 'audit', auditRate: 1 }),
  sampled: await serve({ inferTargets: 'audit', auditRate: 0.01 }),
});
