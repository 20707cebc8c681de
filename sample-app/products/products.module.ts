import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { MapperModule } from 'nestjs-mapto';
import { PricesModule } from '../common/prices.module.js';
import { Product } from './product.entity.js';
import { ProductProfile } from './product.profile.js';
import { ProductsController } from './products.controller.js';
import { RatingsModule } from './ratings.module.js';

@Module({
  imports: [
    TypeOrmModule.forFeature([Product]),
    MapperModule.forFeature([ProductProfile], { imports: [PricesModule, RatingsModule] }),
  ],
  controllers: [ProductsController],
})
export class ProductsModule {}
