import { IsInt, IsOptional, Max, Min } from 'class-validator';
import { enumOf, MapField } from 'nestjs-mapto';
import { OrderStatus } from './order.entity.js';

/** The query's text is converted before it is validated. */
export class OrderFilterDto {
  @IsOptional() @MapField(() => [enumOf(OrderStatus)]) status?: OrderStatus[];
  @IsOptional() @IsInt() customerId?: number;
  @IsOptional() @MapField() placedSince?: Date;
  @IsInt() @Min(1) @Max(1_000_000) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 20;
  /** `fieldsParam` applies it. It is declared so that the query can load only those columns. */
  @IsOptional() @MapField() fields?: string;
}
