import type { CatDto } from './cat.dto.js';

/** Importing its subclass here would make `extends` fail. */
export class AnimalDto {
  name: string;
  friend?: CatDto;
}
