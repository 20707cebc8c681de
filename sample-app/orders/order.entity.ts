import type { Ref } from 'nestjs-mapto';
import { Column, Entity, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';

export enum OrderStatus {
  Open = 'open',
  Shipped = 'shipped',
  Cancelled = 'cancelled',
}

@Entity()
export class Order {
  @PrimaryGeneratedColumn() id: number;
  @Column({ unique: true }) ref: string;
  @Column({ type: 'simple-enum', enum: OrderStatus }) status: OrderStatus;
  @Column() placedAt: Date;
  @Column({ type: 'date', nullable: true }) deliverOn: string | null;
  @Column({ type: 'text', nullable: true }) note: string | null;
  @ManyToOne(() => Customer, { nullable: false }) customer: Customer;
  @OneToMany(() => OrderLine, (line) => line.order, { cascade: true }) lines: OrderLine[];
}

@Entity()
export class OrderLine {
  @PrimaryGeneratedColumn() id: number;
  @Column() quantity: number;
  /** The product's price when it was ordered. */
  @Column() unitPriceCents: number;
  @ManyToOne(() => Product, { nullable: false }) product: Product;

  @ManyToOne(() => Order, (order) => order.lines, { nullable: false, orphanedRowAction: 'delete' })
  order: Ref<Order>;
}
