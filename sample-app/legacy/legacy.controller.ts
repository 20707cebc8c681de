import { Controller, Get, NotFoundException, Param, ParseIntPipe } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';
import { AccountDto, CatalogueEntryDto } from './legacy.dto.js';

/**
 * Written without the mapper, and leaky on purpose: an entity satisfies each return type, and is
 * sent whole. `inferTargets: 'audit'` reports that in the log, and `inferTargets: true` would stop it.
 */
@Controller('legacy')
export class LegacyController {
  constructor(
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    @InjectRepository(Product) private readonly products: Repository<Product>,
  ) {}

  @Get('catalogue')
  @ApiOkResponse({ type: [CatalogueEntryDto] })
  findCatalogue(): Promise<CatalogueEntryDto[]> {
    return this.products.find({ order: { id: 'ASC' } });
  }

  @Get('accounts')
  @ApiOkResponse({ type: [AccountDto] })
  findAccounts(): Promise<AccountDto[]> {
    return this.customers.find({ order: { id: 'ASC' } });
  }

  @Get('accounts/:id')
  @ApiOkResponse({ type: AccountDto })
  async findAccount(@Param('id', ParseIntPipe) id: number): Promise<AccountDto> {
    const customer = await this.customers.findOneBy({ id });
    if (!customer) throw new NotFoundException(`There is no account ${id}`);
    return customer;
  }
}
