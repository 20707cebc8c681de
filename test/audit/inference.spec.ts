import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  HttpCode,
  type INestApplication,
  Res,
  SerializeOptions,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import {
  ApiExtraModels,
  getSchemaPath,
  ApiOkResponse,
  ApiProperty,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { Exclude, Expose, Transform } from 'class-transformer';
import { genericOf, MapField, MapTo, SkipMapTo } from 'nestjs-mapto';
import { auditOf } from 'nestjs-mapto/report';
import { documentMappings } from 'nestjs-mapto/swagger';
import { map, Observable, of } from 'rxjs';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { globalSerializer, warningsIn, Wrapping } from '../nest/one-route.js';
import { PLATFORMS } from '../support/apps.js';
import { controllerWith, findingsOf, make, serve } from './support.js';

class UserDto {
  @ApiProperty() id: number;
  @ApiProperty() name: string;
}
class NameDto {
  @ApiProperty() name: string;
}
class IdDto {
  @ApiProperty() id: number;
}

const row = { id: 1, name: 'Ada', passwordHash: 'h' };
const user = { id: 1, name: 'Ada' };
const handler = () => row;
const documented = (type: any) => ApiOkResponse({ type }) as MethodDecorator;
const serialized = (type: any) => SerializeOptions({ type });

describe.each(PLATFORMS)('inferTargets on %s', (platform) => {
  it('takes the return type, then the serializer type, then the Swagger type', async () => {
    const routes = controllerWith({
      all: { returns: UserDto, decorators: [serialized(NameDto), documented(UserDto)], handler },
      two: { returns: Promise, decorators: [serialized(NameDto), documented(IdDto)], handler },
      last: { returns: Observable, decorators: [documented([IdDto])], handler: () => of([row]) },
    });
    const { http } = await serve(routes, { inferTargets: true }, platform);
    await http.get('/all').expect(200, user);
    await http.get('/two').expect(200, { name: 'Ada' });
    await http.get('/last').expect(200, [{ id: 1 }]);
  });

  it("maps the handler's own result, inside the route's interceptors", async () => {
    const routes = controllerWith({
      one: { returns: UserDto, decorators: [UseInterceptors(Wrapping)], handler },
    });
    const { http, logs } = await serve(routes, { inferTargets: true, strict: 'all' }, platform);
    await http.get('/one').expect(200, { ok: true, data: user });
    expect(logs).toEqual([]);
  });

  it('leaves no effect on other apps that serve the same controller', async () => {
    const routes = controllerWith({ one: { returns: UserDto, handler } });
    const earlier = await serve(routes, undefined, platform);
    const enforcing = await serve(routes, { inferTargets: true }, platform);
    const others = [
      earlier,
      await serve(routes, undefined, platform),
      await serve(routes, {}, platform),
    ];
    for (const { http } of others) await http.get('/one').expect(200, row);
    await enforcing.http.get('/one').expect(200, user);
    await (
      await serve(routes, { inferTargets: true }, platform)
    ).http
      .get('/one')
      .expect(200, user);
  });
});

describe('inferTargets', () => {
  it('leaves alone what is skipped, has no target or is not sent as data', async () => {
    @Controller()
    class Routes {
      @Get('skipped') @SkipMapTo() skipped(): UserDto {
        return row;
      }
      @Get('bare') bare() {
        return row;
      }
      @Get('file') file(): StreamableFile {
        return new StreamableFile(Buffer.from('x'), { type: 'text/plain' });
      }
      @Get('own') @ApiOkResponse({ type: UserDto }) own(@Res() response: any) {
        response.json(row);
      }
    }
    const { app, http, logs } = await serve(Routes, { inferTargets: true, unmappedRoutes: 'warn' });
    for (const path of ['/skipped', '/bare', '/own']) await http.get(path).expect(200, row);
    await http.get('/file').expect(200, 'x');
    expect(warningsIn(logs)).toEqual(
      ['bare', 'file', 'own'].map((name) => `Routes.${name} unmapped_route`),
    );
    expect(auditOf(app)).toEqual(
      ['bare', 'file', 'own'].map((name) => ({
        route: `GET /${name}`,
        target: null,
        responses: 0,
        findings: [],
      })),
    );
  });

  it('warns where the return type and Swagger disagree, and follows the return type', async () => {
    class SameDto extends UserDto {}
    const routes = controllerWith({
      other: { returns: UserDto, decorators: [documented(IdDto)], handler },
      list: { returns: UserDto, decorators: [documented([UserDto])], handler },
      same: { returns: UserDto, decorators: [documented(SameDto)], handler },
    });
    const { http, logs } = await serve(routes, { inferTargets: true, strict: true });
    await http.get('/other').expect(200, user);
    expect(warningsIn(logs)).toEqual([
      'Routes.other conflicting_targets',
      'Routes.list conflicting_targets',
    ]);
    await expect(serve(routes, { inferTargets: true, strict: 'all' })).rejects.toThrow(/IdDto/);
    await serve(routes, { inferTargets: 'audit', strict: 'all' });
  });

  it('names the members of a documented union that disagrees', async () => {
    const oneOf = [NameDto, IdDto].map((type) => ({ $ref: getSchemaPath(type) }));
    const decorators = [
      ApiExtraModels(NameDto, IdDto),
      ApiOkResponse({ schema: { oneOf } }),
    ] as MethodDecorator[];
    class OtherDto {
      @ApiProperty() other: string;
    }
    const { logs } = await serve(
      controllerWith({ one: { returns: OtherDto, decorators, handler } }),
      { inferTargets: true },
    );
    expect(logs).toEqual([expect.stringContaining('says NameDto | IdDto.')]);
  });

  it('takes no target from a class with no fields, whoever names it', async () => {
    class CreatedDto {}
    const routes = controllerWith({
      both: { returns: CreatedDto, decorators: [documented(CreatedDto)], handler },
      list: { returns: Promise, decorators: [documented([CreatedDto])], handler: () => [row] },
      serialized: { decorators: [serialized(CreatedDto)], handler },
      later: { returns: CreatedDto, decorators: [documented(UserDto)], handler },
    });
    const { http, logs } = await serve(routes, { inferTargets: true, unmappedRoutes: 'warn' });
    await http.get('/both').expect(200, row);
    await http.get('/later').expect(200, user);
    expect(warningsIn(logs)).toEqual(
      ['both', 'list', 'serialized'].map((name) => `Routes.${name} unmapped_route`),
    );
    const asked = controllerWith({ one: { returns: CreatedDto, decorators: [MapTo()], handler } });
    await expect(serve(asked, {})).rejects.toThrow('CreatedDto has no fields');
  });

  it('says at start-up how many routes it does not cover', async () => {
    const routes = controllerWith({
      one: { returns: UserDto, handler },
      text: { returns: String, handler },
      bare: { returns: Promise, handler },
    });
    const lines: string[] = [];
    const log = (line: string) => void lines.push(line);
    await serve(routes, { inferTargets: true }, 'express', (app) =>
      app.useLogger({ log, warn: log, error: log }),
    );
    expect(lines).toContainEqual(expect.stringContaining('no target for 1 of 3 routes'));
  });

  it("sees through Swagger's description of an envelope that an interceptor adds", async () => {
    const ref = { $ref: getSchemaPath(UserDto) };
    const enveloped = (properties: object) =>
      [
        ApiExtraModels(UserDto),
        ApiOkResponse({ schema: { properties } as never }),
      ] as MethodDecorator[];
    const routes = controllerWith({
      typed: { returns: UserDto, decorators: enveloped({ data: ref }), handler },
      bare: { decorators: enveloped({ data: ref }), handler },
      status: { decorators: enveloped({ ok: { type: 'boolean' }, data: ref }), handler },
      list: {
        decorators: enveloped({ data: { type: 'array', items: ref } }),
        handler: () => [row],
      },
      own: { decorators: enveloped({ data: ref }), handler: () => ({ data: row }) },
    });
    const wrap = (data: any) => (data.data ? data : { data });
    const prepare = (app: INestApplication) =>
      app.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map(wrap)) });
    const enforced = await serve(routes, { inferTargets: true, strict: 'all' }, 'express', prepare);
    const audited = await serve(routes, { inferTargets: 'audit' }, 'express', prepare);
    for (const name of ['typed', 'bare', 'status', 'list', 'own']) {
      await enforced.http.get(`/${name}`).expect(200, { data: name === 'list' ? [user] : user });
      await audited.http.get(`/${name}`).expect(200);
      expect(findingsOf(audited, name)).toEqual([
        `dropped ${name === 'own' ? 'data.' : ''}passwordHash`,
      ]);
    }
    expect(auditOf(audited.app).map(({ target }) => target)).toEqual([
      'UserDto',
      'UserDto',
      'an inline schema',
      'UserDto',
      'UserDto',
    ]);
  });

  it('tells a DTO with a field `data` from its envelope', async () => {
    class TenantDto {
      @ApiProperty() id: number;
      @ApiProperty({ type: Object }) data: object;
    }
    const schema = { properties: { data: { $ref: getSchemaPath(TenantDto) } } };
    const decorators = [
      ApiExtraModels(TenantDto),
      ApiOkResponse({ schema }),
      UseInterceptors(Wrapping),
    ] as MethodDecorator[];
    const tenant = { id: 1, data: { plan: 'free' } };
    const routes = controllerWith({
      one: { decorators, handler: () => ({ ...tenant, key: 'k' }) },
    });
    const { http } = await serve(routes, { inferTargets: true });
    await http.get('/one').expect(200, { ok: true, data: tenant });
  });

  it('takes an entity only if something restricts it', async () => {
    @Entity()
    class Open {
      @PrimaryColumn() @ApiProperty() id: number;
      @Column() passwordHash: string;
    }
    @Entity()
    class Guarded {
      @PrimaryColumn() id: number;
      @Column() @Exclude() passwordHash: string;
    }
    class Page {
      items: unknown[];
    }
    const routes = controllerWith({
      open: { returns: Open, handler },
      page: { returns: genericOf(Page, { items: [Open] }), handler },
      described: { returns: Open, decorators: [documented(NameDto)], handler },
      guarded: { returns: Guarded, handler },
    });
    const profiles = [(maps: any) => void maps.from(IdDto).to(Open)];
    const { app, http, logs } = await serve(routes, {
      inferTargets: true,
      profiles,
      unmapped: 'ignore',
    });
    expect(auditOf(app).map(({ route }) => route)).toEqual(['GET /open', 'GET /page']);
    await http.get('/described').expect(200, { name: 'Ada' });
    await http.get('/guarded').expect(200, { id: 1 });
    expect(logs).toEqual([]);
  });

  it('renames and converts nothing that the class does not ask for', async () => {
    class PriceDto {
      @ApiProperty() unitPrice: number;
      @ApiProperty({ required: false }) ownerName?: string;
    }
    const routes = controllerWith({
      one: { returns: PriceDto, handler: () => ({ unitPrice: '1.50', owner: { name: 'Ada' } }) },
    });
    const { http } = await serve(routes, { inferTargets: true });
    await http.get('/one').expect(200, { unitPrice: '1.50' });
  });

  it("gives class-transformer's decorators the meaning that the route's serializer gave them", async () => {
    class CardDto {
      @Expose({ name: 'full_name' }) @Transform(({ value }) => `${value}!`) name: string;
      @Exclude() pin: string;
    }
    const card = () => make(CardDto, { name: 'Ada', pin: '1', extra: 1 });
    const routes = controllerWith({
      global: { returns: CardDto, handler: card },
    });
    const local = controllerWith(
      { one: { returns: CardDto, handler: card } },
      UseInterceptors(ClassSerializerInterceptor),
    );
    const first = await serve(
      routes,
      { inferTargets: true, strict: 'all' },
      'express',
      globalSerializer(),
    );
    await first.http.get('/global').expect(200, { full_name: 'Ada!' });
    await (
      await serve(local, { inferTargets: true })
    ).http
      .get('/one')
      .expect(200, { full_name: 'Ada!' });
  });

  it('documents an enforced route, and leaves an audited one as it is', async () => {
    class OwnDto {
      @MapField() id: number;
    }
    const schemaUnder = async (inferTargets: true | 'audit') => {
      const { app } = await serve(controllerWith({ one: { returns: OwnDto, handler } }), {
        inferTargets,
      });
      documentMappings(app);
      return SwaggerModule.createDocument(app, new DocumentBuilder().build()).components?.schemas;
    };
    expect(await schemaUnder(true)).toMatchObject({
      OwnDto: { properties: { id: { type: 'number' } } },
    });
    expect(await schemaUnder('audit')).toEqual({});
  });

  it.each([{ inferTargets: 'yes' }, { auditRate: 2 }, { auditRate: NaN }, { onAuditFinding: 1 }])(
    'refuses %j',
    async (root) => {
      await expect(serve(controllerWith({}), root as never)).rejects.toThrow(Object.keys(root)[0]);
    },
  );
});

describe('@MapTo() with no target', () => {
  it('infers one on a method, with or without options, whatever the root option says', async () => {
    const routes = controllerWith({
      one: { returns: UserDto, decorators: [MapTo()], handler },
      some: { returns: UserDto, decorators: [MapTo({ omit: ['id'] })], handler },
      written: { returns: UserDto, decorators: [MapTo(IdDto)], handler },
    });
    for (const root of [{}, { inferTargets: 'audit' } as const]) {
      const { http } = await serve(routes, root);
      await http.get('/one').expect(200, user);
      await http.get('/some').expect(200, { name: 'Ada' });
      await http.get('/written').expect(200, { id: 1 });
    }
  });

  it("infers each route's own on a controller, and warns of a route that has none", async () => {
    const routes = controllerWith(
      {
        one: { returns: UserDto, handler },
        two: { returns: IdDto, handler },
        text: { returns: String, handler: () => 'hi' },
        gone: { returns: Promise, decorators: [HttpCode(204)], handler },
        unknown: { returns: Promise, handler },
      },
      MapTo(),
    );
    const { http, logs } = await serve(routes, {});
    await http.get('/one').expect(200, user);
    await http.get('/two').expect(200, { id: 1 });
    expect(warningsIn(logs)).toEqual(['Routes.unknown unmapped_route']);
    await expect(serve(routes, { unmappedRoutes: 'error' })).rejects.toThrow('Routes.unknown');
  });

  it.each([
    [
      'finds none',
      MapTo(),
      Promise,
      /Routes.one: No target can be inferred. Without the compiler plugin/,
    ],
    ['is given undefined', MapTo(undefined as never), UserDto, /circular import/],
    ['is given undefined and options', MapTo(undefined as never, {}), UserDto, /circular import/],
    ['is given `at`', MapTo({ at: 'items' }), UserDto, /name the target/],
  ])('stops start-up if it %s', async (_, decorator, returns, message) => {
    const routes = controllerWith({ one: { returns, decorators: [decorator], handler } });
    await expect(serve(routes, {})).rejects.toThrow(message);
  });
});
