import { PickType } from '@nestjs/swagger';
import type { CustomerDto } from './customer.dto.js';
import type { Status } from './status.js';

export class OrderDto {
  id: number;
  paid: boolean | null;
  note?: string;
  status: Status;
  labels: Set<string>;
  box: { width: number };
  customer: CustomerDto;
}

export class BriefDto extends PickType(OrderDto, ['id', 'status']) {}
