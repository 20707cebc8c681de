import { PickType } from '@nestjs/mapped-types';
import { OrderDto } from './order.dto.js';

export class PaidOnly extends PickType(OrderDto, ['paid']) {}
export const targets = [PickType(OrderDto, ['status'])];

export class NoDto {
  paid: boolean | null;
}
