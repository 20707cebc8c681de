import {
  type CallHandler,
  ClassSerializerInterceptor,
  Scope,
  SerializeOptions,
  Controller,
  Get,
  Module,
  NotFoundException,
  Sse,
  UseInterceptors,
  VersioningType,
} from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform } from 'class-transformer';
import { batch, Json, MapField, MapperModule, MapTo, recordOf } from 'nestjs-mapto';
import { auditOf, mappingReport } from 'nestjs-mapto/report';
import { map, of } from 'rxjs';
import { Column, DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { globalSerializer, Wrapping } from '../nest/one-route.js';
import { PLATFORMS, startApp } from '../support/apps.js';
import { controllerWith, findingsOf, make, serve } from './support.js';

class LineDto {
  @MapField() sku: string;
}
class OrderDto {
  @MapField() id: number;
  @MapField(() => [LineDto]) lines: LineDto[];
}

const AUDIT = { inferTargets: 'audit' } as const;
const order = () => ({
  id: 1,
  token: 'VALUE',
  lines: [
    { sku: 'a', cost: 1 },
    { sku: 'b', cost: 2 },
  ],
});
const LEAKS = ['dropped lines.cost', 'dropped token'];
const reshaping = (change: (data: any) => unknown) =>
  UseInterceptors({
    intercept: (_: unknown, next: CallHandler) => next.handle().pipe(map(change)),
  });

describe.each(PLATFORMS)('the audit on %s', (platform) => {
  it('counts each finding by responses, and logs and announces it once', async () => {
    const announced: unknown[] = [];
    const onAuditFinding = (...given: unknown[]) => void announced.push(given);
    const routes = controllerWith({ one: { returns: OrderDto, handler: order } });
    const { app, http, logs } = await serve(routes, { ...AUDIT, onAuditFinding }, platform);
    for (let count = 0; count < 3; count++) await http.get('/one').expect(200, order());
    const findings = [
      {
        kind: 'dropped',
        path: 'token',
        count: 3,
        fix: expect.stringContaining('OrderDto does not declare'),
      },
      {
        kind: 'dropped',
        path: 'lines.cost',
        count: 3,
        fix: expect.stringContaining('LineDto does not declare'),
      },
    ];
    expect(auditOf(app)).toEqual([
      { route: 'GET /one', target: 'OrderDto', responses: 3, findings },
    ]);
    expect(announced).toEqual(findings.map((finding) => [{ ...finding, count: 1 }, 'GET /one']));
    expect(logs).toEqual([
      expect.stringMatching(/^warn GET \/one: dropped token\. It is sent/),
      expect.stringMatching(/^warn GET \/one: dropped lines\.cost\. /),
    ]);
  });

  it('compares with what the serializer let out', async () => {
    class Account {
      id = 1;
      @Exclude() password = 'p';
      @Exclude() email = 'e';
      @Transform(() => 'masked') phone = '123';
      internal = 1;
    }
    class AccountDto {
      @ApiProperty() id: number;
      @ApiProperty() email: string;
      @ApiProperty() phone: string;
    }
    const routes = controllerWith({ one: { returns: AccountDto, handler: () => new Account() } });
    const started = await serve(routes, AUDIT, platform, globalSerializer());
    await started.http.get('/one').expect(200, { id: 1, phone: 'masked', internal: 1 });
    expect(findingsOf(started, 'one')).toEqual([
      'added email',
      'changed phone',
      'dropped internal',
    ]);
  });

  it('finds the data inside whatever an outer interceptor makes of it', async () => {
    class PageDto {
      @MapField(() => [OrderDto]) items: OrderDto[];
    }
    const around = (
      change: (data: any) => unknown,
      handler: () => unknown = order,
      returns: unknown = OrderDto,
    ) => ({
      returns,
      decorators: [reshaping(change)],
      handler,
    });
    const routes = controllerWith({
      deep: around((data) => ({ id: 'request', result: { payload: data }, errors: [] })),
      list: around(
        (data) => ({ errors: [], data }),
        () => [order()],
      ),
      spread: around((data) => ({ success: true, ...data })),
      moved: around(
        ({ items }) => ({ data: items }),
        () => ({ items: [order()] }),
        PageDto,
      ),
      text: around(() => 'a,b'),
    });
    const started = await serve(routes, AUDIT, platform);
    for (const name of ['deep', 'list', 'spread', 'moved', 'text'])
      await started.http.get(`/${name}`).expect(200);
    for (const name of ['deep', 'list', 'spread']) expect(findingsOf(started, name)).toEqual(LEAKS);
    expect(findingsOf(started, 'moved')).toEqual([
      'dropped items.lines.cost',
      'dropped items.token',
    ]);
    expect(findingsOf(started, 'text')).toEqual(['error']);
  });

  it('tells the keys that an interceptor adds from those that the serializer makes of an entity', async () => {
    class Order {
      @Expose({ name: 'secret' }) token: string;
    }
    const stamping = {
      intercept: (_: unknown, next: CallHandler) =>
        next.handle().pipe(map((data) => ({ ...data, requestId: 1 }))),
    };
    const routes = controllerWith({
      one: {
        returns: OrderDto,
        decorators: [UseInterceptors(stamping, ClassSerializerInterceptor)],
        handler: () => make(Order, order()),
      },
    });
    const started = await serve(routes, AUDIT, platform);
    await started.http.get('/one').expect(200, /requestId/);
    expect(findingsOf(started, 'one')).toEqual(['dropped lines.cost', 'dropped secret']);
  });

  it('reports an error that the handler returns, which enforcing would take for data', async () => {
    const routes = controllerWith({
      one: { returns: OrderDto, handler: () => new NotFoundException() },
    });
    const started = await serve(routes, AUDIT, platform);
    await started.http.get('/one').expect(platform === 'fastify' ? 404 : 200);
    expect(findingsOf(started, 'one')).toEqual(['error']);
  });

  it("compares with what the platform's own serializer let out", async () => {
    const replacer = (key: string, value: unknown) => (key === 'token' ? undefined : value);
    const routes = controllerWith({ one: { returns: OrderDto, handler: order } });
    const started = await serve(routes, AUDIT, platform, (app) => {
      const server = app.getHttpAdapter().getInstance();
      if (platform === 'express') server.set('json replacer', replacer);
      else server.setReplySerializer((body: unknown) => JSON.stringify(body, replacer));
    });
    await started.http.get('/one').expect(200);
    expect(findingsOf(started, 'one')).toEqual(['dropped lines.cost']);
  });

  it('compares events and streamed items, and no error', async () => {
    const routes = controllerWith({
      events: {
        decorators: [MapTo(OrderDto, { audit: true }), Sse('events')],
        handler: () =>
          of({ data: 'hello' }, { data: { id: 2, lines: [] } }, { data: order(), id: '7' }),
      },
      items: {
        decorators: [MapTo(OrderDto, { audit: true })],
        handler: async function* () {
          yield* [{ id: 2, lines: [] }, order()];
        },
      },
      refused: {
        returns: OrderDto,
        decorators: [
          reshaping(() => {
            throw new NotFoundException();
          }),
        ],
        handler: order,
      },
    });
    const started = await serve(routes, AUDIT, platform);
    for (const name of ['events', 'items']) {
      expect(await (await fetch(`${started.url}/${name}`)).text()).toContain('VALUE');
      expect(findingsOf(started, name)).toEqual(LEAKS);
    }
    await started.http.get('/refused').expect(404);
    expect(auditOf(started.app).map(({ responses }) => responses)).toEqual([1, 1, 0]);
  });
});

describe('the audit', () => {
  it('follows the options of a route that is audited by itself', async () => {
    const routes = controllerWith({
      page: {
        decorators: [
          MapTo([OrderDto], { audit: true, at: 'items', omit: ['id'], fieldsParam: 'fields' }),
          UseInterceptors(Wrapping),
        ],
        handler: () => ({ total: 1, items: [order()] }),
      },
    });
    const started = await serve(routes, {});
    await started.http
      .get('/page?fields=nothing')
      .expect(200, { ok: true, data: { total: 1, items: [order()] } });
    expect(findingsOf(started, 'page')).toEqual([
      'dropped items.id',
      'dropped items.lines.cost',
      'dropped items.token',
    ]);
  });

  it('leaves what a serializer inside it made as it is, for a cache outside', async () => {
    class KeyDto {
      @MapField() id: number;
      @Exclude() secret: string;
    }
    class RingDto {
      @MapField(() => KeyDto) key: KeyDto;
    }
    let cached: unknown;
    const routes = controllerWith({
      one: {
        decorators: [
          UseInterceptors(ClassSerializerInterceptor),
          MapTo(RingDto, { audit: true }),
          reshaping((data) => (cached ??= data)),
        ],
        handler: () => ({ key: make(KeyDto, { id: 1, secret: 's' }) }),
      },
    });
    const started = await serve(routes, {});
    for (let count = 0; count < 2; count++)
      await started.http.get('/one').expect(200, { key: { id: 1 } });
    expect(findingsOf(started, 'one')).toEqual([]);
  });

  it('finds nothing where the serializer fills and filters the target itself', async () => {
    class CardDto {
      @Expose() id: number;
      @Expose() @Transform(({ value }) => `${value}!`, { toPlainOnly: true }) token: string;
      lines: unknown;
    }
    const decorators = [SerializeOptions({ type: CardDto, excludeExtraneousValues: true })];
    const routes = controllerWith(
      { one: { decorators, handler: order } },
      Controller({ scope: Scope.REQUEST }),
    );
    for (const inferTargets of ['audit', true] as const) {
      const { app, http, logs } = await serve(
        routes,
        { inferTargets },
        'express',
        globalSerializer(),
      );
      await http.get('/one').expect(200, { id: 1, token: 'VALUE!' });
      expect([logs, auditOf(app).map(({ responses }) => responses)]).toEqual([
        [],
        inferTargets === true ? [] : [1],
      ]);
    }
  });

  it('shows no value and no key of a dictionary, anywhere', async () => {
    class StockDto {
      @MapField(() => recordOf(OrderDto)) byOwner: unknown;
      @MapField(() => Json) free: unknown;
      @MapField(() => LineDto) mistyped: unknown;
      @MapField({
        convert: (value: string) => {
          throw new Error(value);
        },
      })
      broken: string;
    }
    const handler = () => ({
      byOwner: { VALUE: order(), 'VALUE.two@example.com': { id: 'VALUE', lines: [] } },
      free: { VALUE: { VALUE: make(LineDto, { sku: 'VALUE' }) } },
      mistyped: { VALUE: { sku: 'VALUE' } },
      broken: 'VALUE',
      'VALUE@example.com': 1,
    });
    const routes = controllerWith({
      one: { decorators: [MapTo(StockDto, { audit: true })], handler },
    });
    const started = await serve(routes, {});
    await started.http.get('/one').expect(200);
    expect(findingsOf(started, 'one')).toEqual([
      'dropped *',
      'dropped byOwner.*.lines.cost',
      'dropped byOwner.*.token',
      'dropped mistyped.*',
      'error broken',
      'error byOwner.*.id',
      'error free.*.*',
    ]);
    expect(
      JSON.stringify([auditOf(started.app), started.logs, mappingReport(started.app)]),
    ).not.toContain('VALUE');
  });

  it('keeps 100 findings of a route under ever new keys, and says that there are more', async () => {
    let next = 0;
    const handler = () => ({
      id: 1,
      ...Object.fromEntries(
        Array.from({ length: 1000 }, () => [
          `key${(next++).toString(26).replaceAll(/\d/g, (digit) => 'qrstuvwxyz'[+digit])}`,
          1,
        ]),
      ),
    });
    const { app, http, logs } = await serve(
      controllerWith({ one: { returns: OrderDto, handler } }),
      AUDIT,
    );
    for (let count = 0; count < 5; count++) await http.get('/one').expect(200);
    const [{ findings }] = auditOf(app);
    expect([findings.length, logs.length]).toEqual([100, 100]);
    expect(findings[99]).toMatchObject({
      kind: 'error',
      count: 5,
      fix: expect.stringContaining('more than 99'),
    });
  });

  it('turns what would stop start-up into a finding of that route alone', async () => {
    class EmptyDto {}
    class LoopDto {
      @MapField(() => {
        throw new Error('early');
      })
      inner: unknown;
    }
    const routes = controllerWith({
      empty: { decorators: [MapTo(EmptyDto, { audit: true })], handler: order },
      loop: { returns: LoopDto, handler: order },
      option: { decorators: [MapTo(OrderDto, { audit: true, at: '[' })], handler: order },
      nothing: { returns: Promise, decorators: [MapTo({ audit: true })], handler: order },
      sound: { returns: OrderDto, handler: order },
    });
    const { app, http } = await serve(routes, { ...AUDIT, strict: 'all' });
    const kinds = () => auditOf(app).map(({ findings }) => findings[0]?.kind);
    expect(kinds()).toEqual(['error', 'error', 'error', 'error', undefined]);
    for (const name of ['empty', 'loop', 'option', 'nothing', 'sound'])
      await http.get(`/${name}`).expect(200, order());
    expect(auditOf(app)[0].findings).toHaveLength(1);
  });

  it.each([
    [
      'throws',
      () => {
        throw new Error('VALUE');
      },
    ],
    ['rejects', () => Promise.reject(new Error('VALUE'))],
  ])('keeps it from the client when perRequest or the listener %s', async (_, fail) => {
    const routes = controllerWith({ one: { returns: OrderDto, handler: order } });
    const started = await serve(routes, { ...AUDIT, perRequest: fail, onAuditFinding: fail });
    await started.http.get('/one').expect(200, order());
    expect(findingsOf(started, 'one')).toEqual(['error']);
    expect(started.logs).toEqual([
      expect.stringContaining('`perRequest`'),
      expect.stringContaining('`onAuditFinding` threw'),
    ]);
  });

  it('uses the groups of the request, and awaits a rule', async () => {
    class StaffDto {
      @MapField({ groups: ['staff'] }) token: string;
      @MapField({ convert: async (id: number) => id }) id: number;
    }
    const routes = controllerWith({
      one: { returns: StaffDto, handler: () => ({ id: 1, token: 't' }) },
    });
    const perRequest = async (context: any) => ({
      groups: [context.getArgByIndex(0).query.role ?? ''],
    });
    const started = await serve(routes, { ...AUDIT, perRequest });
    await started.http.get('/one?role=staff');
    expect(findingsOf(started, 'one')).toEqual([]);
    await started.http.get('/one');
    expect(findingsOf(started, 'one')).toEqual(['dropped token']);
  });

  it.each([
    [0, 0, 0],
    [0.5, 5, 55],
  ])('compares a share of %d', async (auditRate, least, most) => {
    const routes = controllerWith({ one: { returns: OrderDto, handler: order } });
    const { app, url } = await serve(routes, { ...AUDIT, auditRate });
    for (let count = 0; count < 60; count++) await (await fetch(`${url}/one`)).text();
    expect(auditOf(app)[0].responses).toBeGreaterThanOrEqual(least);
    expect(auditOf(app)[0].responses).toBeLessThanOrEqual(most);
  });

  it('loads nothing, and leaves the result as it was', async () => {
    @Entity()
    class Author {
      @PrimaryColumn() id: number;
      @Column() name: string;
      @ManyToOne(() => Author, { lazy: true }) mentor: Promise<Author>;
    }
    class AuthorDto {
      @MapField() id: number;
      @MapField(() => AuthorDto) mentor: unknown;
      @MapField() query: number;
      @MapField() deep: number;
      @MapField() rank: number;
    }
    const queries: string[] = [];
    const database = new DataSource({ type: 'sqljs', entities: [Author], synchronize: true });
    await database.initialize();
    await database.manager.save(Author, [
      { id: 1, name: 'a' },
      { id: 2, name: 'b' },
    ]);
    await database.createQueryBuilder().relation(Author, 'mentor').of(1).set(2);
    const author = await database.manager.findOneByOrFail(Author, { id: 1 });
    const query = {
      // oxlint-disable-next-line unicorn/no-thenable
      then: (resolve: (value: unknown) => void) => (queries.push('query'), resolve(1)),
    };
    Object.defineProperty(author, 'query', { value: query });
    database.logger.logQuery = (sql) => void queries.push(sql);
    const profile = (maps: any) =>
      void maps
        .from(Author)
        .to(AuthorDto)
        .field('query', 'query')
        .field('deep', 'query.size')
        .field(
          'rank',
          batch(
            (row: Author) => row.id,
            (ids: number[]) => (queries.push('batch'), ids),
          ),
        );
    const routes = controllerWith({ one: { returns: AuthorDto, handler: () => author } });
    const started = await serve(routes, { ...AUDIT, profiles: [profile] });
    const before = Object.getOwnPropertyDescriptors(author);
    await started.http.get('/one').expect(200, { id: 1, name: 'a' });
    expect(findingsOf(started, 'one')).toEqual([
      'dropped name',
      'error deep',
      'error mentor',
      'error query',
      'error rank',
    ]);
    expect([queries, Object.getOwnPropertyDescriptors(author)]).toEqual([[], before]);
    expect((await author.mentor).name).toBe('b');
    await database.destroy();
  });

  it('names a route as a client reaches it', async () => {
    @Controller({ path: 'users', version: '2' })
    class Users {
      @Get(':id') find(): OrderDto {
        return order();
      }
    }
    @Module({ controllers: [Users] })
    class Admin {}
    const imports = [
      MapperModule.forRoot(AUDIT),
      Admin,
      RouterModule.register([{ path: 'admin', module: Admin }]),
    ];
    const { app, http } = await startApp({ imports }, 'express', (own) =>
      own.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI }),
    );
    await http.get('/api/v2/admin/users/1').expect(200);
    expect(auditOf(app)).toMatchObject([{ route: 'GET /api/v2/admin/users/:id', responses: 1 }]);
    await app.close();
  });
});
