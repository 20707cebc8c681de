import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MapperService, MapTo } from 'nestjs-mapto';
import { toFindOptions } from 'nestjs-mapto/typeorm';
import { Repository } from 'typeorm';
import { Groups } from '../common/demo-auth.js';
import { ProductDto } from './product.dto.js';
import { Product } from './product.entity.js';

@Controller('products')
export class ProductsController {
  constructor(
    @InjectRepository(Product) private readonly products: Repository<Product>,
    private readonly mapper: MapperService,
  ) {}

  @Get()
  @MapTo([ProductDto], { fieldsParam: 'fields' })
  findAll(@Groups() groups: string[]): Promise<Product[]> {
    return this.products.find({
      ...toFindOptions(this.mapper, this.products, ProductDto, { groups }),
      order: { id: 'ASC' },
    });
  }
}
