import { IsInt, IsOptional } from 'class-validator';
import { enumOf, MapField } from 'nestjs-mapto';
import { PageQueryDto } from '../common/page.dto.js';
import { OrderStatus } from './order.entity.js';

export class OrderFilterDto extends PageQueryDto {
  @MapField(() => [enumOf(OrderStatus)]) status?: OrderStatus[];
  @IsOptional() @IsInt() customerId?: number;
  @MapField() placedSince?: Date;
  /** `fieldsParam` applies it. It is declared so that the query can load only those columns. */
  @MapField() fields?: string;
}
