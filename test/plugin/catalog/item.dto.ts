import { ApiHideProperty, ApiProperty, OmitType, PartialType, PickType } from '@nestjs/swagger';
import { IsEnum, IsInt, IsObject, IsOptional, Max } from 'class-validator';
import { Json, MapField } from 'nestjs-mapto';

export enum Status {
  Open = 'open',
  Sold = 'sold',
}

export class MakerDto {
  name: string;
}

export class PageDto<T> {
  items: T[];
  @ApiProperty() total: number;
}

export class ItemDto {
  id: number;
  views: bigint;
  addedAt: Date;
  soldAt: Date | null;
  note?: string | null;
  status: Status;
  history: Status[];
  size: 'S' | 'M' | null;
  labels: Set<string>;
  stock: Map<string, number>;
  prices: Record<string, number>;
  grid: (number | null)[][];
  @IsObject() box: { width: number };
  maker: MakerDto | null;
  makers: MakerDto[];
  part: { kind: 'bolt'; length: number } | { kind: 'nut' };
  @ApiProperty() rivals: PageDto<MakerDto>;
  @ApiProperty({ description: 'At first' }) firstStatus: Status;
  @ApiProperty({ enum: Status }) lastStatus: Status;
  @ApiProperty({ type: String }) code: number;
  @MapField(() => Json) extra: unknown;
  @ApiProperty({ enum: Status, nullable: true }) nextStatus: Status | null;
  @ApiHideProperty() shelf?: string;
}

export class PartDto extends PartialType(OmitType(ItemDto, ['id'])) {}
export class BriefDto extends PickType(ItemDto, ['id', 'status', 'labels', 'code']) {}

export class NewItemDto {
  @IsInt() @Max(9) count: number;
  @IsEnum(Status) status: Status;
  @IsOptional() maker?: MakerDto;
}
