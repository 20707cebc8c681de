import { Injectable } from '@nestjs/common';
import type { MapperProfile, MappingBuilder } from 'nestjs-mapto';
import { PricesService } from '../common/prices.service.js';
import { OrderDto } from './order.dto.js';
import { Order, type OrderLine } from './order.entity.js';
import { UpdateOrderDto } from './update-order.dto.js';

@Injectable()
export class OrderProfile implements MapperProfile {
  constructor(private readonly prices: PricesService) {}

  configure(maps: MappingBuilder): void {
    // `needs` tells projection what a function reads.
    maps
      .from(Order)
      .to(OrderDto)
      .field('total', (order) => this.sum(order, (line) => line.unitPriceCents), {
        needs: ['lines.quantity', 'lines.unitPriceCents'],
      })
      .field(
        'margin',
        (order) => this.sum(order, (line) => line.unitPriceCents - line.product.costCents),
        { needs: ['lines.quantity', 'lines.unitPriceCents', 'lines.product.costCents'] },
      );

    // Without 'refuse', a cascading save would take a line with another id away from its own order.
    maps
      .from(UpdateOrderDto)
      .to(Order)
      .field('lines', { collection: { key: 'id', removeOrphans: true, unknown: 'refuse' } });
  }

  private sum({ lines }: Order, centsEach: (line: OrderLine) => number): string {
    return this.prices.format(
      lines.reduce((sum, line) => sum + line.quantity * centsEach(line), 0),
    );
  }
}
