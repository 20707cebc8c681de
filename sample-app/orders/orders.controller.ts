import { Controller, Get, Param, ParseIntPipe, Patch, Post } from '@nestjs/common';
import { MapBody, MapQuery, MapTo } from 'nestjs-mapto';
import { Groups } from '../common/demo-auth.js';
import type { PageDto } from '../common/page.dto.js';
import { CreateOrderDto } from './create-order.dto.js';
import { OrderFilterDto } from './order-filter.dto.js';
import { OrderDto } from './order.dto.js';
import { Order } from './order.entity.js';
import { OrdersService } from './orders.service.js';
import { UpdateOrderDto } from './update-order.dto.js';

@Controller('orders')
@MapTo(OrderDto)
export class OrdersController {
  constructor(private readonly orders: OrdersService) {}

  /** With `at`, the envelope is sent as it is, and `?fields=` starts at each item. */
  @Get()
  @MapTo([OrderDto], { at: 'items', fieldsParam: 'fields' })
  findPage(
    @MapQuery(OrderFilterDto) filter: OrderFilterDto,
    @Groups() groups: string[],
  ): Promise<PageDto<Order>> {
    return this.orders.findPage(filter, groups);
  }

  @Get(':id')
  findOne(@Param('id', ParseIntPipe) id: number): Promise<Order> {
    return this.orders.findOne(id);
  }

  @Post()
  create(@MapBody(CreateOrderDto, Order) order: Order): Promise<Order> {
    return this.orders.create(order);
  }

  @Patch(':id')
  update(
    @Param('id', ParseIntPipe) id: number,
    @MapBody(UpdateOrderDto) changes: UpdateOrderDto,
  ): Promise<Order> {
    return this.orders.update(id, changes);
  }
}
