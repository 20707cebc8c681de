import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ArgumentsHost,
  Catch,
  Controller,
  Get,
  Header,
  Post,
  Redirect,
  Res,
  Scope,
  Sse,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { RouteSchema } from '@nestjs/platform-fastify';
import { MapBody, MapField, MapperModule, MapTo, recordOf } from 'nestjs-mapto';
import { concat, of, throwError } from 'rxjs';
import { PLATFORMS, startApp, type TestApp } from '../support/apps.js';
import { badUser, user, UserDto, userDto, userProfile } from './fixtures.js';
import { ask, globalSerializer, type Setting, Wrapping } from './one-route.js';

class NoteDto {
  @MapField() text: string;
  @MapField() at?: Date;
  @MapField({ groups: ['staff'] }) flag?: boolean;
}
class LinkDto {
  @MapField() url: string;
}
const note = { text: '"é\u2028<\ud800>😀', at: new Date(0), flag: true, hash: 'SECRET' };

@Catch()
class AsText {
  catch(_error: unknown, host: ArgumentsHost) {
    host.switchToHttp().getResponse().status(500).send('failed');
  }
}

@Controller()
@MapTo(UserDto)
class Routes {
  @Get('one') one() {
    return user();
  }
  @Get('list') list() {
    return [user(1, 5), null, user(2)];
  }
  @Get('note') @MapTo(NoteDto, { fieldsParam: 'fields' }) note() {
    return note;
  }
  @Get('record') @MapTo(recordOf(UserDto)) record() {
    return { a: user() };
  }
  @Post('request') @MapTo(NoteDto) request(@MapBody(NoteDto) body: NoteDto) {
    return body;
  }
  @Get('inside') @UseInterceptors(Wrapping) @MapTo(UserDto, { at: 'data' }) inside() {
    return user();
  }
  @Get('outside') @MapTo(UserDto) @UseInterceptors(Wrapping) outside() {
    return user();
  }
  @Get('own') @MapTo(UserDto, { output: 'plain' }) own() {
    return user();
  }
  @Get('null') nothing() {
    return null;
  }
  @Get('text') text() {
    return 'pong';
  }
  @Get('last') last() {
    return of(user(1), user(2));
  }
  @Get('last-text') lastText() {
    return of(user(1), 'pong');
  }
  @Get('bad') bad() {
    return [user(), badUser()];
  }
  @Get('late-error') @UseFilters(AsText) lateError() {
    return concat(
      of(user()),
      throwError(() => new Error('late')),
    );
  }
  @Get('typed') @Header('Content-Type', 'application/hal+json') typed() {
    return user();
  }
  @Get('typed-late') async typedLate(@Res({ passthrough: true }) response: any) {
    await sleep(1);
    response.header('Content-Type', 'application/problem+json');
    return user();
  }
  @Get('no-content') noContent(@Res({ passthrough: true }) response: any) {
    response.status(204);
    return user();
  }
  @Get('redirect') @Redirect() @MapTo(LinkDto) redirect() {
    return { url: '/one' };
  }
  @Get('stream') async *stream() {
    yield user();
  }
  @Sse('events') events() {
    return of({ data: user() });
  }
}

describe.each(PLATFORMS)("output: 'json' on %s", (platform) => {
  const apps: TestApp[] = [];
  /** The type of each body that Nest handed to the platform. */
  const handed: string[] = [];
  function watch(app: any) {
    const adapter = app.getHttpAdapter();
    const reply = adapter.reply.bind(adapter);
    adapter.reply = (response: unknown, body: unknown, status: unknown) => {
      handed.push(typeof body);
      return reply(response, body, status);
    };
  }
  beforeAll(async () => {
    for (const output of ['plain', 'json'] as const) {
      const imports = [MapperModule.forRoot({ output, profiles: [userProfile] })];
      apps.push(await startApp({ imports, controllers: [Routes] }, platform, watch));
    }
  });
  afterAll(() => Promise.all(apps.map(({ app }) => app.close())));

  async function answerOf({ url }: TestApp, path: string, init?: RequestInit) {
    const response = await fetch(`${url}/${path}`, { redirect: 'manual', ...init });
    const { date: _date, ...headers } = Object.fromEntries(response.headers);
    return { status: response.status, headers, text: await response.text() };
  }
  async function expectSameAnswer(path: string, init?: RequestInit) {
    const plain = await answerOf(apps[0], path, init);
    expect(await answerOf(apps[1], path, init)).toEqual(plain);
    return plain;
  }

  it.each(['one', 'list', 'note', 'note?fields=at', 'record', 'last'])(
    'writes /%s itself, with the bytes and headers of plain output',
    async (path) => {
      const { status, headers } = await expectSameAnswer(path);
      expect([status, headers['content-type']]).toEqual([200, 'application/json; charset=utf-8']);
      expect(handed.slice(-2)).toEqual(['object', 'string']);
    },
  );

  it('writes the answer to a mapped request', async () => {
    const headers = { 'content-type': 'application/json' };
    const { text } = await expectSameAnswer('request', {
      method: 'POST',
      headers,
      body: '{"text":"a"}',
    });
    expect([text, handed.at(-1)]).toEqual(['{"text":"a"}', 'string']);
  });

  it.each(['inside', 'outside', 'own', 'typed', 'typed-late'])(
    'uses plain output at /%s',
    async (path) => {
      expect((await expectSameAnswer(path)).text).toContain(JSON.stringify(userDto()));
      expect(handed.at(-1)).toBe('object');
    },
  );

  it.each<[string, number]>([
    ['null', 200],
    ['text', 200],
    ['last-text', 200],
    ['bad', 500],
    ['late-error', 500],
    ['no-content', 204],
    ['redirect', 302],
    ['stream', 200],
    ['events', 200],
  ])('changes nothing at /%s', async (path, status) => {
    expect((await expectSameAnswer(path)).status).toBe(status);
  });

  it('answers HEAD alike', async () => {
    expect((await expectSameAnswer('one', { method: 'HEAD' })).text).toBe('');
  });

  it('can be set for one route', async () => {
    const route = [MapTo(NoteDto, { output: 'json', groups: ['staff'], omit: ['at'] })];
    const { body } = await ask(route, () => note, { platform, prepare: watch });
    expect([body, handed.at(-1)]).toEqual([{ text: note.text, flag: true }, 'string']);
  });
});

describe("output: 'json' leaves an object to", () => {
  const json = MapTo(NoteDto, { output: 'json' });
  const textOf = async (setting: Setting, ...more: MethodDecorator[]) =>
    (await ask([json, ...more], () => ({ text: '<a>' }), setting)).text;
  const wrapped = '{"ok":true,"data":{"text":"<a>"}}';

  it.each<[string, Setting, string]>([
    [
      'a global interceptor',
      { prepare: (app) => app.useGlobalInterceptors(new Wrapping()) },
      wrapped,
    ],
    ['APP_INTERCEPTOR', { providers: [{ provide: APP_INTERCEPTOR, useClass: Wrapping }] }, wrapped],
    [
      'a request-scoped APP_INTERCEPTOR',
      { providers: [{ provide: APP_INTERCEPTOR, useClass: Wrapping, scope: Scope.REQUEST }] },
      wrapped,
    ],
    ["the controller's interceptor", { onClass: [UseInterceptors(Wrapping)] }, wrapped],
    ['a serializer', { prepare: globalSerializer({ excludePrefixes: ['t'] }) }, '{}'],
    ['json spaces', { prepare: (app) => app.set('json spaces', 1) }, '{\n "text": "<a>"\n}'],
    [
      'json escape',
      { prepare: (app) => app.set('json escape', true) },
      '{"text":"\\u003ca\\u003e"}',
    ],
    ['json replacer', { prepare: (app) => app.set('json replacer', ['other']) }, '{}'],
    [
      'middleware that replaces res.json',
      {
        prepare: (app) =>
          app.use((_request: unknown, response: any, next: () => void) => {
            const send = response.json.bind(response);
            response.json = (data: unknown) => send({ ok: true, data });
            next();
          }),
      },
      wrapped,
    ],
  ])('%s', async (_, setting, wanted) => {
    expect(await textOf(setting)).toBe(wanted);
  });

  it.each<[string, (fastify: any) => unknown]>([
    [
      'preSerialization hook',
      (fastify) =>
        fastify.addHook('preSerialization', async (_: unknown, __: unknown, data: unknown) => ({
          ok: true,
          data,
        })),
    ],
    [
      'default serializer',
      (fastify) =>
        fastify.setReplySerializer((data: unknown) => JSON.stringify({ ok: true, data })),
    ],
    [
      'serializer for one reply',
      (fastify) =>
        fastify.addHook('onRequest', async (_: unknown, reply: any) => {
          reply.serializer((data: unknown) => JSON.stringify({ ok: true, data }));
        }),
    ],
  ])("Fastify's %s", async (_, set) => {
    const prepare = (app: any) => void set(app.getHttpAdapter().getInstance());
    expect(await textOf({ platform: 'fastify', prepare })).toBe(wrapped);
  });

  it("Fastify's response schema", async () => {
    const schema = RouteSchema({ response: { 200: { type: 'object', properties: {} } } });
    expect(await textOf({ platform: 'fastify' }, schema)).toBe('{}');
  });
});
