import type { Ref } from 'nestjs-mapto/core';
import {
  AfterLoad,
  ChildEntity,
  Column,
  DataSource,
  Entity,
  Index,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  RelationId,
  TableInheritance,
  ViewColumn,
  ViewEntity,
  VirtualColumn,
} from 'typeorm';

// None of these has a decorator of the mapper's.

export class Geo {
  @Column('real', { nullable: true }) lat: number | null;
  @Column('real', { nullable: true }) lng: number | null;
}

export class Address {
  @Column('text', { nullable: true }) street: string | null;
  @Column('text', { nullable: true }) city: string | null;
  @Column(() => Geo) geo: Geo;
}

@Entity()
export class Country {
  @PrimaryColumn() code: string;
  @Column() label: string;
}

@Entity()
export class Customer {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column('text', { nullable: true }) nickname: string | null;
  @Column() passwordHash: string;
  @Column({ select: false }) apiKey: string;
  @Column(() => Address) address: Address;
  @ManyToOne(() => Country, { eager: true }) country: Country | null;
  @OneToMany(() => Order, (order) => order.customer) orders: Order[];
}

@Entity()
export class Product {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() supplier: string;
}

@Entity()
export class Warehouse {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() doorCode: string;
}

@Entity()
export class Tag {
  @PrimaryColumn() id: number;
  @Column() label: string;
}

export class Audit {
  @Column('text', { nullable: true }) reason: string | null;
  @ManyToOne(() => Customer) approver: Customer | null;
}

@Entity('orders')
export class Order {
  @PrimaryColumn() id: number;
  @Column('text', { nullable: true }) ref: string | null;
  @Column() legacy_ref: string;
  @Column() placed_at: Date;
  @Column() margin: number;
  @Column() notes: string;
  @Column('simple-json') meta: { gift: boolean; box?: { colour: string } };
  @Column(() => Audit) audit: Audit;
  @VirtualColumn({ query: (alias) => `SELECT count(*) FROM line WHERE orderId = ${alias}.id` })
  size: number;
  @ManyToOne(() => Customer, (customer) => customer.orders, { cascade: true })
  customer: Customer | null;
  @RelationId((order: Order) => order.customer) buyerKey: number | null;
  @OneToMany(() => Line, (line) => line.order, { cascade: true }) lines: Line[];
  @ManyToOne(() => Warehouse, { lazy: true }) warehouse: Promise<Warehouse | null>;
  @ManyToMany(() => Tag, { lazy: true }) @JoinTable() tags: Promise<Tag[]>;

  get total(): number {
    return this.lines.reduce((sum, line) => sum + line.price, 0);
  }
}

@Entity()
export class Line {
  @PrimaryColumn() id: number;
  @Column() price: number;
  @Column() cost: number;
  // Without an index, SQLite gives an order's lines in an order that depends on the columns selected.
  @Index() @ManyToOne(() => Order, (order) => order.lines) order: Ref<Order>;
  @ManyToOne(() => Product) product: Product;
}

@Entity({ orderBy: { position: 'DESC' } })
export class Category {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() position: number;
  @ManyToOne(() => Category) parent: Category | null;
}

@Entity()
@TableInheritance({ column: { type: 'varchar', name: 'variety' } })
export class Payment {
  @PrimaryColumn() id: number;
  @Column() method: string;
  @Column() amount: number;
}

@ChildEntity()
export class CardPayment extends Payment {
  @Column() lastDigits: string;
  @Column() cardToken: string;
}

@ChildEntity()
export class BankPayment extends Payment {
  @Column() iban: string;
  @ManyToOne(() => Country) country: Country;
}

@Entity()
export class Review {
  @PrimaryColumn() id: number;
  @Column() title: string;
  @Column() body: string;
  excerpt: string;

  @AfterLoad()
  shorten(): void {
    this.excerpt = this.body.slice(0, 4);
  }
}

@ViewEntity({ expression: 'SELECT orderId, price FROM line' })
export class LinePrice {
  @ViewColumn() orderId: number;
  @ViewColumn() price: number;
}

export interface Shop {
  readonly source: DataSource;
  /** Every statement since the list was last emptied. */
  readonly sql: string[];
}

async function seed({ manager }: DataSource): Promise<void> {
  const nowhere = { street: null, city: null, geo: { lat: null, lng: null } };
  const secrets = { passwordHash: 'hash', apiKey: 'key' };
  await manager.save(Country, { code: 'NO', label: 'Norway' });
  await manager.save(Customer, [
    {
      id: 1,
      name: 'Ada',
      nickname: 'ada',
      ...secrets,
      country: { code: 'NO' },
      address: { street: 'Kai 1', city: 'Oslo', geo: { lat: 59.9, lng: 10.7 } },
    },
    { id: 2, name: 'Bo', nickname: null, ...secrets, address: nowhere },
  ]);
  await manager.save(Product, [
    { id: 1, name: 'Pen', supplier: 'Inks' },
    { id: 2, name: 'Pad', supplier: 'Mills' },
  ]);
  await manager.save(Warehouse, { id: 1, name: 'North', doorCode: '1234' });
  await manager.save(Tag, { id: 1, label: 'rush' });
  for (const id of [1, 2, 3, 4]) {
    await manager.insert(Order, {
      id,
      ref: id === 2 ? null : `R${id}`,
      legacy_ref: `L${id}`,
      placed_at: new Date(Date.UTC(2024, 0, id)),
      margin: id * 10,
      notes: 'private',
      meta: id === 1 ? { gift: true, box: { colour: 'red' } } : { gift: false },
      audit: id === 1 ? { reason: 'large', approver: { id: 1 } } : { reason: null },
      customer: id === 3 ? null : { id: id === 2 ? 2 : 1 },
    });
  }
  const order = () => manager.createQueryBuilder();
  await order().relation(Order, 'warehouse').of(1).set(1);
  await order().relation(Order, 'tags').of(1).add(1);
  await manager.insert(Line, [
    { id: 1, price: 5, cost: 1, order: { id: 1 }, product: { id: 1 } },
    { id: 2, price: 7, cost: 2, order: { id: 1 }, product: { id: 2 } },
    { id: 3, price: 9, cost: 3, order: { id: 2 }, product: { id: 1 } },
    { id: 4, price: 2, cost: 1, order: { id: 2 }, product: { id: 2 } },
  ]);
  for (const [index, name] of ['All', 'Office', 'Pens'].entries())
    await manager.insert(Category, {
      id: index + 1,
      name,
      position: index,
      parent: index ? { id: index } : null,
    });
  await manager.insert(CardPayment, {
    id: 1,
    method: 'card',
    amount: 5,
    lastDigits: '4242',
    cardToken: 'tok',
  });
  await manager.insert(BankPayment, {
    id: 2,
    method: 'bank',
    amount: 7,
    iban: 'NO93',
    country: { code: 'NO' },
  });
  await manager.insert(Review, { id: 1, title: 'Pen', body: 'Fine point' });
}

export async function openShop(): Promise<Shop> {
  const sql: string[] = [];
  const ignore = (): void => {};
  const source = await new DataSource({
    type: 'sqljs',
    synchronize: true,
    entities: [
      Country,
      Customer,
      Product,
      Warehouse,
      Tag,
      Order,
      Line,
      Category,
      Payment,
      CardPayment,
      BankPayment,
      Review,
      LinePrice,
    ],
    logger: {
      logQuery: (query) => sql.push(query),
      logQueryError: ignore,
      logQuerySlow: ignore,
      logSchemaBuild: ignore,
      logMigration: ignore,
      log: ignore,
    },
  }).initialize();
  await seed(source);
  sql.length = 0;
  return { source, sql };
}
