import { Type } from 'class-transformer';
import {
  ArrayNotEmpty,
  IsDateString,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Max,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import { DateOnly, MapField, MapFrom } from 'nestjs-mapto';

/** An alias names the entity's path: `productId` becomes `product: { id }`. */
export class CreateLineDto {
  @IsInt() @MapFrom('product.id') productId: number;
  @IsInt() @Min(1) @Max(1000) quantity: number;
}

export class CreateOrderDto {
  @IsInt() @MapFrom('customer.id') customerId: number;
  @IsOptional() @IsDateString() @MapField(() => DateOnly) deliverOn?: string | null;
  @IsOptional() @IsString() @MaxLength(500) note?: string | null;

  @ArrayNotEmpty()
  @IsObject({ each: true })
  @ValidateNested()
  @Type(() => CreateLineDto)
  lines: CreateLineDto[];
}
