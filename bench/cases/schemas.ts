import { createMapper, dtoOf, enumOf, MapField } from 'nestjs-mapto/core';
import { z } from 'zod';
import { compare, type Result } from '../measure.js';

const Status = { open: 'open', paid: 'paid' } as const;

class BuyerDto {
  @MapField() id: number;
  @MapField() name: string;
  @MapField(() => String) phone: string | null;
}

class LineDto {
  @MapField() sku: string;
  @MapField() quantity: number;
  @MapField() price: number;
}

class DecoratedDto {
  @MapField() id: number;
  @MapField(() => enumOf(Status)) status: keyof typeof Status;
  @MapField() placedAt: Date;
  @MapField() gift: boolean;
  @MapField() buyer: BuyerDto;
  @MapField(() => [LineDto]) lines: LineDto[];
}

class SchemaDto extends dtoOf(
  z.object({
    id: z.int(),
    status: z.enum(Status),
    placedAt: z.date(),
    gift: z.boolean(),
    buyer: z.object({ id: z.int(), name: z.string(), phone: z.string().nullable() }),
    lines: z.array(z.object({ sku: z.string(), quantity: z.int(), price: z.number() })),
  }),
) {}

const orders = Array.from({ length: 100 }, (_, id) => ({
  id,
  status: id % 2 ? 'open' : 'paid',
  placedAt: new Date(id * 86_400_000),
  gift: id % 3 === 0,
  margin: id / 10,
  buyer: { id, name: `Buyer ${id}`, phone: id % 2 ? null : '555', passwordHash: 'x' },
  lines: [1, 2, 3, 4, 5].map((line) => ({ sku: `S${line}`, quantity: line, price: 2.5, cost: 1 })),
}));

export async function schemas(): Promise<Result[]> {
  const mapper = createMapper();
  const time = await compare({
    decorated: () => mapper.toPlain(orders, [DecoratedDto]),
    schema: () => mapper.toPlain(orders, [SchemaDto]),
  });
  return [
    {
      work: 'a response through dtoOf: 100 orders',
      ratio: time.schema / time.decorated,
      unit: '× the same DTO with decorators',
      goal: ['at most', 1.2],
    },
  ];
}
