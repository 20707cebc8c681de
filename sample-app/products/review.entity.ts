import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Review {
  @PrimaryGeneratedColumn() id: number;
  @Column() productId: number;
  @Column() stars: number;
}
