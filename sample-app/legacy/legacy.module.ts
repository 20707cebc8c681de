import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';
import { LegacyController } from './legacy.controller.js';

@Module({
  imports: [TypeOrmModule.forFeature([Customer, Product])],
  controllers: [LegacyController],
})
export class LegacyModule {}
