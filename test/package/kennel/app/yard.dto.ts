import { PickType } from '@nestjs/swagger';
import { type BowlDto, type DogDto, type PageDto, PenDto } from 'kennel-types';

class GateDto {
  isOpen: boolean;
}

export class BigPenDto extends PenDto {
  area: number;
}

export class PenCardDto extends PickType(PenDto, ['dogs']) {}

export class YardDto {
  big: BigPenDto;
  card: PenCardDto;
  guard: DogDto;
  page: PageDto<DogDto>;
  gate: GateDto;
  bowl: BowlDto;
  spot: [number, number];
  code: string | number;
  byTag: Record<string & { brand: 'tag' }, DogDto>;
}
