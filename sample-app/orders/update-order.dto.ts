import { OmitType, PartialType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  ArrayNotEmpty,
  ArrayUnique,
  IsEnum,
  IsInt,
  IsObject,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { enumOf, MapField } from 'nestjs-mapto';
import { CreateLineDto, CreateOrderDto } from './create-order.dto.js';
import { OrderStatus } from './order.entity.js';

// In a PATCH null clears a field, so only those that may be empty get to skip their validators.
const NOT_NULL = { skipNullProperties: false };
const IfSent = () => ValidateIf((_, value) => value !== undefined);

/** With an id it changes that line; without one it adds a line. */
export class UpdateLineDto extends PartialType(CreateLineDto, NOT_NULL) {
  @IfSent() @IsInt() id?: number;
}

export class UpdateOrderDto extends PartialType(OmitType(CreateOrderDto, ['lines']), NOT_NULL) {
  @IfSent() @IsEnum(OrderStatus) @MapField(() => enumOf(OrderStatus)) status?: OrderStatus;

  @IfSent()
  @ArrayNotEmpty()
  @ArrayUnique((line?: UpdateLineDto) => line?.id ?? line)
  @IsObject({ each: true })
  @ValidateNested()
  @Type(() => UpdateLineDto)
  lines?: UpdateLineDto[];
}
