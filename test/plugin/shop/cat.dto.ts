import { AnimalDto } from './animal.dto.js';

export class CatDto extends AnimalDto {
  lives: number;
}
