import { Controller, Get, Inject, Injectable, Module, Post } from '@nestjs/common';
import {
  MapBody,
  MapField,
  MapperModule,
  type MapperProfile,
  MapperService,
  type MappingBuilder,
  MapTo,
} from 'nestjs-mapto';
import { CreateOrderDto, OrderDto } from './order.dto.js';
import { Line, Order, storedOrder } from './order.entity.js';

@Injectable()
class Prices {
  format(cents: number): string {
    return `$${(cents / 100).toFixed(2)}`;
  }
}

@Module({ providers: [Prices], exports: [Prices] })
class PricesModule {}

@Injectable()
class OrderProfile implements MapperProfile {
  constructor(@Inject(Prices) private readonly prices: Prices) {}

  configure(maps: MappingBuilder): void {
    maps
      .from(Order)
      .to(OrderDto)
      .field('total', (order) => this.prices.format(order.cents), { type: () => String });
  }
}

class ReflectedDto {
  @MapField() id: number;
}

@Controller('orders')
class OrdersController {
  constructor(@Inject(MapperService) private readonly mapper: MapperService) {}

  @Get()
  @MapTo([OrderDto])
  findAll(): Promise<Order[]> {
    return Promise.resolve([storedOrder()]);
  }

  @Get('reflected')
  reflected(): object {
    return this.mapper.toPlain(storedOrder(), ReflectedDto);
  }

  @Post()
  create(@MapBody(CreateOrderDto, Order) order: Order): object {
    const { ref, cents, lines } = order;
    return { ref, cents, lines, isEntity: order instanceof Order && lines[0] instanceof Line };
  }
}

@Module({
  imports: [MapperModule.forRoot({ imports: [PricesModule], profiles: [OrderProfile] })],
  controllers: [OrdersController],
})
export class AppModule {}
