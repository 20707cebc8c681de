import type { OrderDto } from './order.dto.js';

export class CustomerDto {
  id: number;
  name: string;
  orders?: OrderDto[];
}

export interface Address {
  city: string;
  zip?: number;
}
