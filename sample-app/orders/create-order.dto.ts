import { ArrayNotEmpty, IsInt, IsOptional, Max, MaxLength, Min } from 'class-validator';
import { DateOnly, MapField, MapFrom } from 'nestjs-mapto';

/** An alias names the entity's path: `productId` becomes `product: { id }`. */
export class CreateLineDto {
  @IsInt() @MapFrom('product.id') productId: number;
  @IsInt() @Min(1) @Max(1000) quantity: number;
}

/** Under `validate` a field's target is a rule, and a nested DTO needs no `@ValidateNested` or `@Type`. */
export class CreateOrderDto {
  @IsInt() @MapFrom('customer.id') customerId: number;
  @MapField(() => DateOnly) deliverOn?: string | null;
  @IsOptional() @MaxLength(500) @MapField(() => String) note?: string | null;
  @ArrayNotEmpty() @MapField(() => [CreateLineDto]) lines: CreateLineDto[];
}
