import { Controller, Get } from '@nestjs/common';
import { MapTo } from 'nestjs-mapto';
import { YardDto } from './yard.dto.js';

const dog = { name: 'Rex', weight: 30, chip: 'SECRET' };
const pen = { id: 1, area: 9, dogs: [dog], keeper: { id: 2, phone: '555', wage: 'SECRET' } };

@Controller('yard')
export class YardController {
  @Get()
  @MapTo(YardDto)
  read() {
    return {
      big: pen,
      card: pen,
      guard: dog,
      page: { items: [dog], total: 1, query: 'SECRET' },
      gate: { isOpen: true, code: 'SECRET' },
      bowl: { litres: 2, price: 'SECRET' },
      spot: [1, 2],
      code: 7,
      byTag: { a: dog },
    };
  }
}
