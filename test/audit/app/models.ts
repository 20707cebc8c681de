import { Column, Entity } from 'typeorm';

export interface Pet {
  name: string;
  born: Date;
}

export class Page<Item> {
  items: Item[];
  total: number;
}

@Entity()
export class Owner {
  @Column('int') id: number;
  @Column('text') hash: string;
}
