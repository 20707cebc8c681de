import { Controller, Get } from '@nestjs/common';
import { MapTo } from 'nestjs-mapto';
import { BriefDto, OrderDto } from './order.dto.js';

const row = {
  id: '7',
  paid: 1,
  status: 'SHIPPED',
  labels: [1, 1],
  box: { width: '3', cost: 1 },
  customer: { name: 'Ada', passwordHash: 'hash' },
  cost: 3,
};

@Controller('orders')
export class OrdersController {
  @Get()
  @MapTo(OrderDto)
  findAll() {
    return [row];
  }

  @Get('brief')
  @MapTo(BriefDto)
  findBrief() {
    return row;
  }

  @Get('forgetful')
  @MapTo(BriefDto)
  findForgetful() {
    return { id: 7 };
  }
}
