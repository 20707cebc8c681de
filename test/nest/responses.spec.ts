import { Readable } from 'node:stream';
import {
  Controller,
  ForbiddenException,
  Get,
  Injectable,
  Module,
  Res,
  StreamableFile,
} from '@nestjs/common';
import {
  MapField,
  MapFrom,
  MapperModule,
  type MapperProfile,
  MapperService,
  type MappingBuilder,
  MapTo,
  oneOf,
  recordOf,
  SkipMapTo,
} from 'nestjs-mapto';
import { of } from 'rxjs';
import { PLATFORMS, startApp, type TestApp } from '../support/apps.js';
import { make } from '../support/mapping.js';

class User {
  id: number;
  login: string;
  passwordHash: string;
  cents: number;
  boss?: User;
}
class BriefDto {
  @MapField() id: number;
}
class UserDto {
  @MapField() id: number;
  @MapFrom('login') name: string;
  balance: string;
  @MapField(() => BriefDto) manager?: BriefDto;
}
class LeakyDto {
  @MapField() boss: User;
}
class CarDto {
  @MapField() doors: number;
}

@Injectable()
class Prices {
  format(cents: number) {
    if (cents < 0) throw new ForbiddenException('In debt');
    return `$${(cents / 100).toFixed(2)}`;
  }
}
@Module({ providers: [Prices], exports: [Prices] })
class PricesModule {}

@Injectable()
class UserProfile implements MapperProfile {
  constructor(private readonly prices: Prices) {}

  configure(maps: MappingBuilder) {
    maps
      .from(User)
      .to(UserDto)
      .field('balance', (user) => this.prices.format(user.cents))
      .field('manager', (user) => user.boss);
  }
}

const user = (values: Partial<User> = {}) =>
  make(User, {
    id: 1,
    login: 'ada',
    passwordHash: 'SECRET',
    cents: 250,
    boss: make(User, { id: 9, passwordHash: 'SECRET' }),
    ...values,
  });
const body = { id: 1, name: 'ada', balance: '$2.50', manager: { id: 9 } };
const bytes = Buffer.from([0, 255, 1, 254]);
const page = Object.freeze({ total: 1, data: Object.freeze({ items: [user()] }) });

@Controller()
@MapTo(UserDto)
class UsersController {
  constructor(private readonly mapper: MapperService) {}

  @Get('entity') entity() {
    return user();
  }
  @Get('promise') promise() {
    return Promise.resolve(user());
  }
  @Get('observable') observable() {
    return of(user());
  }
  @Get('spread') spread() {
    return { ...user() };
  }
  @Get('mapped') mapped() {
    return this.mapper.map(user(), UserDto);
  }
  @Get('same') @MapTo(UserDto) same() {
    return user();
  }
  @Get('list') list() {
    return [null, user(), { ...user() }];
  }
  @Get('set') set() {
    return new Set([user()]);
  }
  @Get('brief') @MapTo(BriefDto) brief() {
    return user();
  }
  @Get('skipped') @SkipMapTo() skipped() {
    return { ok: true };
  }
  @Get('page') @MapTo([UserDto], { at: 'data.items' }) page() {
    return page;
  }
  @Get('dictionary') @MapTo(recordOf(BriefDto)) dictionary() {
    return { a: user() };
  }
  @Get('union') @MapTo(oneOf('kind', { car: CarDto })) union() {
    return [{ kind: 'car', doors: 4, vin: 'SECRET' }];
  }
  @Get('empty') @MapTo(BriefDto) empty() {
    return {};
  }
  @Get('null') nothing() {
    return null;
  }
  @Get('text') text() {
    return 'pong';
  }
  @Get('file') file() {
    return new StreamableFile(bytes);
  }
  @Get('stream') stream() {
    return Readable.from([bytes], { objectMode: false });
  }
  @Get('web') web() {
    return new Response(bytes);
  }
  @Get('debt') debt() {
    return user({ cents: -1 });
  }
  @Get('passthrough') passthrough(@Res({ passthrough: true }) _response: unknown) {
    return user();
  }
  @Get('manual') manual(@Res() response: { send(body: string): void }) {
    response.send('by hand');
  }

  @Get('bad/target') @MapTo(LeakyDto) leaky() {
    return user();
  }
  @Get('bad/value') badValue() {
    return [user({ id: 'SECRET' as never })];
  }
  @Get('bad/list') @MapTo([UserDto]) notList() {
    return user();
  }
  @Get('bad/at') @MapTo([UserDto], { at: 'items' }) noItems() {
    return { rows: [user()] };
  }
  @Get('bad/envelope') @MapTo(BriefDto) envelope() {
    return { items: [user()] };
  }
}

describe.each(PLATFORMS)('@MapTo on %s', (platform) => {
  let running: TestApp;
  beforeAll(async () => {
    const imports = [MapperModule.forRoot({ imports: [PricesModule], profiles: [UserProfile] })];
    running = await startApp({ imports, controllers: [UsersController] }, platform);
  });
  afterAll(() => running.app.close());

  it.each<[string, unknown]>([
    ['entity', body],
    ['promise', body],
    ['observable', body],
    ['spread', body],
    ['mapped', body],
    ['same', body],
    ['passthrough', body],
    ['list', [null, body, body]],
    ['set', [body]],
    ['brief', { id: 1 }],
    ['skipped', { ok: true }],
    ['page', { total: 1, data: { items: [body] } }],
    ['dictionary', { a: { id: 1 } }],
    ['union', [{ doors: 4 }]],
    ['empty', {}],
  ])('sends exactly the declared fields for /%s', async (path, wanted) => {
    const response = await running.http.get(`/${path}`);
    expect([response.status, response.body]).toEqual([200, wanted]);
  });

  it('passes null and text untouched', async () => {
    expect((await running.http.get('/null').expect(200)).text).toMatch(/^(null)?$/);
    expect((await running.http.get('/text')).text).toBe('pong');
  });

  it.each(['file', 'stream', 'web'])('sends /%s byte for byte', async (path) => {
    const response = await fetch(`${running.url}/${path}`);
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([...bytes]);
  });

  it.each([
    ['target', /leaky: .*boss: .*\(\) => SomeDto.*\(\) => Json/],
    ['value', /\[0\]\.id: Expected a finite decimal number/],
    ['list', /Expected a list/],
    ['at', /items: .*`at`/],
    ['envelope', /at least one field of BriefDto/],
  ])('answers a bad %s with a logged 500 that reveals nothing', async (path, logged) => {
    const response = await running.http.get(`/bad/${path}`);
    expect(response.body).toEqual({ statusCode: 500, message: 'Internal Server Error' });
    expect(running.logs.at(-1)).toMatch(logged);
    expect(running.logs.join()).not.toContain('SECRET');
  });

  it("passes a rule's HttpException as it is", async () => {
    expect((await running.http.get('/debt').expect(403)).body.message).toBe('In debt');
  });

  it('warns at start-up of a body that it cannot reach', () => {
    expect(running.logs.filter((line) => line.startsWith('warn'))).toEqual([
      expect.stringMatching(/UsersController.manual: .*passthrough/),
      expect.stringMatching(/LeakyDto.boss: .*\[untyped_object\]/),
    ]);
  });
});
