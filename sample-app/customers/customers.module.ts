import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { MapperModule } from 'nestjs-mapto';
import { profileFromFile } from 'nestjs-mapto/files';
import { CustomerDto } from './customer.dto.js';
import { Customer } from './customer.entity.js';
import { CustomersController } from './customers.controller.js';

const mappingFile = fileURLToPath(new URL('customer.mapping.yaml', import.meta.url));

@Module({
  imports: [
    TypeOrmModule.forFeature([Customer]),
    MapperModule.forFeature([profileFromFile(mappingFile, { types: { Customer, CustomerDto } })]),
  ],
  controllers: [CustomersController],
})
export class CustomersModule {}
