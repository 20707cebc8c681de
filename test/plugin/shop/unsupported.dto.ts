import type { Subject } from 'rxjs';
import type { OrderDto } from './order.dto.js';
import type { Account, AccountRow } from './rows.js';

type Endless<T> = { value: T; next: Endless<[T]> };

export class UnsupportedDto {
  anything: any;
  settings: Record<string, unknown>;
  empty: object;
  pair: [string, number];
  moment: Date | string;
  either: { a: string } | { b: string };
  events: Subject<string>;
  account: Account;
  rows: AccountRow[];
  most: Omit<AccountRow, 'id'>;
  part: Partial<OrderDto>;
}

type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

export class MixedDto {
  pair: [string, number];
  spot: [number, number];
  moment: Date | string;
  size: 'auto' | number;
  owner: number | { name: string };
  either: { a: string } | { b: string };
  byCode: Record<string & { brand: 'code' }, { count: number }>;
  json: JsonValue;
  meta: object;
  settings: { [key: string]: boolean | object | string[] };
  loose: object | { name: string };
}

export class EndlessDto {
  start: Endless<string>;
}

export class NoSecretsDto {
  id: number;
  pin?: never;
  token?: undefined;
}
