import type { OrderDto } from './order.dto.js';

export class CustomerDto {
  name: string;
  orders?: OrderDto[];
}
