import { Controller, Get } from '@nestjs/common';
import type { Customer, Order, Prisma } from './generated/client.js';

const value = undefined as never;

interface Ranked extends Customer {
  rank: number;
}

// prettier-ignore
@Controller()
export class RowsController {
  @Get() model(): Promise<Order[]> { return value; }
  @Get() included(): Prisma.OrderGetPayload<{ include: { customer: true } }> { return value; }
  @Get() selectedRelation(): Prisma.OrderGetPayload<{ select: { customer: true } }> { return value; }
  @Get() extended(): Ranked { return value; }
  @Get() selected(): Prisma.OrderGetPayload<{ select: { id: true; ref: true } }> { return value; }
  @Get() picked(): Pick<Order, 'id'> { return value; }
}
