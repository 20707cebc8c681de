import { PartialType } from '@nestjs/mapped-types';
import { IsInt, IsOptional, IsString, Min } from 'class-validator';
import { MapField } from 'nestjs-mapto';

export enum Pace {
  Slow = 'slow',
  Fast = 'fast',
}

export class PointDto {
  lat: number;
  lon: number;
  label?: string | null;
}

export class StopDto {
  id?: number;
  @IsString() town: string;
  at: PointDto;
}

export class CarDto {
  kind: 'car';
  seats: number;
}

export class TrainDto {
  kind: 'train';
  line: string;
}

export class TripDto {
  title: string;
  note: string | null;
  @IsOptional() @IsInt() @Min(0) days?: number;
  isPublic: boolean = false;
  @MapField({ as: 'starts_at' }) startsAt?: Date;
  cents?: bigint;
  pace?: Pace;
  level?: 1 | 2;
  tags: string[];
  scores?: (number | null)[];
  prices?: Record<string, number>;
  home: PointDto;
  route?: PointDto[];
  @MapField({ collection: { key: 'id' } }) stops?: StopDto[];
  by?: CarDto | TrainDto;
  guide?: string | PointDto;
  code?: string | number;
}

export class EditTripDto extends PartialType(TripDto) {}

export class SearchDto {
  page: number = 1;
  @MapField({ default: 'slow' }) pace?: Pace;
  near: string;
  radius?: number;
  @MapField({ sentAs: 'commas' }) ids?: number[];
  @MapField({ sentAs: 'json' }) at?: PointDto;
}

export class TraceDto {
  requestId: string;
  @MapField({ as: 'X-Retries' }) retries?: number;
}
