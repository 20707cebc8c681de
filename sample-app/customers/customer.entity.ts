import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export class Address {
  @Column() street: string;
  @Column() city: string;
}

@Entity()
export class Customer {
  @PrimaryGeneratedColumn() id: number;
  @Column() firstName: string;
  @Column() lastName: string;
  @Column() email: string;
  @Column() passwordHash: string;
  @Column(() => Address) address: Address;
}
