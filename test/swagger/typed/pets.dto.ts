export class DogDto {
  name: string;
  owner: string | null;
}

export class KennelDto {
  spot: [number, number];
  entry: [string, number | null];
  code: string | number;
  guard: string | DogDto;
  extra: unknown;
}

export class PageDto<Item> {
  items: Item[];
  total: number;
}

export class OneDogDto {
  dog: DogDto;
}

export class DogsDto {
  dog: DogDto[];
}

export class DogNameDto {
  dog: string;
}
