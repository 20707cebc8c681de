export interface Row {
  id: number;
  profile: { bio: string; token: string };
}

export class Animal {
  id = 1;
}

export class Dog extends Animal {
  name = 'Rex';
}
