import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  type ModuleMetadata,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { MapField, MapperModule, MapTo } from 'nestjs-mapto';
import { PLATFORMS, startApp, type TestApp } from '../support/apps.js';
import { user, UserDto, userDto, userProfile } from './fixtures.js';

class ProfileDto {
  @MapField() joined: Date;
  @MapField(() => [UserDto]) friends: UserDto[];
  @MapField({ groups: ['staff'] }) note?: string;
}

let calls = 0;
function load() {
  calls++;
  return { joined: new Date(0), friends: [user()], note: 'for staff', passwordHash: 'SECRET' };
}
const wanted = { joined: '1970-01-01T00:00:00.000Z', friends: [userDto()] };

// Of two decorators on a method, the lower one is outside: it sees the response last.
@Controller()
class Neighbours {
  @Get('cache/outside') @MapTo(ProfileDto) @UseInterceptors(CacheInterceptor) cacheOutside() {
    return load();
  }
  @Get('cache/inside') @UseInterceptors(CacheInterceptor) @MapTo(ProfileDto) cacheInside() {
    return load();
  }
  @Get('serializer/outside')
  @MapTo(ProfileDto)
  @UseInterceptors(ClassSerializerInterceptor)
  serializerOutside() {
    return load();
  }
  @Get('serializer/inside')
  @UseInterceptors(ClassSerializerInterceptor)
  @MapTo(ProfileDto)
  serializerInside() {
    return load();
  }
  @Get('stream/outside')
  @MapTo(ProfileDto)
  @UseInterceptors(ClassSerializerInterceptor)
  async *streamOutside() {
    yield load();
  }
  @Get('stream/inside')
  @UseInterceptors(ClassSerializerInterceptor)
  @MapTo(ProfileDto)
  async *streamInside() {
    yield load();
  }
}

const imports = (): ModuleMetadata['imports'] => [
  CacheModule.register(),
  MapperModule.forRoot({
    profiles: [userProfile],
    perRequest: (context) => ({
      groups: [context.switchToHttp().getRequest().headers.group ?? ''],
    }),
  }),
];
const warnedRoutes = ({ logs }: TestApp) =>
  logs.map((line) => /^warn Neighbours.(\w+): CacheInterceptor/.exec(line)?.[1]);

describe.each(PLATFORMS)('beside other interceptors on %s', (platform) => {
  let running: TestApp;
  beforeAll(
    async () =>
      void (running = await startApp({ imports: imports(), controllers: [Neighbours] }, platform)),
  );
  afterAll(() => running.app.close());

  it.each(['outside', 'inside'])(
    'sends the same body on a miss and a hit, with the cache %s',
    async (place) => {
      calls = 0;
      await running.http.get(`/cache/${place}`).expect('X-Cache', 'MISS').expect(wanted);
      await running.http.get(`/cache/${place}`).expect('X-Cache', 'HIT').expect(wanted);
      expect(calls).toBe(1);
    },
  );

  it('maps a cached entity for each user, with the cache inside', async () => {
    await running.http
      .get('/cache/inside?again')
      .set('group', 'staff')
      .expect({ ...wanted, note: 'for staff' });
    await running.http.get('/cache/inside?again').expect('X-Cache', 'HIT').expect(wanted);
  });

  it("warns of the order that would cache one user's view for all", () => {
    expect(warnedRoutes(running)).toEqual(['cacheOutside']);
  });

  it.each(['serializer/outside', 'serializer/inside', 'stream/outside', 'stream/inside'])(
    'sends the same body at /%s',
    async (path) => {
      expect(await (await fetch(`${running.url}/${path}`)).json()).toEqual(wanted);
    },
  );
});

it('warns of every route that depends on its viewer under a global cache', async () => {
  const providers = [{ provide: APP_INTERCEPTOR, useClass: CacheInterceptor }];
  const running = await startApp({ imports: imports(), controllers: [Neighbours], providers });
  await running.app.close();
  expect(warnedRoutes(running)).toEqual(
    expect.arrayContaining(['cacheInside', 'serializerInside']),
  );
});
