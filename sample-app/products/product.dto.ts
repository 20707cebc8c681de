import { MapField, MapFrom } from 'nestjs-mapto';

export class ProductDto {
  @MapField() id: number;
  @MapField() sku: string;
  @MapFrom('title') name: string;
  @MapFrom('priceCents') @MapField({ convert: 'euros' }) price: string;
  @MapFrom('costCents') @MapField({ convert: 'euros', groups: ['staff'] }) cost?: string;
  @MapField(() => Number) rating: number | null;
}
