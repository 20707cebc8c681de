import { Controller, Get, NotFoundException, Param, ParseIntPipe } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { genericOf, MapQuery, MapTo } from 'nestjs-mapto';
import { Repository } from 'typeorm';
import { PageDto, PageQueryDto } from '../common/page.dto.js';
import { CustomerDto } from './customer.dto.js';
import { Customer } from './customer.entity.js';

@Controller('customers')
export class CustomersController {
  constructor(@InjectRepository(Customer) private readonly customers: Repository<Customer>) {}

  @Get()
  @MapTo(genericOf(PageDto, { items: [CustomerDto] }))
  async findPage(@MapQuery(PageQueryDto) query: PageQueryDto): Promise<PageDto<Customer>> {
    const { page, pageSize } = query;
    const [items, total] = await this.customers.findAndCount({
      order: { id: 'ASC' },
      skip: (page - 1) * pageSize,
      take: pageSize,
    });
    return { items, total, page, pageSize };
  }

  /** Returns the whole entity, password hash and all. Only the DTO's fields are sent. */
  @Get(':id')
  @MapTo(CustomerDto)
  async findOne(@Param('id', ParseIntPipe) id: number): Promise<Customer> {
    const customer = await this.customers.findOneBy({ id });
    if (!customer) throw new NotFoundException(`There is no customer ${id}`);
    return customer;
  }
}
