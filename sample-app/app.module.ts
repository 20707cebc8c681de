import { Module } from '@nestjs/common';
import { MapperModule } from 'nestjs-mapto';
import { groupsOf } from './common/demo-auth.js';
import { CustomersModule } from './customers/customers.module.js';
import { DatabaseModule } from './database/database.module.js';
import { HealthController } from './health.controller.js';
import { LegacyModule } from './legacy/legacy.module.js';
import { OrdersModule } from './orders/orders.module.js';
import { ProductsModule } from './products/products.module.js';

@Module({
  imports: [
    MapperModule.forRoot({
      strict: 'all',
      validate: { forbidNonWhitelisted: true },
      unmapped: 'error',
      unmappedRoutes: 'error',
      // For the legacy module. A route that has @MapTo is enforced all the same.
      inferTargets: 'audit',
      perRequest: (context) => ({ groups: groupsOf(context) }),
    }),
    DatabaseModule,
    CustomersModule,
    ProductsModule,
    OrdersModule,
    LegacyModule,
  ],
  controllers: [HealthController],
})
export class AppModule {}
