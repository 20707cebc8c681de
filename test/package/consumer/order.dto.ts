import { MapField, MapFrom, type Ref } from 'nestjs-mapto/core';
import { CustomerDto } from './customer.dto.js';

// Every target is explicit, so that the results are the same with no decorator metadata.

export class LineDto {
  @MapField(() => String) sku: string;
  @MapField(() => Number) quantity: number;
}

export class OrderDto {
  @MapField(() => Number) id: number;
  @MapField(() => String) @MapFrom('ref', 'legacyRef') reference: string;
  @MapField(() => Date) placedAt: Date;
  @MapField(() => CustomerDto) customer: Ref<CustomerDto>;
  @MapField(() => [LineDto]) lines: LineDto[];
  total: string;
}

export class CreateOrderDto {
  @MapField(() => String) @MapFrom('ref') reference: string;
  @MapField(() => [LineDto]) lines: LineDto[];
}
