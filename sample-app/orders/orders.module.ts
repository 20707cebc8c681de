import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { MapperModule } from 'nestjs-mapto';
import { PricesModule } from '../common/prices.module.js';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';
import { Order, OrderLine } from './order.entity.js';
import { OrderProfile } from './order.profile.js';
import { OrdersController } from './orders.controller.js';
import { OrdersService } from './orders.service.js';

@Module({
  imports: [
    TypeOrmModule.forFeature([Order, OrderLine, Customer, Product]),
    MapperModule.forFeature([OrderProfile], { imports: [PricesModule] }),
  ],
  controllers: [OrdersController],
  providers: [OrdersService],
})
export class OrdersModule {}
