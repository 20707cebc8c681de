import { randomUUID } from 'node:crypto';
import { BadRequestException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { MapperService, MappingError } from 'nestjs-mapto';
import { toFindOptions } from 'nestjs-mapto/typeorm';
import { In, MoreThanOrEqual, Repository } from 'typeorm';
import type { PageDto } from '../common/page.dto.js';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';
import type { OrderFilterDto } from './order-filter.dto.js';
import { OrderDto } from './order.dto.js';
import { Order, type OrderLine, OrderStatus } from './order.entity.js';
import type { UpdateOrderDto } from './update-order.dto.js';

@Injectable()
export class OrdersService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    @InjectRepository(Customer) private readonly customers: Repository<Customer>,
    @InjectRepository(Product) private readonly products: Repository<Product>,
    private readonly mapper: MapperService,
  ) {}

  /** Reads only the columns and relations that the response will show. */
  async findPage(filter: OrderFilterDto, groups: string[]): Promise<PageDto<Order>> {
    const { status, customerId, placedSince, page, pageSize, fields = '' } = filter;
    const pick = fields.match(/[^,\s]+/g) ?? undefined;
    const where = {
      ...(status?.length && { status: In(status) }),
      ...(typeof customerId === 'number' && { customer: { id: customerId } }),
      ...(placedSince && { placedAt: MoreThanOrEqual(placedSince) }),
    };
    const items = await this.orders.find({
      ...toFindOptions(this.mapper, this.orders, OrderDto, { groups, pick }),
      where,
      order: { id: 'ASC' },
      skip: (page - 1) * pageSize,
      take: pageSize,
    });
    // Not findAndCount: given a `select`, TypeORM 1.1 counts the distinct selected values.
    const total = await this.orders.countBy(where);
    return { items, total, page, pageSize };
  }

  async findOne(id: number): Promise<Order> {
    const order = await this.orders.findOne({
      where: { id },
      relations: { customer: true, lines: { product: true } },
      order: { lines: { id: 'ASC' } },
    });
    if (!order) throw new NotFoundException(`There is no order ${id}`);
    return order;
  }

  create(order: Order): Promise<Order> {
    order.ref = `SO-${randomUUID()}`;
    order.status = OrderStatus.Open;
    order.placedAt = new Date();
    return this.save(order, order.lines);
  }

  async update(id: number, changes: UpdateOrderDto): Promise<Order> {
    const order = await this.findOne(id);
    const productIds = new Map(order.lines.map((line) => [line.id, line.product.id]));
    this.apply(changes, order);
    const unpriced = order.lines.filter((line) => productIds.get(line.id) !== line.product.id);
    return this.save(order, unpriced);
  }

  private apply(changes: UpdateOrderDto, order: Order): void {
    const lines = changes.lines ?? [];

    try {
      this.mapper.mapInto(changes, order);
    } catch (error) {
      // The mapper has refused a line's id, and changed nothing. Any other error is the app's own.
      const refused = error instanceof MappingError ? error.issues.map(({ path }) => path) : [];
      const messages = lines.flatMap(({ id }, index) =>
        refused.includes(`lines[${index}]`) ? `lines[${index}]: This order has no line ${id}` : [],
      );
      throw messages.length > 0 ? new BadRequestException(messages) : error;
    }
  }

  private async save(order: Order, unpriced: OrderLine[]): Promise<Order> {
    if (!(await this.customers.existsBy({ id: order.customer.id })))
      throw new BadRequestException([`customerId: There is no customer ${order.customer.id}`]);

    const products = await this.products.findBy({
      id: In(unpriced.map((line) => line.product.id)),
    });
    for (const line of unpriced) {
      const product = products.find(({ id }) => id === line.product.id);
      if (!product)
        throw new BadRequestException([`lines: There is no product ${line.product.id}`]);
      line.unitPriceCents = product.priceCents;
    }

    const { id } = await this.orders.save(order);
    return this.findOne(id);
  }
}
