import { Controller, Get } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { MapField, MapTo } from 'nestjs-mapto';
import { of } from 'rxjs';

class UserDto {
  @MapField({ required: true }) id: number;
}

interface Page<T> {
  items: T[];
  total: number;
  next: string | null;
  hint?: string;
  meta: { at: Date; sortBy: string[] };
}

class Cursor<T> {
  constructor(readonly items: T[]) {}
  readonly seen = new Set([1]);
  readonly gaps = [1, null];
  readonly done = true;

  get size(): number {
    return this.items.length;
  }
}

class Renamed<T> {
  constructor(readonly items: T[]) {}
  @Expose({ name: 'count' }) total = 1;
}

const users = [{ id: 1, passwordHash: 'hash' }];
const page: Page<(typeof users)[number]> = {
  items: users,
  total: 1,
  next: null,
  meta: { at: new Date(0), sortBy: ['id'] },
};

// prettier-ignore
@Controller()
@MapTo(UserDto, { at: 'items' })
export class PagesController {
  @Get('page') page() { return Promise.resolve(page); }
  @Get('observed') observed() { return of(page); }
  @Get('cursor') cursor() { return new Cursor(users); }
  @Get('renamed') renamed() { return new Renamed(users); }
  @Get('twice') twice() { return { items: users, rows: users }; }
  @Get('rewritten') rewritten() { return { items: users, total: 1, toJSON: () => ({ items: users }) }; }
  @Get('empty') empty(): { items: typeof users | null } { return { items: null }; }
  @Get('nested') @MapTo(UserDto, { at: 'data.page.items' }) nested() { return { ok: true, data: { page } }; }
}
