// No decorators: the Swagger CLI plugin is the only source of these classes' fields and types.

export class LineDto {
  sku: string;
  quantity: number;
}

export class OrderDto {
  id: number;
  placedAt: Date;
  isPaid?: boolean;
  note: string | null;
  tags: string[];
  first: LineDto;
  lines: LineDto[];
}
