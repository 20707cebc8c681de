import {
  Controller,
  Get,
  HttpCode,
  Injectable,
  type MiddlewareConsumer,
  Module,
  type ModuleMetadata,
  Render,
} from '@nestjs/common';
import { MessagePattern } from '@nestjs/microservices';
import {
  MapField,
  MapperModule,
  type MapperModuleOptions,
  MapperService,
  type MappingBuilder,
  MapTo,
  SkipMapTo,
} from 'nestjs-mapto';
import { startApp } from '../support/apps.js';
import { ask, warningsIn } from './one-route.js';

class NameDto {
  @MapField() name: string;
}
class WideDto extends NameDto {
  @MapField() email: string;
}
const row = { name: 'Ada', email: 'ada@example.com', hash: 'SECRET' };

async function run(metadata: ModuleMetadata, root?: MapperModuleOptions) {
  const imports = [MapperModule.forRoot(root), ...(metadata.imports ?? [])];
  const { app, http, logs } = await startApp({ ...metadata, imports });
  const { body } = await http.get('/');
  await app.close();
  return { body, warnings: warningsIn(logs) };
}

describe('an override of a mapped route', () => {
  class Base {
    @Get() @MapTo(NameDto) find(): object {
      return row;
    }
  }
  const None: MethodDecorator & ClassDecorator = () => undefined;
  function overriding(OnMethod: MethodDecorator, OnClass: ClassDecorator = None) {
    @Controller()
    @OnClass
    class Heir extends Base {
      @Get() @OnMethod override find() {
        return super.find();
      }
    }
    return Heir;
  }

  it('is named at start-up, and refused under `strict`', async () => {
    const controllers = [overriding(None)];
    expect((await run({ controllers })).warnings).toEqual(['Heir.find lost_map_to']);
    await expect(run({ controllers }, { strict: true })).rejects.toThrow(/Repeat @MapTo/);
  });

  it("is named if it falls to the controller's target, unless that is the same", async () => {
    expect((await run({ controllers: [overriding(None, MapTo(WideDto))] })).warnings).toEqual([
      'Heir.find lost_map_to',
    ]);
    expect((await run({ controllers: [overriding(None, MapTo(NameDto))] })).warnings).toEqual([]);
  });

  it.each([
    ['@MapTo', MapTo(NameDto), { name: 'Ada' }],
    ['@SkipMapTo', SkipMapTo(), row],
  ])('is accepted with %s, as the warning advises', async (_, decorator, body) => {
    expect(await run({ controllers: [overriding(decorator)] })).toEqual({ body, warnings: [] });
  });

  it('is not blamed for a @MapTo that its base had opted out of', async () => {
    @Controller()
    class Third extends overriding(SkipMapTo()) {
      @Get() override find() {
        return row;
      }
    }
    expect((await run({ controllers: [Third] })).warnings).toEqual([]);
  });

  it('leaves a route that is only inherited mapped', async () => {
    @Controller()
    class Heir extends Base {}
    expect(await run({ controllers: [Heir] })).toEqual({ body: { name: 'Ada' }, warnings: [] });
  });
});

describe('unmappedRoutes', () => {
  @Controller()
  class Mixed {
    @Get() forgotten() {}
    @Get('a') @MapTo(NameDto) mapped() {}
    @Get('b') @SkipMapTo() skipped() {}
    @MessagePattern('m') message() {}
    helper() {}
  }
  @Controller('c')
  @MapTo(NameDto)
  class Covered {
    @Get() find() {}
    @Get('d') @HttpCode(204) remove() {}
  }
  @Controller('e')
  @SkipMapTo()
  class Health {
    @Get() check() {}
  }
  const controllers = [Mixed, Covered, Health];

  it('is off by default', async () => {
    expect((await run({ controllers }, { strict: true })).warnings).toEqual([]);
  });

  it('lists the HTTP routes that have neither decorator', async () => {
    expect((await run({ controllers }, { unmappedRoutes: 'warn' })).warnings).toEqual([
      'Mixed.forgotten unmapped_route',
    ]);
    await expect(run({ controllers }, { unmappedRoutes: 'error' })).rejects.toMatchObject({
      issues: [{ path: 'Mixed.forgotten', code: 'unmapped_route' }],
    });
  });

  it.each([MapTo(NameDto), SkipMapTo()])('accepts either fix', async (decorator) => {
    const root = { unmappedRoutes: 'error' } as const;
    expect((await ask([decorator], () => row, { root })).status).toBe(200);
  });

  it.each([{ unmappedRoutes: true }, { output: 'instance' }])('refuses %j', async (root) => {
    await expect(run({}, root as never)).rejects.toThrow(/must be '/);
  });
});

describe("a controller's @MapTo", () => {
  const onClass = [MapTo(NameDto)];

  it('leaves a 204 route alone', async () => {
    const answer = await ask([HttpCode(204)], () => ({ raw: [], affected: 1 }), { onClass });
    expect([answer.status, answer.logs]).toEqual([204, []]);
  });

  it("leaves a view its variables, while the method's own maps them", async () => {
    const prepare = (app: any) => {
      app.getHttpAdapter().getInstance().render = (_: string, { name, hash }: any, done: any) =>
        done(null, `${name} ${hash}`);
    };
    expect((await ask([Render('page')], () => row, { onClass, prepare })).text).toBe('Ada SECRET');
    const root = { output: 'json' } as const;
    expect((await ask([Render('page'), MapTo(NameDto)], () => row, { prepare, root })).text).toBe(
      'Ada undefined',
    );
  });
});

describe('a profile left in `providers`', () => {
  class Row {
    name = 'Ada';
  }
  @Injectable()
  class Shouting {
    configure(maps: MappingBuilder) {
      maps
        .from(Row)
        .to(NameDto)
        .field('name', ({ name }) => name.toUpperCase());
    }
  }
  @Controller()
  class Names {
    @Get() @MapTo(NameDto) find() {
      return new Row();
    }
  }
  const controllers = [Names];

  it('is named at start-up', async () => {
    expect(await run({ controllers, providers: [Shouting] })).toEqual({
      body: { name: 'Ada' },
      warnings: ['Shouting unregistered_profile'],
    });
  });

  it('applies once it is moved, or listed in both places', async () => {
    const wanted = { body: { name: 'ADA' }, warnings: [] };
    expect(await run({ controllers, imports: [MapperModule.forFeature([Shouting])] })).toEqual(
      wanted,
    );
    expect(await run({ controllers, providers: [Shouting] }, { profiles: [Shouting] })).toEqual(
      wanted,
    );
  });

  it('is not named if a provider registers it', async () => {
    @Injectable()
    class Setup {
      constructor(
        private readonly mapper: MapperService,
        private readonly profile: Shouting,
      ) {}
      onModuleInit() {
        this.mapper.register(this.profile);
      }
    }
    expect(await run({ controllers, providers: [Shouting, Setup] })).toEqual({
      body: { name: 'ADA' },
      warnings: [],
    });
  });

  it('is told from modules and services that have a `configure`', async () => {
    @Injectable()
    class Mailer {
      configure(hosts: Set<string>) {
        return Array.from(hosts);
      }
    }
    @Module({ providers: [Mailer] })
    class UserProfile {
      configure(_consumer: MiddlewareConsumer) {}
    }
    expect((await run({ imports: [UserProfile] })).warnings).toEqual([]);
  });
});
