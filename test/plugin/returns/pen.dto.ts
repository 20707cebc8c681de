import type { Address } from './models.js';

export class DogDto {
  name: string;
}

export class PenDto {
  dogs: DogDto[];
  address: Address;
}
