import { Injectable } from '@nestjs/common';
import { batch, type MapperProfile, type MappingBuilder } from 'nestjs-mapto';
import { PricesService } from '../common/prices.service.js';
import { ProductDto } from './product.dto.js';
import { Product } from './product.entity.js';
import { RatingsService } from './ratings.service.js';

@Injectable()
export class ProductProfile implements MapperProfile {
  constructor(
    private readonly prices: PricesService,
    private readonly ratings: RatingsService,
  ) {}

  configure(maps: MappingBuilder): void {
    maps.converter('euros', (cents: number) => this.prices.format(cents));

    // One query for all the products of a response, however many there are.
    const rating = batch(
      (product: Product) => product.id,
      (ids) => this.ratings.of(ids),
    );
    maps
      .from(Product)
      .to(ProductDto)
      .field('rating', rating, { needs: ['id'] });
  }
}
