import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { RatingsService } from './ratings.service.js';
import { Review } from './review.entity.js';

@Module({
  imports: [TypeOrmModule.forFeature([Review])],
  providers: [RatingsService],
  exports: [RatingsService],
})
export class RatingsModule {}
