import { Body, Controller, Get, Patch, Post, UseInterceptors } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { FileInterceptor } from '@nestjs/platform-express';
import { Transform, Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsIn,
  IsInt,
  IsOptional,
  IsString,
  Max,
  ValidateNested,
} from 'class-validator';
import {
  Json,
  MapBody,
  MapField,
  MapFrom,
  MapperModule,
  MapperService,
  MapQuery,
  MapTo,
  recordOf,
} from 'nestjs-mapto';
import { startApp, type TestApp } from '../support/apps.js';
import { SETUPS } from './pipes.js';

class Address {
  city: string;
  country = 'entity';
  isVerified: boolean;
}
class User {
  login: string;
  role: string;
  isAdmin: boolean;
  age: number;
  active: boolean;
  plan = 'entity';
  theme: string;
  quota: number;
  settings: unknown;
  @MapField(() => Address) address: Address;
  @MapField(() => [Address]) homes: Address[];
}

class AddressDto {
  @IsString() city: string;
  @IsOptional() @IsString() country?: string = 'dto';
}
class CreateUserDto {
  @MapFrom('login') @MapField({ required: true }) @IsString() name: string;
  @IsOptional() @IsIn(['reader', 'writer']) role?: string;
  @IsOptional() @IsInt() age?: number;
  @IsOptional() @IsBoolean() active?: boolean;
  @IsOptional() @IsString() plan?: string = 'dto';
  @MapField({ default: 'light' }) @IsOptional() @IsString() theme?: string;
  @MapField({ groups: ['staff'] }) @IsOptional() @IsInt() quota?: number;
  @MapField(() => Json) @Allow() settings?: unknown;
  @IsOptional() @ValidateNested() @Type(() => AddressDto) address?: AddressDto;
  @IsOptional() @ValidateNested() @Type(() => AddressDto) homes?: AddressDto[];
}
class UpdateUserDto extends PartialType(CreateUserDto) {}

class CardDto {
  @IsString() number: string;
}
class CashDto {
  @IsInt() amount: number;
}
class MiscDto {
  @IsOptional()
  @ValidateNested()
  @Type(() => Object, {
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'card', value: CardDto },
        { name: 'cash', value: CashDto },
      ],
    },
  })
  payments?: (CardDto | CashDto)[];
  @MapField(() => recordOf(AddressDto)) @Allow() @Type(() => AddressDto) places?: Map<
    string,
    AddressDto
  >;
  @IsOptional() @ValidateNested() @Type(() => MiscDto) next?: MiscDto;
  @Allow() note?: unknown;
}

class FilterDto {
  @IsOptional() @IsBoolean() active?: boolean;
  @IsInt() @Max(100) page: number = 1;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsIn(['a', 'b'], { each: true }) tags?: string[];
  @IsOptional() @IsDate() since?: Date;
  @MapFrom('login') @IsOptional() @IsString() name?: string;
}
class HandMadeFilterDto {
  @Transform(({ value }) => value === 'true', { toClassOnly: true })
  @IsOptional()
  @IsBoolean()
  open?: boolean | null;
  @Transform(({ value }) => (value as string).split('|').map(Number), { toClassOnly: true })
  @IsOptional()
  @IsInt({ each: true })
  ids?: number[];
}

let received: unknown;

@Controller()
class UsersController {
  constructor(private readonly mapper: MapperService) {}

  @Post('users') create(@MapBody(CreateUserDto, User) user: User) {
    received = user;
  }
  @Post('dto') dto(@MapBody(CreateUserDto) dto: CreateUserDto) {
    received = dto;
  }
  @Patch('users') update(@MapBody(UpdateUserDto, User) user: User) {
    received = user;
  }
  @Patch('dto') updateDto(@MapBody(UpdateUserDto) dto: UpdateUserDto) {
    received = dto;
  }
  @Post('into') into(@Body() body: CreateUserDto) {
    received = this.mapper.mapInto(body, new User(), { from: CreateUserDto });
  }
  @Patch('misc') misc(@MapBody(MiscDto) dto: MiscDto) {
    received = dto;
  }
  @Get('users') list(@MapQuery(FilterDto) filter: FilterDto) {
    received = filter;
  }
  @Get('where') where(@MapQuery(FilterDto, User) user: User) {
    received = user;
  }
  @Get('hand-made') handMade(@MapQuery(HandMadeFilterDto) filter: HandMadeFilterDto) {
    received = filter;
  }
}

let askings = 0;
const root = () =>
  MapperModule.forRoot({
    perRequest: (context) => {
      askings++;
      const { group } = context
        .switchToHttp()
        .getRequest<{ headers: { group?: string } }>().headers;
      return Promise.resolve({ groups: group ? [group] : [] });
    },
  });

describe.each(SETUPS)('requests on $platform with $name', ({ platform, pipe, prepare }) => {
  let running: TestApp;
  beforeAll(async () => {
    running = await startApp(
      { imports: [root()], controllers: [UsersController] },
      platform,
      prepare,
    );
  });
  afterAll(() => running.app.close());

  /** What the handler got, or the messages of a 400. */
  async function send(line: string, body?: unknown, group = ''): Promise<any> {
    received = undefined;
    const [method, path] = line.split(' ');
    const response = await fetch(running.url + path, {
      method,
      headers: { group, ...(body !== undefined && { 'content-type': 'application/json' }) },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (response.status !== 400) return response.ok ? received : { status: response.status };
    expect(received).toBeUndefined();
    return { refused: JSON.parse(text).message };
  }
  const refusal = (...patterns: RegExp[]) => ({
    refused: patterns.map((pattern) => expect.stringMatching(pattern)),
  });
  const created = { login: 'ada', plan: 'dto', theme: 'light' };

  describe('a body', () => {
    it('becomes the entity, with aliases, defaults and nested classes', async () => {
      const user = await send('POST /users', {
        name: 'ada',
        address: { city: 'Rome' },
        homes: [{ city: 'Oslo', country: 'NO' }],
      });
      expect(user).toEqual({
        ...created,
        address: { city: 'Rome', country: 'dto' },
        homes: [{ city: 'Oslo', country: 'NO' }],
      });
      expect([user, user.address, user.homes[0]].map((part) => part.constructor)).toEqual([
        User,
        Address,
        Address,
      ]);
    });

    it('becomes the DTO when no entity is named', async () => {
      const dto = await send('POST /dto', { name: 'ada', age: 0, active: false });
      expect(dto).toBeInstanceOf(CreateUserDto);
      expect(dto).toEqual({ name: 'ada', age: 0, active: false, plan: 'dto', theme: 'light' });
    });

    describe.each(['POST /users', 'PATCH /users', 'POST /into'])('at %s', (line) => {
      it.each([
        ['isAdmin', true],
        ['ROLE', 'admin'],
        ['Role', 'admin'],
        ['login', 'root'],
        ['addressCity', 'root'],
        ['address.isVerified', true],
      ])('cannot write through the key %s', async (key, value) => {
        const wanted = pipe?.forbidNonWhitelisted
          ? refusal(/should not exist/)
          : await send(line, { name: 'ada' });
        expect(await send(line, { name: 'ada', [key]: value })).toEqual(wanted);
        expect(wanted.refused ?? wanted.login).toBeDefined();
      });

      it('cannot write an undeclared field further down', async () => {
        const place = { city: 'Rome', isVerified: true, COUNTRY: 'root' };
        const result = await send(line, { name: 'ada', address: place, homes: [place] });
        if (pipe?.forbidNonWhitelisted) expect(result.refused).toHaveLength(4);
        else expect(JSON.stringify(result)).toMatch(/^(?!.*(?:isVerified|root)).*Rome.*Rome/);
      });

      it('changes no prototype', async () => {
        const keys = '"__proto__":{"isAdmin":true},"constructor":{"prototype":{"isAdmin":true}}';
        const result = await send(
          line,
          `{"name":"ada",${keys},"address":{"city":"Rome",${keys}},"settings":{${keys}}}`,
        );
        // Fastify's own parser refuses these keys.
        if (platform === 'fastify') expect(result.refused).toBeDefined();
        else expect([result.constructor, result.address.constructor]).toEqual([User, Address]);
        for (const object of [result, result.address, result.settings, {}, new User()])
          expect(object?.isAdmin).toBeUndefined();
      });
    });

    it('is validated as it was sent', async () => {
      const result = await send('POST /users', { name: 'ada', role: 'admin', age: '7' });
      if (pipe === undefined) expect(result).toEqual({ ...created, role: 'admin', age: 7 });
      else
        expect(result).toEqual(
          pipe.transformOptions ? refusal(/^role /) : refusal(/^role /, /^age /),
        );
    });

    it("never takes 'false' for true", async () => {
      const isLenient = pipe === undefined || pipe.transformOptions;
      expect(await send('POST /users', { name: 'ada', active: 'false' })).toEqual(
        isLenient ? { ...created, active: false } : refusal(/^active/),
      );
      expect(await send('POST /users', { name: 'ada', active: 'maybe' })).toEqual(
        refusal(/^active/),
      );
    });

    it('gets a 400 with a message for each path', async () => {
      const result = await send('POST /users', {
        age: 'SECRET',
        homes: [{ city: 'Oslo' }, { city: ['x'] }],
      });
      expect(result).toEqual(refusal(/^name/, /^age/, /^homes(\[1\]|\.1)\.city/));
      expect(JSON.stringify(result)).not.toContain('SECRET');
    });

    it.each<[string, unknown]>([
      ['a list', [{ name: 'ada' }]],
      ['missing', undefined],
      ['text for an object', { name: 'ada', address: 'Rome' }],
      ['an empty list for an object', { name: 'ada', address: [] }],
      ['a list for an object', { name: 'ada', address: [{ city: 'Rome' }] }],
      ['a list for an item', { name: 'ada', homes: [[]] }],
      ['an object for a list', { name: 'ada', homes: { city: 'Rome' } }],
      ['an object for text', { name: { $ne: null } }],
    ])('is refused when it is %s', async (_, body) => {
      expect((await send('POST /users', body)).refused).toEqual(
        expect.arrayContaining([expect.any(String)]),
      );
    });

    it('cannot put an object in a field with no target', async () => {
      expect(await send('PATCH /misc', { note: { $ne: null } })).toEqual(refusal(/^note: /));
    });

    it.each([501, 1_000, 8_000])('is refused at a depth of %i', async (depth) => {
      expect(
        await send('PATCH /misc', `${'{"next":'.repeat(depth)}{}${'}'.repeat(depth)}`),
      ).toEqual(refusal(/: Expected/));
      expect(
        await send(
          'POST /users',
          `{"name":"ada","settings":${'['.repeat(depth)}${']'.repeat(depth)}}`,
        ),
      ).toEqual(refusal(/: Expected/));
    });

    it('is read at the greatest depth', async () => {
      const body = `${'{"next":'.repeat(499)}{"note":1}${'}'.repeat(499)}`;
      expect(JSON.stringify(await send('PATCH /misc', body))).toBe(body);
    });

    it("writes a field with groups only for the request's groups", async () => {
      for (const line of ['POST /users', 'PATCH /users', 'POST /dto']) {
        const body = { name: 'ada', quota: 5 };
        expect([(await send(line, body)).quota, (await send(line, body, 'staff')).quota]).toEqual([
          undefined,
          5,
        ]);
      }
    });

    it("picks a union's class by the tag that was sent", async () => {
      const { payments } = await send('PATCH /misc', {
        payments: [
          { kind: 'cash', amount: 3 },
          { kind: 'card', number: '42' },
        ],
      });
      expect(payments).toEqual([{ amount: 3 }, { number: '42' }]);
      expect(payments.map((payment: object) => payment.constructor)).toEqual([CashDto, CardDto]);
      expect(await send('PATCH /misc', { next: { payments: [{ kind: 'gold' }, {}] } })).toEqual(
        refusal(/^next.payments\[0\]: .*tag/, /^next.payments\[1\]: .*tag/),
      );
    });
  });

  describe('a PATCH', () => {
    it('holds only what was sent, at every depth', async () => {
      const sent = { age: null, address: { city: 'Rome' }, homes: [{ city: 'Oslo' }] };
      expect(await send('PATCH /users', { name: 'eve', ...sent })).toEqual({
        login: 'eve',
        ...sent,
      });
      expect(await send('PATCH /dto', sent)).toEqual(sent);
      expect(await send('PATCH /users', {})).toEqual({});
    });

    it('holds no initial values inside a dictionary', async () => {
      const sent = { places: { home: { city: 'Rome' } } };
      expect(await send('PATCH /misc', sent)).toEqual(sent);
    });

    it('keeps a sent value that equals the initial one', async () => {
      expect(await send('PATCH /users', { plan: 'dto', theme: null })).toEqual({
        plan: 'dto',
        theme: null,
      });
    });

    it('cannot clear a required field', async () => {
      expect(await send('PATCH /users', { name: null })).toEqual(refusal(/^name/));
    });
  });

  describe('a query', () => {
    it.each<[string, object]>([
      ['', {}],
      ['active=false', { active: false }],
      ['active=1', { active: true }],
      ['active=', { active: null }],
      ['page=3&name=007', { page: 3, name: '007' }],
      ['ids=4&tags=a', { ids: [4], tags: ['a'] }],
      ['ids=4&ids=5&tags=a&tags=b', { ids: [4, 5], tags: ['a', 'b'] }],
      ['since=2024-03-01', { since: new Date('2024-03-01T00:00Z') }],
    ])('reads ?%s', async (query, wanted) => {
      const filter = await send(`GET /users?${query}`);
      expect(filter).toEqual({ page: 1, ...wanted });
      expect(filter).toBeInstanceOf(FilterDto);
    });

    it('gets a 400 with a message for each path', async () => {
      expect(
        await send('GET /users?active=maybe&page=1&page=2&ids=1&ids=x&since=03/04/2024'),
      ).toEqual(refusal(/^active: Expected/, /^page: /, /^ids\[1\]: /, /^since: /));
    });

    it('is validated after conversion, and cannot slip past by spelling', async () => {
      expect(await send('GET /users?page=101')).toEqual(
        pipe ? refusal(/^page must not be greater/) : { page: 101 },
      );
      expect(await send('GET /users?PAGE=101')).toEqual(
        pipe?.forbidNonWhitelisted ? refusal(/PAGE should not exist/) : { page: 1 },
      );
    });

    it('changes no prototype', async () => {
      const filter = await send('GET /users?__proto__=x&constructor=y&page=2');
      expect([filter.constructor, filter.page]).toEqual([FilterDto, 2]);
    });

    it('becomes an entity', async () => {
      const user = await send('GET /where?name=ada&active=no');
      expect([user.constructor, user.login, user.active]).toEqual([User, 'ada', false]);
    });

    it('gives a @Transform the text that it was written for', async () => {
      // Only these settings hand on what the transform made.
      const isApplied = pipe?.transform ?? pipe?.whitelist;
      const result = await send(`GET /hand-made?open=true&ids=${isApplied ? '1|2' : '1'}`);
      expect(result).toEqual({ open: true, ids: isApplied ? [1, 2] : [1] });
    });
  });
});

describe('@MapQuery beside @MapTo', () => {
  it('leaves it the fields parameter, and asks perRequest once', async () => {
    const { prepare } = SETUPS.find(({ pipe }) => pipe?.forbidNonWhitelisted)!;
    @Controller()
    class Narrowing {
      @Get() @MapTo(FilterDto, { fieldsParam: 'fields' }) find(
        @MapQuery(FilterDto) filter: FilterDto,
      ) {
        return filter;
      }
    }
    const { app, http } = await startApp(
      { imports: [root()], controllers: [Narrowing] },
      'express',
      prepare,
    );
    askings = 0;
    const { body } = await http.get('/?fields=active&active=false');
    await app.close();
    expect([body, askings]).toEqual([{ active: false }, 1]);
  });
});

describe('a low maxDepth', () => {
  it('limits recursive DTOs only', async () => {
    const { prepare } = SETUPS.find(({ pipe }) => pipe?.transform)!;
    const imports = [MapperModule.forRoot({ maxDepth: 1 })];
    const { app, http } = await startApp(
      { imports, controllers: [UsersController] },
      'express',
      prepare,
    );
    const recursive = await http.patch('/misc').send({ next: { next: { next: {} } } });
    const nested = await http.patch('/dto').send({ homes: [{ city: 'Oslo' }] });
    await app.close();
    expect([recursive.status, nested.status, received]).toEqual([
      400,
      200,
      { homes: [{ city: 'Oslo' }] },
    ]);
  });
});

describe('forms', () => {
  it('are read, also beside an uploaded file', async () => {
    @Controller()
    class Uploads {
      @Post() @UseInterceptors(FileInterceptor('file')) create(
        @MapBody(CreateUserDto, User) user: User,
      ) {
        return user;
      }
    }
    const { app, http } = await startApp({ imports: [root()], controllers: [Uploads] });
    const fields = { name: 'ada', age: '7', isAdmin: 'true' };
    const responses = [
      await http.post('/').type('form').send(fields),
      await http.post('/').field(fields).attach('file', Buffer.alloc(200_000), 'a.bin'),
    ];
    await app.close();
    for (const { body } of responses)
      expect(body).toEqual({ login: 'ada', age: 7, plan: 'dto', theme: 'light' });
  });
});
