import { IsInt, Max, Min } from 'class-validator';
import { MapField } from 'nestjs-mapto';

/** One class for every page: `genericOf(PageDto, { items: [SomeDto] })` says what the items are. */
export class PageDto<T> {
  items: T[];
  @MapField() total: number;
  @MapField() page: number;
  @MapField() pageSize: number;
}

/** The query's strings are converted before they are validated. */
export class PageQueryDto {
  @IsInt() @Min(1) @Max(1_000_000) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 20;
}
