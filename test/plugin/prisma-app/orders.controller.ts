import { Controller, Get } from '@nestjs/common';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { MapTo } from 'nestjs-mapto';
import { type Order, PrismaClient } from './generated/client.js';
import { MisspeltDto, OrderDto } from './order.dto.js';

export const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url: ':memory:' }) });

async function findOrder(): Promise<Order> {
  const order = await prisma.order.findFirstOrThrow({
    include: { customer: true, lines: { include: { product: true } } },
  });
  return order;
}

@Controller()
@MapTo(OrderDto)
export class OrdersController {
  @Get('complete')
  complete() {
    return prisma.order.findMany({
      include: { customer: true, lines: { include: { product: true } } },
    });
  }

  @Get('understated')
  understated(): Promise<Order> {
    return findOrder();
  }

  @Get('without-customer')
  withoutCustomer() {
    return prisma.order.findFirst({ include: { lines: { include: { product: true } } } });
  }

  @Get('without-product')
  @MapTo([OrderDto], { at: 'items' })
  async withoutProduct() {
    return { items: await prisma.order.findMany({ include: { customer: true, lines: true } }) };
  }

  @Get('misspelt')
  @MapTo(MisspeltDto)
  misspelt() {
    return prisma.order.findFirstOrThrow({ select: { customer: { select: { name: true } } } });
  }
}
