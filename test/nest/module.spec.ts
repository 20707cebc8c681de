import { setTimeout as sleep } from 'node:timers/promises';
import {
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  type ModuleMetadata,
  Post,
  Scope,
  type OnModuleInit,
} from '@nestjs/common';
import { LazyModuleLoader, REQUEST } from '@nestjs/core';
import { MessagePattern } from '@nestjs/microservices';
import { Test } from '@nestjs/testing';
import { Expose, Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import {
  MapBody,
  MapField,
  MapperConfigError,
  MapperModule,
  type MapperPolicy,
  type MapperProfile,
  MapperService,
  type MappingBuilder,
  MapQuery,
  MapTo,
  SkipMapTo,
} from 'nestjs-mapto';
import { startApp, type TestApp } from '../support/apps.js';
import { make } from '../support/mapping.js';

class Item {
  id: number;
  cents: number;
  secret: string;
}
class ItemDto {
  @MapField() id: number;
  @MapField() price: string;
}
class IdDto {
  @MapField() id: number;
}
const item = make(Item, { id: 1, cents: 250, secret: 'SECRET' });
const mapped = { id: 1, price: '$250' };

@Injectable()
class Currency {
  sign = '$';
}
@Module({
  providers: [{ provide: Currency, useFactory: () => sleep(5, new Currency()) }],
  exports: [Currency],
})
class CurrencyModule {}

@Injectable()
class ItemProfile implements MapperProfile {
  constructor(private readonly currency: Currency) {}

  configure(maps: MappingBuilder) {
    maps
      .from(Item)
      .to(ItemDto)
      .field('price', ({ cents }) => this.currency.sign + cents);
  }
}
const itemFeature = () => MapperModule.forFeature([ItemProfile], { imports: [CurrencyModule] });
const profileOf = (configure: (maps: MappingBuilder) => unknown) => ({ configure });
const converterProfile = profileOf((maps) =>
  maps.converter('dollars', (cents) => `$${String(cents)}`),
);
const convertingProfile = profileOf((maps) =>
  maps.from(Item).to(ItemDto).field('price', 'cents', { convert: 'dollars' }),
);

@Controller()
class ItemsController {
  @Get() @MapTo(ItemDto) find() {
    return item;
  }
}

function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class FeatureModule {}
  return FeatureModule;
}

const apps: TestApp[] = [];
async function start(metadata: ModuleMetadata) {
  apps.push(await startApp(metadata));
  const running = apps[apps.length - 1];
  return { ...running, mapper: running.app.get(MapperService, { strict: false }) };
}
const failureOf = (metadata: ModuleMetadata) =>
  start(metadata).then(
    () => Promise.reject(new Error('It started')),
    (error: MapperConfigError) => error,
  );
const summaryOf = ({ issues }: MapperConfigError) =>
  issues.map(({ path, code }) => `${path} ${code}`).sort();

afterEach(() => Promise.all(apps.splice(0).map(({ app }) => app.close())));

describe('setting up', () => {
  it('takes options from an async factory', async () => {
    const root = MapperModule.forRootAsync({
      imports: [CurrencyModule],
      profiles: [ItemProfile],
      inject: [Currency],
      useFactory: ({ sign }: Currency) => sleep(1, { trimStrings: sign === '$' }),
    });
    const { mapper, http } = await start({ imports: [root], controllers: [ItemsController] });
    expect(mapper.map(' a ', String)).toBe('a');
    await http.get('/').expect(mapped);
  });

  it('takes options from a class', async () => {
    @Injectable()
    class Settings {
      constructor(private readonly currency: Currency) {}
      createMapperOptions() {
        return { dateFormat: `yyyy'${this.currency.sign}'` };
      }
    }
    const { mapper } = await start({
      imports: [MapperModule.forRootAsync({ imports: [CurrencyModule], useClass: Settings })],
    });
    expect(mapper.map(new Date(0), String)).toBe('1970$');
  });

  it.each(['012', '021', '102', '120', '201', '210'])(
    'works with its modules in the order %s',
    async (order) => {
      const parts = [
        MapperModule.forRoot(),
        moduleOf({ imports: [MapperModule.forFeature([converterProfile])] }),
        moduleOf({
          imports: [MapperModule.forFeature([convertingProfile])],
          controllers: [ItemsController],
        }),
      ];
      const { http } = await start({
        imports: order.split('').map((index) => parts[Number(index)]),
      });
      await http.get('/').expect(mapped);
    },
  );

  it('with isGlobal false, gives the service only to those who import it, and still maps routes', async () => {
    @Injectable()
    class Consumer {
      constructor(readonly mapper: MapperService) {}
    }
    const root = () => MapperModule.forRoot({ isGlobal: false });
    const failure = await failureOf({ imports: [root(), moduleOf({ providers: [Consumer] })] });
    expect(failure.message).toMatch(/can't resolve.*MapperService/s);

    const { app, http } = await start({
      imports: [
        root(),
        moduleOf({ imports: [itemFeature()], providers: [Consumer] }),
        moduleOf({ controllers: [ItemsController] }),
      ],
    });
    expect(app.get(Consumer).mapper.map(item, ItemDto)).toEqual(mapped);
    await http.get('/').expect(mapped);
  });

  it('injects a policy class, also from a slow provider', async () => {
    @Injectable()
    class SignPolicy implements MapperPolicy {
      constructor(
        private readonly currency: Currency,
        readonly mapper: MapperService,
      ) {}
      match({ name }: { name: string }, keys: readonly string[]) {
        return keys.filter((key) => key === this.currency.sign + name);
      }
    }
    const { mapper } = await start({
      imports: [MapperModule.forRoot({ imports: [CurrencyModule], policies: [SignPolicy] })],
    });
    expect(mapper.map({ id: 1, $id: 2 }, IdDto)).toEqual({ id: 2 });
  });

  it("lets a profile's dependency inject MapperService", async () => {
    @Injectable()
    class Labels {
      constructor(readonly mapper: MapperService) {}
    }
    @Injectable()
    class LabelProfile implements MapperProfile {
      constructor(private readonly labels: Labels) {}
      configure(maps: MappingBuilder) {
        maps
          .from(Item)
          .to(ItemDto)
          .field('price', ({ cents }) => this.labels.mapper.map(cents, String));
      }
    }
    const imports = [moduleOf({ providers: [Labels], exports: [Labels] })];
    const { mapper } = await start({
      imports: [MapperModule.forRoot({ imports, profiles: [LabelProfile] })],
    });
    expect(mapper.map(item, ItemDto).price).toBe('250');
  });

  it('keeps two applications apart', async () => {
    const euros = profileOf((maps) =>
      maps
        .from(Item)
        .to(ItemDto)
        .field('price', ({ cents }) => `€${cents}`),
    );
    const controllers = [ItemsController];
    const first = await start({ imports: [MapperModule.forRoot(), itemFeature()], controllers });
    const second = await start({
      imports: [MapperModule.forRoot({ profiles: [euros] })],
      controllers,
    });
    first.mapper.register(profileOf((maps) => maps.from(Item).to(IdDto).field('id', 'cents')));
    await first.http.get('/').expect(mapped);
    await second.http.get('/').expect({ id: 1, price: '€250' });
    expect([first, second].map(({ mapper }) => mapper.map(item, IdDto).id)).toEqual([250, 1]);
  });
});

describe('when mappings are ready', () => {
  it.each(['before', 'after'])('in the onModuleInit of a module %s the mapper', async (place) => {
    @Injectable()
    class Seeder implements OnModuleInit {
      result: unknown;
      constructor(private readonly mapper: MapperService) {}
      onModuleInit() {
        this.result = this.mapper.map(item, ItemDto);
      }
    }
    const seeding = {
      module: moduleOf({ imports: [moduleOf({ providers: [Seeder] })] }),
      global: true,
    };
    const imports = [seeding, MapperModule.forRoot(), itemFeature()];
    const { app } = await start({ imports: place === 'before' ? imports : imports.toReversed() });
    expect(app.get(Seeder).result).toEqual(mapped);
  });

  it('in a testing module that was only compiled', async () => {
    const module = await Test.createTestingModule({
      imports: [MapperModule.forRoot(), itemFeature()],
    }).compile();
    expect(module.get(MapperService).map(item, ItemDto)).toEqual(mapped);
  });

  it('with a profile or its dependency overridden', async () => {
    const builder = () =>
      Test.createTestingModule({ imports: [MapperModule.forRoot(), itemFeature()] });
    const free = profileOf((maps) =>
      maps
        .from(Item)
        .to(ItemDto)
        .field('price', () => 'free'),
    );
    const modules = [
      await builder().overrideProvider(ItemProfile).useValue(free).compile(),
      await builder().overrideProvider(Currency).useValue({ sign: '£' }).compile(),
    ];
    expect(modules.map((module) => module.get(MapperService).map(item, ItemDto).price)).toEqual([
      'free',
      '£250',
    ]);
  });

  it('not in a constructor, and the error says so', async () => {
    @Injectable()
    class Hasty {
      constructor(mapper: MapperService) {
        mapper.map(item, ItemDto);
      }
    }
    const failure = await failureOf({
      imports: [MapperModule.forRoot(), itemFeature()],
      providers: [Hasty],
    });
    expect(failure.message).toMatch(/Map in onModuleInit/);
  });
});

describe('lazily loaded modules', () => {
  const load = ({ app }: TestApp, metadata: ModuleMetadata) => {
    const module = moduleOf(metadata);
    return app.get(LazyModuleLoader).load(() => module, { logger: false });
  };

  it('add their profiles to routes that have already run', async () => {
    const running = await start({
      imports: [MapperModule.forRoot()],
      controllers: [ItemsController],
    });
    await running.http.get('/').expect({ id: 1 });
    await load(running, { imports: [itemFeature()] });
    await running.http.get('/').expect(mapped);
  });

  it.each([
    ['first', [converterProfile, convertingProfile]],
    ['last', [convertingProfile, converterProfile]],
  ])('may get a converter from the %s of two features', async (_, profiles) => {
    const running = await start({ imports: [MapperModule.forRoot()] });
    await load(running, { imports: profiles.map((profile) => MapperModule.forFeature([profile])) });
    expect(running.mapper.map(item, ItemDto)).toEqual(mapped);
  });

  it('fail to load with a faulty profile, and leave the mapper as it was', async () => {
    const running = await start({ imports: [MapperModule.forRoot()] });
    await expect(
      load(running, { imports: [MapperModule.forFeature([convertingProfile])] }),
    ).rejects.toThrow(/no converter 'dollars'/);
    await load(running, { imports: [itemFeature()] });
    expect(running.mapper.map(item, ItemDto)).toEqual(mapped);
  });
});

describe('start-up', () => {
  @Controller()
  class BodyController {
    @Post() create(@MapBody(IdDto) _body: IdDto) {}
  }

  it.each<[string, () => ModuleMetadata]>([
    ['@MapTo', () => ({ controllers: [ItemsController] })],
    ['@MapBody', () => ({ controllers: [BodyController] })],
    ['forFeature', () => ({ imports: [itemFeature()] })],
  ])('fails for %s without MapperModule', async (_, metadata) => {
    expect((await failureOf(metadata())).message).toMatch(/need MapperModule.forRoot\(\)/);
  });

  it('fails for a second forRoot', async () => {
    const imports = [
      MapperModule.forRoot(),
      moduleOf({ imports: [MapperModule.forRoot({ trimStrings: true })] }),
    ];
    expect((await failureOf({ imports })).message).toMatch(/more than once/);
  });

  it('fails for a profile with a request-scoped dependency, naming perRequest', async () => {
    const scoped = moduleOf({
      providers: [{ provide: Currency, useClass: Currency, scope: Scope.REQUEST }],
      exports: [Currency],
    });
    const failure = await failureOf({
      imports: [MapperModule.forRoot({ imports: [scoped], profiles: [ItemProfile] })],
    });
    expect(failure.message).toMatch(/ItemProfile: .*`perRequest`/);
  });

  class JsonDto {
    @MapField() id: number;
    toJSON() {
      return { key: this.id };
    }
  }
  class LoudDto {
    @MapField() @Transform(({ value }) => String(value).toUpperCase()) name: string;
    @MapField() @Transform(({ value }) => String(value).trim(), { toClassOnly: true }) note: string;
  }

  it('reports the faults of profiles and routes all at once', async () => {
    class EmptyDto {}
    class OuterDto {
      @MapField(() => [LoudDto]) inner: LoudDto[];
    }
    const Replaced: MethodDecorator = (_owner, _key, descriptor: PropertyDescriptor) => {
      const method = descriptor.value as () => unknown;
      descriptor.value = () => method();
    };
    @Controller()
    class Faulty {
      @Get('a') @MapTo(undefined as never) circular() {}
      @Get('b') @MapTo([undefined as never]) circularList() {}
      @Get('c') @MapTo(EmptyDto) empty() {}
      @Get('d') @MapTo(JsonDto) json() {}
      @Get('e') @MapTo(OuterDto) loud() {}
      @Get('f') @MapTo(IdDto, { group: ['a'] } as never) misspelt() {}
      @Get('g') @MapTo(IdDto, { pick: ['idd'] }) picked() {}
      @Get('h') @MapTo(IdDto, { at: 'a..b' }) at() {}
      @Get('i') @MapTo(IdDto, { mapId: 'none' }) named() {}
      @Get('j') @Replaced @MapTo(IdDto) replaced() {}
      @Get('k') query(@MapQuery(undefined as never) _query: unknown) {}
      @Post() body(@MapBody(IdDto, undefined) _body: unknown) {}
      @MessagePattern('m') message(@MapBody(IdDto) _body: unknown) {}
    }
    const twice = profileOf((maps) => [maps.from(Item).to(IdDto), maps.from(Item).to(IdDto)]);
    const failure = await failureOf({
      imports: [MapperModule.forRoot({ profiles: [twice, convertingProfile] })],
      controllers: [Faulty],
    });
    expect(failure).toBeInstanceOf(MapperConfigError);
    expect(summaryOf(failure)).toEqual([
      'EmptyDto no_fields',
      'Faulty.at invalid_path',
      'Faulty.body undefined_target',
      'Faulty.circular undefined_target',
      'Faulty.circularList undefined_target',
      'Faulty.message invalid_option',
      'Faulty.misspelt invalid_option',
      'Faulty.named unknown_name',
      'Faulty.picked unknown_name',
      'Faulty.query undefined_target',
      'Faulty.replaced invalid_option',
      expect.stringMatching(/IdDto.* duplicate/),
      'ItemDto.price unknown_name',
      'JsonDto skipped_serializer',
    ]);
    expect(failure.message).toMatch(/would skip its toJSON\(\).*output: 'instance'/);
  });

  it('refuses a request field that is validated under another name', async () => {
    class RenamedDto {
      @Expose({ name: 'user_role' }) @IsString() role: string;
    }
    @Controller()
    class Renaming {
      @Post() create(@MapBody(RenamedDto) _body: RenamedDto) {}
    }
    const failure = await failureOf({ imports: [MapperModule.forRoot()], controllers: [Renaming] });
    expect(failure.message).toMatch(/RenamedDto.role: .*@MapFrom/);
  });

  it('accepts toJSON with instance output, and it runs', async () => {
    @Controller()
    class Instances {
      @Get() @MapTo(JsonDto, { output: 'instance' }) find() {
        return item;
      }
    }
    const { http } = await start({ imports: [MapperModule.forRoot()], controllers: [Instances] });
    await http.get('/').expect({ key: 1 });
  });

  it("warns of an unmapped field through Nest's logger, fails, or keeps quiet", async () => {
    const profiles = [profileOf((maps) => maps.from(Item).to(ItemDto))];
    const metadata = (unmapped?: 'error' | 'ignore') => ({
      imports: [MapperModule.forRoot({ profiles, unmapped })],
    });
    expect((await start(metadata())).logs).toEqual([
      expect.stringMatching(/^warn ItemDto.price: /),
    ]);
    expect((await start(metadata('ignore'))).logs).toEqual([]);
    expect(summaryOf(await failureOf(metadata('error')))).toEqual(['ItemDto.price unmapped']);
  });

  it("traces through Nest's logger, with no values", async () => {
    const { http, logs } = await start({
      imports: [MapperModule.forRoot({ trace: true }), itemFeature()],
      controllers: [ItemsController],
    });
    await http.get('/').expect(mapped);
    expect(logs).toEqual([
      expect.stringMatching(/^debug .*id/),
      expect.stringMatching(/^debug .*price/),
    ]);
    expect(logs.join()).not.toContain('250');
  });
});

describe('controllers', () => {
  it('may be request-scoped', async () => {
    @Controller({ scope: Scope.REQUEST })
    @MapTo(ItemDto)
    class Scoped {
      constructor(@Inject(REQUEST) private readonly request: { headers: { cents: string } }) {}
      @Post() create(@MapBody(IdDto, Item) created: Item) {
        return Object.assign(created, { cents: this.request.headers.cents, secret: 'SECRET' });
      }
    }
    const { http } = await start({
      imports: [MapperModule.forRoot(), itemFeature()],
      controllers: [Scoped],
    });
    for (const id of [1, 2])
      await http
        .post('/')
        .set('cents', `${id}0`)
        .send({ id })
        .expect({ id, price: `$${id}0` });
  });

  it("inherit @MapTo, and a subclass's own wins", async () => {
    @MapTo(ItemDto)
    class Base {
      @Get() find() {
        return item;
      }
      @Get('own') @MapTo(IdDto) own() {
        return item;
      }
      @Post() create(@MapBody(IdDto) body: IdDto) {
        return { ...item, ...body };
      }
    }
    @Controller('heir')
    class Heir extends Base {}
    @Controller('other')
    @MapTo(ItemDto, { pick: ['price'] })
    class Other extends Base {}
    @Controller('raw')
    @SkipMapTo()
    class Raw extends Base {}
    const { http } = await start({
      imports: [MapperModule.forRoot(), itemFeature()],
      controllers: [Heir, Other, Raw],
    });
    await http.get('/heir').expect(mapped);
    await http.get('/other').expect({ price: '$250' });
    await http.get('/raw').expect({ id: 1, cents: 250, secret: 'SECRET' });
    for (const path of ['heir', 'other', 'raw']) await http.get(`/${path}/own`).expect({ id: 1 });
    await http.post('/heir').send({ id: '7', cents: 0 }).expect({ id: 7, price: '$250' });
  });
});
