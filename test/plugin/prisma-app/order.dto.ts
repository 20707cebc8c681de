import { MapFrom } from 'nestjs-mapto';

export class CustomerDto {
  name: string;
}

export class LineDto {
  price: number;
  productName: string;
}

export class OrderDto {
  id: number;
  total: string;
  @MapFrom('ref') reference: string;
  customer: CustomerDto | null;
  lines: LineDto[];
}

export class MisspeltDto {
  @MapFrom('customer.nmae') buyer: string;
}
