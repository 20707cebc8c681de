import { OmitType, PartialType } from '@nestjs/swagger';
import { ArrayNotEmpty, ArrayUnique, IsInt, IsOptional } from 'class-validator';
import { enumOf, MapField } from 'nestjs-mapto';
import { CreateLineDto, CreateOrderDto } from './create-order.dto.js';
import { OrderStatus } from './order.entity.js';

/** With an id it changes that line, and may leave fields out. Without one it adds a line, and must be whole. */
export class UpdateLineDto extends CreateLineDto {
  @IsOptional() @IsInt() id?: number;
}

class EditableOrderDto extends OmitType(CreateOrderDto, ['lines']) {
  @MapField(() => enumOf(OrderStatus), { required: true }) status: OrderStatus;

  @ArrayNotEmpty()
  @ArrayUnique((line?: UpdateLineDto) => line?.id ?? line)
  @MapField(() => [UpdateLineDto])
  lines: UpdateLineDto[];
}

/** In a PATCH null clears a field, so only those that may be empty get to skip their validators. */
export class UpdateOrderDto extends PartialType(EditableOrderDto, { skipNullProperties: false }) {}
