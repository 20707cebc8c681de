import type { Ref } from 'nestjs-mapto';
import {
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';

// Every relation cascades, all but two are eager, and every table has a column with an initial value
// that no stored row has. So any stray write reaches the database, and shows.
const LOADED = { cascade: true, eager: true };
const LAZY = { cascade: true, lazy: true };

@Entity('countries')
export class Country {
  @PrimaryColumn() code: string;
  @Column() name: string;
  @Column() mark: string = 'initial';
}

/** Not `Country`: of two loaded copies of one row, TypeORM saves only one. */
@Entity('markets')
export class Market {
  @PrimaryColumn() code: string;
  @Column() mark: string = 'initial';
}

@Entity('depots')
export class Depot {
  @PrimaryColumn() region: string;
  @PrimaryColumn() number: number;
  @Column() name: string;
  @Column() mark: string = 'initial';
}

@Entity('owners')
export class Owner {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() mark: string = 'initial';
}

@Entity('roles')
export class Role {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() mark: string = 'initial';
}

export class Address {
  @Column({ name: 'city' }) city: string;
  @Column({ name: 'street' }) street: string = 'initial';
}

@Entity('shops')
export class Shop {
  @PrimaryColumn() id: number;
  @Column() name: string;
  @Column() mark: string = 'initial';
  @Column('text', { nullable: true }) email: string | null;
  @Column() emailVerified: boolean;
  password?: string | null;
  @Column() passwordHash: string;
  @Column(() => Address, { prefix: false }) address: Address;

  @Column('int', { nullable: true }) ownerId: number | null;
  @ManyToOne(() => Owner, LOADED) @JoinColumn({ name: 'ownerId' }) owner: Owner | null;
  @Column('int', { nullable: true }) auditorId: number | null;
  @ManyToOne(() => Owner, LAZY) declare auditor: Promise<Owner | null>;
  @ManyToMany(() => Owner, LAZY) @JoinTable({ name: 'shop_partners' }) declare partners: Promise<
    Owner[]
  >;
  @ManyToMany(() => Market, LOADED) @JoinTable({ name: 'shop_markets' }) markets: Market[];
  @ManyToOne(() => Country, LOADED) country: Country | null;
  @ManyToOne(() => Depot, LOADED) depot: Depot | null;
  @ManyToMany(() => Role, LOADED) @JoinTable({ name: 'shop_roles' }) roles: Role[];
  @OneToMany(() => Line, (line) => line.shop, LOADED) lines: Line[];
  @OneToMany(() => Opening, (opening) => opening.shop, LOADED) openings: Opening[];
}

@Entity('lines')
export class Line {
  @PrimaryGeneratedColumn() id: number;
  @Column() sku: string;
  @Column() quantity: number = 1;
  @Column('int', { nullable: true }) packerId: number | null;
  @ManyToOne(() => Owner, LOADED) packer: Owner | null;
  @ManyToOne(() => Shop, (shop) => shop.lines, { orphanedRowAction: 'delete' }) shop: Ref<Shop>;
}

/** Its primary key includes its parent's. */
@Entity('openings')
export class Opening {
  @PrimaryColumn() shopId: number;
  @PrimaryColumn() day: string;
  @Column() hour: number;
  @Column() mark: string = 'initial';
  @ManyToOne(() => Shop, (shop) => shop.openings) shop: Ref<Shop>;
}

export const ENTITIES = [Country, Market, Depot, Owner, Role, Shop, Line, Opening];
