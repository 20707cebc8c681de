import { MapField } from 'nestjs-mapto';
import type { Keeper, ShownKey } from './keeper.js';

export class DogDto {
  name: string;
  @MapField({ groups: ['vet'] }) weight: number;
}

export class PenDto {
  id: number;
  dogs: DogDto[];
  keeper: Pick<Keeper, ShownKey>;
}

export class PageDto<T> {
  items: T[];
  total: number;
}
