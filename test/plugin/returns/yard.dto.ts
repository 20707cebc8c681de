import { ApiProperty } from '@nestjs/swagger';

export class HenDto {
  @ApiProperty() eggs: number;
}

export class CowDto {
  @ApiProperty() litres: number;
}

export class YardDto {
  @ApiProperty({ type: [HenDto, CowDto] as never }) animals: (HenDto | CowDto)[];
}
