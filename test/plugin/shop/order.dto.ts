import { OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import { DateOnly, MapField } from 'nestjs-mapto';
import type { Address, CustomerDto } from './customer.dto.js';
import { type AccountRow, type Badge, Stamped } from './rows.js';
import type { Priority, Status } from './status.js';

class LineDto {
  quantity: number;
}

export class OrderDto extends Stamped {
  id: number;
  paid: boolean | null;
  note?: string;
  status: Status;
  customer: CustomerDto;
  lines: readonly LineDto[];
}

export class KindsDto {
  static readonly VERSION = 1;
  code: string & { brand: 'code' };
  views: bigint;
  priority: Priority;
  size: '' | 'S' | 'M';
  stars: 1 | 2 | 3;
  grid: (number | null)[][];
  labels: Set<string>;
  stock: Map<string, number>;
  days: Record<string, Date>;
  box: { width: number; lid: { open: boolean } };
  address: Address;
  owner: Pick<AccountRow, 'id' | 'name'>;
  badge: Badge;
  page: PageDto<LineDto>;
  private readonly secret?: string;
  format = (): string => String(this.secret);
}

export class CarDto {
  kind: 'car';
  wheels: number;
}

interface Branch {
  label: string;
  branches: Branch[];
}

export class TripDto {
  legs: (CarDto | { kind: 'bus' | 'tram'; line: string })[];
  tree?: Branch;
  address?: Address;
}

export class PageDto<T> {
  items: T[];
  total: number;
}

export class LinePageDto extends PageDto<LineDto> {}

export class DecoratedDto {
  @MapField(() => DateOnly) day: string;
  @Type(() => Number) amount: string;

  @MapField()
  get isLarge(): boolean | null {
    return 1 as never;
  }

  get undeclared(): string {
    return 'never sent';
  }
}

export class DecoratedChildDto extends DecoratedDto {}

export class OrderSummaryDto extends PickType(OrderDto, ['id', 'paid', 'lines']) {}
export class OrderChangesDto extends PartialType(OmitType(OrderDto, ['id', 'customer'])) {}
