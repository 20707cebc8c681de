import { Prop, Schema as SchemaClass } from '@nestjs/mongoose';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Transform, Type } from 'class-transformer';
import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import type { Generated, Selectable } from 'kysely';
import { type HydratedDocument, Schema } from 'mongoose';
import { MapField } from 'nestjs-mapto';
import { Column, Entity } from 'typeorm';

export interface Address {
  city: string;
  geo?: { lat: number };
}

export interface Page<T> {
  items: T[];
  total: number;
}

export class Wrapper<T> {
  data: T;
}

export class Profile {
  id: number;
  address: Address;
  friends: Profile[];
}

export class Site {
  @ApiProperty({ description: 'Its gates' }) gates: Address[];
}

export class Region {
  @ApiProperty({ type: [Site] }) sites: Site[];
  @Type(() => Site) main: Site;
}

export class Created {}

export class Member {
  id: number;
  @Exclude() pin: string;
  @Transform(({ value }) => `<${value}>`) name: string;
  @MapField({ convert: (value) => `${String(value)}!` }) motto: string;
  home: Address;
}

@Entity()
export class Account {
  @Column('int') id: number;
  @Column('text') hash: string;
  @Transform(() => '****') @Column('text') card: string;
}

export class Admin extends Account {
  level: number;
}

@Entity()
export class Guarded {
  @Column('int') id: number;
  @Exclude() @Column('text') hash: string;
}

@SchemaClass()
export class Cat {
  @Prop(String) name: string;
}
export type CatDocument = HydratedDocument<Cat>;

export interface Dog {
  name: string;
}
export const dogSchema = new Schema<Dog>({ name: String });

export const users = pgTable('users', { id: integer('id').notNull(), hash: text('hash') });
export type DrizzleUser = typeof users.$inferSelect;
export type LooseUser = Partial<DrizzleUser>;

export type KyselyUser = Selectable<{ id: Generated<number>; hash: string }>;

export const load = () => ({ id: 1, hash: 'hash' });
