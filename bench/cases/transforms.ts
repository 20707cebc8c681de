import {
  Exclude,
  Expose,
  instanceToPlain,
  plainToInstance,
  Transform,
  Type,
} from 'class-transformer';
import { createMapper } from 'nestjs-mapto/core';
import { makeOrders } from '../fixtures/orders.js';
import { asFastAs, compare, type Result } from '../measure.js';

// Written for class-transformer, with no decorator or rule of the mapper's.

@Exclude()
class BuyerDto {
  @Expose() id: number;
  @Expose() name: string;
  @Expose()
  @Transform(({ value }: { value: string }) => `***${value.slice(value.indexOf('@'))}`, {
    toPlainOnly: true,
  })
  email: string;
}

@Exclude()
class ItemDto {
  @Expose() sku: string;
  @Expose() quantity: number;
  @Expose() price: number;
}

@Exclude()
class SaleDto {
  @Expose() id: number;
  @Expose() ref: string;
  @Expose() @Transform(({ value }: { value: string }) => value.toUpperCase()) status: string;
  @Expose() paid: boolean;
  @Expose() createdAt: Date;
  @Expose() @Type(() => BuyerDto) customer: BuyerDto;
  @Expose() @Type(() => ItemDto) lines: ItemDto[];
}

export async function transforms(): Promise<Result[]> {
  const orders = makeOrders(100);
  const dtos = plainToInstance(SaleDto, orders);
  const mapper = createMapper({ classTransformer: { replaces: 'serializer' } });
  const time = await compare({
    theirRows: () => JSON.stringify(instanceToPlain(plainToInstance(SaleDto, orders))),
    ourRows: () => mapper.toJson(orders, [SaleDto]),
    theirDtos: () => JSON.stringify(instanceToPlain(dtos)),
    ourDtos: () => mapper.toJson(dtos, [SaleDto]),
  });
  const work = 'a DTO with two @Transform to JSON';
  return [
    asFastAs(`${work}, from entities`, 'class-transformer', time.theirRows / time.ourRows, 10),
    asFastAs(`${work}, from its instances`, 'class-transformer', time.theirDtos / time.ourDtos, 10),
  ];
}
