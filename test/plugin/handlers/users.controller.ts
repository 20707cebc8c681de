import {
  applyDecorators,
  type CallHandler,
  Controller,
  Get,
  Sse,
  UseInterceptors,
} from '@nestjs/common';
import { genericOf, MapTo, type MappingBuilder, type Target } from 'nestjs-mapto';
import { map, type Observable, of } from 'rxjs';
import {
  CreatedDto,
  FilledDto,
  HookedDto,
  LenientDto,
  MemberDto,
  PageDto,
  RenamedDto,
  ReversedDto,
  RuledDto,
  SetterDto,
  TransformedDto,
  TreeDto,
  UserDto,
  VersionedDto,
} from './user.dto.js';

class User {
  id = 1;
  login = 'ada';
}

class Membership<Member> {
  role = 'owner';
  constructor(readonly member: Member) {}
}

abstract class Party {
  id = 1;
}

interface Tree {
  title: string;
  children: Tree[];
}

type Endless<T> = { id: number; name: string; a: Endless<[T]>; b: Endless<{ inner: T }> };

export function profile(maps: MappingBuilder): void {
  maps
    .from(User)
    .to(RuledDto)
    .field('name', ({ login }) => login);
  maps
    .from(User)
    .to(HookedDto)
    .after((dto) => (dto.name = 'Ada'));
  maps.from(ReversedDto).to(User).field('login', 'name').ignore('id');
  maps.from(Membership).to(MemberDto).include('member');
  maps.from(User).to(MemberDto).field('name', 'login').ignore('role');
  maps
    .from(User)
    .to(CreatedDto)
    .create(({ login }) => Object.assign(new CreatedDto(), { name: login }));
}

const Sends = (target: Target) => applyDecorators(MapTo(target));
const addsName = {
  intercept: (_: unknown, next: CallHandler) =>
    next.handle().pipe(map((user: object) => ({ ...user, name: 'Ada' }))),
};
const given = <T>(): T => JSON.parse('{"id":1,"name":"Ada"}');
const row = { first_name: 'Ada', team: { name: 'Core' }, roles: ['admin'] };

interface Row {
  id: number;
}

abstract class Store {
  abstract load(): Row;
}

class MemoryStore extends Store {
  load() {
    return { id: 1, name: 'Ada' };
  }
}

const store: Store = new MemoryStore();
const named = { id: 1, name: 'Ada' };
const one = (): Row => named;
const all = (): Promise<Row[]> => Promise.resolve([named]);

/** Each row has a name that its type does not admit. */
// prettier-ignore
@Controller('understated')
@MapTo(UserDto)
export class UnderstatedController {
  @Get('call') call() { return one() ?? null; }
  @Get('item') async item() { const [first] = (await all()).filter(Boolean); return first; }
  @Get('spread') spread() { return { ...one(), seen: true }; }
  @Get('observed') observed() { return of(one()); }
  @Get('abstract') abstract() { return store.load(); }
  @Get('assigned') assigned() { let user: Row = { id: 1 }; user = named; return user; }
  @Get('pushed') pushed() { const users: Row[] = []; users.push(named); return users[0]; }
  @Get('merged') merged() { const user = { id: 1 }; Object.assign(user, named); return user; }
  @Get('patched') patched() { const user = { id: 1 }; (user as any).name = 'Ada'; return user; }
  @Get('page') @MapTo(UserDto, { at: 'items' }) async page() { return { items: await all(), total: 1 }; }
}

// prettier-ignore
@Controller()
export class WorkingController {
  @Get('lenient') @MapTo(LenientDto) lenient() { return named; }
  @Get('setter') @MapTo(SetterDto) setter() { return new User(); }
  @Get('observedList') @MapTo(UserDto) observedList() { return of([named]); }
  @Get('oneOrMany') @MapTo(UserDto) oneOrMany(): UserDto | UserDto[] { return [named]; }
  @Get('filled') @MapTo(FilledDto) filled() { return row; }
  @Get('ruled') @MapTo(RuledDto) ruled() { return new User(); }
  @Get('hooked') @MapTo(HookedDto) hooked() { return new User(); }
  @Get('reversed') @MapTo(ReversedDto) reversed() { return new User(); }
  @Get('built') @MapTo(RenamedDto) built() { return Object.assign(new RenamedDto(), { name: 'Ada' }); }
  @Get('any') @MapTo(UserDto) any(): any { return given(); }
  @Get('indexed') @MapTo(UserDto) indexed(): Record<string, unknown> { return given(); }
  @Get('map') @MapTo(UserDto) map() { return new Map(Object.entries(given<object>())); }
  @Get('abstract') @MapTo(UserDto) abstract(): Party { return given(); }
  @Get('either') @MapTo(UserDto) either(): { id: number } | { id: number; name: string } { return given(); }
  @Get('endless') @MapTo(UserDto) endless(): Endless<string> { return given(); }
  @Get('omitted') @MapTo(UserDto, { omit: ['name'] }) omitted() { return new User(); }
  @Get('intercepted') @UseInterceptors(addsName) @MapTo(UserDto) intercepted() { return new User(); }
  @Get('included') @MapTo(MemberDto) included() { return new Membership(new User()); }
  @Get('includedRow') @MapTo(MemberDto) includedRow() { return new Membership({ id: 1, name: 'Ada' }); }
  @Get('created') @MapTo(CreatedDto) created() { return new User(); }
  @Get('transformed') @MapTo(TransformedDto) transformed() { return new User(); }
  @Get('old') @MapTo(VersionedDto, { version: 1 }) old() { return new User(); }
  @Get('generic') @MapTo(genericOf(PageDto, { items: [RuledDto] })) generic() { return new PageDto([new User()]); }
  @Get('list') @MapTo(UserDto) list(): Promise<readonly UserDto[] | null> { return Promise.resolve([]); }
  @Get('page') @MapTo(UserDto, { at: 'items' }) page() { return { items: [given<UserDto>()] }; }
  @Sse('events') @MapTo(UserDto) events() { return of({ id: '1', data: { id: 1, name: 'Ada' } }); }
}

// prettier-ignore
export class BaseController {
  @Get('inherited') @MapTo(UserDto) inherited() { return new User(); }
}

// prettier-ignore
@Controller()
export class FaultyController extends BaseController {
  @Get('declared') @MapTo(UserDto) declared(): Promise<{ id: number }> { return given(); }
  @Get('widened') @MapTo(UserDto) widened() { return one(); }
  @Get('notWidened') @MapTo(UserDto) notWidened(): Row { return { id: 1 }; }
  @Get('narrowed') @MapTo(UserDto) narrowed() { return [named].map(({ id }) => ({ id })); }
  @Get('observed') @MapTo([UserDto]) observed(): Observable<User[]> { return of([]); }
  @Get('streamed') @MapTo([UserDto]) async *streamed() { yield new User(); }
  @Get('composed') @Sends(UserDto) composed() { return new User(); }
  @Get('recursive') @MapTo(TreeDto) recursive(): Tree { return given(); }
  @Get('grouped') @MapTo(FilledDto, { groups: ['staff'] }) grouped() { return row; }
  @Get('included') @MapTo(MemberDto) included() { return new Membership({ id: 1 }); }
  @Get('new') @MapTo(VersionedDto, { version: 2 }) newer() { return new User(); }
  @Get('generic') @MapTo(genericOf(PageDto, { items: [UserDto] })) generic() { return new PageDto([new User()]); }
  @Get('literal') @MapTo(genericOf(PageDto, { items: [UserDto] })) literal() { return { items: [{ id: 1 }] }; }
}
