import { MapField, type Ref } from 'nestjs-mapto/core';
import { OrderDto } from './order.dto.js';

export class CustomerDto {
  @MapField(() => String) name: string;
  @MapField(() => OrderDto) firstOrder?: Ref<OrderDto>;
}
