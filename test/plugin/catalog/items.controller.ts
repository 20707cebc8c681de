import { Controller, Get, Post } from '@nestjs/common';
import { MapBody, MapQuery, MapTo } from 'nestjs-mapto';
import { BriefDto, ItemDto, NewItemDto, PartDto } from './item.dto.js';

const maker = { name: 'Ada', passwordHash: 'hash' };
const row = {
  id: '7',
  views: 5,
  addedAt: new Date(0),
  soldAt: null,
  note: null,
  status: 'SOLD',
  history: ['OPEN'],
  size: null,
  labels: [1, 1],
  stock: { a: '1' },
  prices: { b: '2' },
  grid: [['1', null]],
  box: { width: '3', cost: 1 },
  maker: null,
  makers: [maker],
  part: { kind: 'bolt', length: '4', cost: 1 },
  rivals: { items: [maker], total: '1' },
  firstStatus: 'OPEN',
  lastStatus: 'SOLD',
  code: 12,
  extra: 'text',
  nextStatus: null,
};

// prettier-ignore
@Controller()
export class ItemsController {
  @Get('item') @MapTo(ItemDto) item() { return row; }
  @Get('part') @MapTo(PartDto) part() { return [row]; }
  @Get('brief') @MapTo(BriefDto) brief(@MapQuery(NewItemDto) _query: NewItemDto) { return row; }
  @Post('item') @MapTo(BriefDto) create(@MapBody(NewItemDto) _body: NewItemDto) { return row; }
}
