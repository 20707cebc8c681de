import { DateOnly, enumOf, MapField, MapFrom } from 'nestjs-mapto';
import { CustomerDto } from '../customers/customer.dto.js';
import { ProductDto } from '../products/product.dto.js';
import { OrderStatus } from './order.entity.js';

export class OrderLineDto {
  @MapField() id: number;
  @MapField() quantity: number;
  @MapFrom('unitPriceCents') @MapField({ convert: 'euros' }) unitPrice: string;
  @MapField() product: ProductDto;
}

/** `total` and `margin` are filled by OrderProfile. */
export class OrderDto {
  @MapField() id: number;
  @MapFrom('ref') reference: string;
  @MapField(() => enumOf(OrderStatus)) status: OrderStatus;
  @MapField() placedAt: Date;
  @MapField(() => DateOnly) deliverOn: string | null;
  @MapField(() => String) note: string | null;
  @MapField() customer: CustomerDto;
  @MapField(() => [OrderLineDto]) lines: OrderLineDto[];
  @MapField() total: string;
  @MapField({ groups: ['staff'] }) margin?: string;
}
