import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, Repository } from 'typeorm';
import { Review } from './review.entity.js';

@Injectable()
export class RatingsService {
  constructor(@InjectRepository(Review) private readonly reviews: Repository<Review>) {}

  /** Each product's average stars, or null if it has no review. */
  async of(productIds: number[]): Promise<(number | null)[]> {
    const rows = await this.reviews
      .createQueryBuilder('review')
      .select('review.productId', 'productId')
      .addSelect('AVG(review.stars)', 'stars')
      .where({ productId: In(productIds) })
      .groupBy('review.productId')
      .getRawMany<{ productId: number; stars: number }>();
    const averages = new Map(rows.map(({ productId, stars }) => [productId, stars]));
    return productIds.map((id) => averages.get(id) ?? null);
  }
}
