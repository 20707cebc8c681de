import { CacheInterceptor, CacheModule, type CacheOptions } from '@nestjs/cache-manager';
import {
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Injectable,
  UseInterceptors,
} from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR } from '@nestjs/core';
import { MapField, MapIgnore, MapperModule, type MapperModuleOptions, MapTo } from 'nestjs-mapto';
import { type Platform, PLATFORMS, startApp, type TestApp } from '../support/apps.js';
import { warningsIn } from './one-route.js';

// The manual's recipe for roles and its advice on caches, as an application would deploy them.

class User {
  id? = 1;
  name = 'Ada';
  email = 'ada@example.com';
  notes = 'Pays late';
  @MapIgnore() token = 'secret';

  get initial() {
    return this.name[0];
  }
}

class UserDto {
  @MapField() name: string;
  @MapField() initial: string;
  @MapField() token?: string;
  @MapField({ groups: ['staff'] }) notes?: string;

  @MapField({
    needs: ['id'],
    when: (user: User, { viewerId }: any) => viewerId != null && user.id === viewerId,
  })
  email?: string;
}

@Injectable()
export class ViewerCache extends CacheInterceptor {
  protected override async trackBy(context: ExecutionContext) {
    const key = await super.trackBy(context);
    const { user } = context.switchToHttp().getRequest();
    return key && JSON.stringify([user?.id, user?.roles, key]);
  }
}

const VIEWERS: Record<string, object> = {
  ada: { id: 1, roles: [] },
  staff: { id: 2, roles: ['staff'] },
  demoted: { id: 2, roles: [] },
};

function canActivate(context: ExecutionContext): boolean {
  const request = context.switchToHttp().getRequest();
  request.user = VIEWERS[request.headers.authorization];
  return true;
}

const perRequest: MapperModuleOptions['perRequest'] = (context) => {
  const { user } = context.switchToHttp().getRequest();
  return { groups: user?.roles, context: { viewerId: user?.id } };
};

const FOR_ALL = { name: 'Ada', initial: 'A' };

/** `store` gives an empty store that serializes. */
export function describeCacheAdvice(store: () => CacheOptions['stores']): void {
  let started: TestApp;
  afterEach(() => started.app.close());

  async function start(controller: any, platform?: Platform, root: MapperModuleOptions = {}) {
    const imports = [
      CacheModule.register({ stores: store() }),
      MapperModule.forRoot({ perRequest, ...root }),
    ];
    const providers = [
      { provide: APP_GUARD, useValue: { canActivate } },
      { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
    ];
    started = await startApp({ imports, providers, controllers: [controller] }, platform);
  }

  const get = (viewer: string, path = '/') => started.http.get(path).set('Authorization', viewer);

  /** The store is written after the response, so the first hit may take a moment. */
  async function hit(viewer: string, path?: string): Promise<unknown> {
    for (let tries = 0; tries < 100; tries++) {
      const { headers, body } = await get(viewer, path).expect(200);
      if (headers['x-cache'] === 'HIT') return body;
    }
    throw new Error('The cache was never hit.');
  }

  describe.each(PLATFORMS)('on %s', (platform) => {
    it.each(['plain', 'json'] as const)(
      'the mapped body, keyed by viewer, is the same from the store as from the handler, as %s',
      async (output) => {
        @Controller()
        class Users {
          @Get()
          @MapTo(UserDto, { fieldsParam: 'fields' })
          @UseInterceptors(ViewerCache)
          find() {
            return new User();
          }
        }
        await start(Users, platform, { strict: 'all', output });
        const bodies = {
          ada: { ...FOR_ALL, email: 'ada@example.com' },
          staff: { ...FOR_ALL, notes: 'Pays late' },
          demoted: FOR_ALL,
          anonymous: FOR_ALL,
        };
        for (const [viewer, body] of Object.entries(bodies)) {
          await get(viewer).expect('X-Cache', 'MISS').expect(200, body);
          expect(await hit(viewer)).toEqual(body);
        }
        expect(await hit('ada', '/?fields=name')).toEqual({ name: 'Ada' });
        expect(started.logs).toEqual([]);
      },
    );
  });

  it('a cache inside loses what the class of the source declares, and the first response says so', async () => {
    @Controller()
    class Users {
      @Get()
      @UseInterceptors(CacheInterceptor)
      @MapTo(UserDto)
      find() {
        return new User();
      }
    }
    await start(Users);
    await get('anonymous').expect(200, FOR_ALL);
    expect(warningsIn(started.logs)).toEqual(['Users.find cached_source']);
    expect(await hit('anonymous')).toEqual({ name: 'Ada', token: 'secret' });
  });

  it.each([
    ['was not loaded', () => ({ name: 'Ada', email: 'ada@example.com' })],
    ['is undefined', () => ({ id: undefined, name: 'Ada', email: 'ada@example.com' })],
    ['is null', () => ({ id: null, name: 'Ada', email: 'ada@example.com' })],
  ])('an anonymous caller is not the owner of a row whose id %s', async (_, load) => {
    @Controller()
    @UseInterceptors(ViewerCache)
    class Users {
      @Get() @MapTo(UserDto) find() {
        return load();
      }
    }
    await start(Users);
    await get('anonymous').expect(200, { name: 'Ada' });
    expect(await hit('anonymous')).toEqual({ name: 'Ada' });
  });
}
