import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { createMapper, enumOf, type MapperProfile, type Target } from 'nestjs-mapto/core';
import { profileFromFile } from 'nestjs-mapto/files';
import { errorOf } from '../support/mapping.js';

export class Customer {
  first: string;
  last: string;
}

export class Order {
  id: string;
  ref: string;
  cents: number;
  customer: Customer;
  placed: string;
  due: string;
  currency?: string;
  margin: number;
  lines: object[];
  tags: string[];
  stock: object;
  labels: object;
  status: string;
  raw: object;
  gift: object;
  note: string | null;
  internal: string;
  passwordHash: string;
}

export class RushOrder extends Order {
  hours: number;
}

export class LineDto {
  sku: string;
  name: string;
}

export enum Status {
  Open = 'open',
}

export class OrderDto {
  id: number;
  reference: string;
  total: number;
  buyer: string;
  placed: Date;
  due: Date;
  currency: string;
  margin: number;
  lines: LineDto[];
  tags: Set<string>;
  stock: Map<string, number>;
  labels: Record<string, string>;
  status: Status;
  raw: object;
  gift: LineDto | null;
  note: string;
  internal: string;
  passwordHash: string;
}

export class RushOrderDto extends OrderDto {
  hours: number;
}

export const TYPES = {
  Customer,
  Order,
  RushOrder,
  LineDto,
  OrderDto,
  RushOrderDto,
  Status: enumOf(Status),
};

export const VERSION_1 = new URL('fixtures/version-1.yaml', import.meta.url);
export const VERSION_1_ADDITIONS = new URL('fixtures/version-1-additions.yaml', import.meta.url);

export const centsProfile: MapperProfile = {
  configure: (maps) => void maps.converter('cents', (cents: number) => cents / 100),
};

export const folder = mkdtempSync(join(tmpdir(), 'mapto-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function save(content: string | Uint8Array, name = 'maps.yaml'): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function mapperFrom(path: string | URL, types: Record<string, Target> = TYPES) {
  return createMapper({
    unmapped: 'ignore',
    profiles: [profileFromFile(path, { types }), centsProfile],
  });
}

/** Each fault as `file:line:column message`, without the folder. */
export function faultsOf(action: () => unknown): string[] {
  const error = errorOf(action);
  if (error.name !== 'MapperConfigError') throw error;
  return error.issues.map(({ path, message }) => `${path} ${message}`.replaceAll(folder + sep, ''));
}

export function faultsIn(content: string | Uint8Array, name?: string): string[] {
  return faultsOf(() => mapperFrom(save(content, name)));
}
