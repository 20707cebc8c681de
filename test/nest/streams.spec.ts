import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Param, Redirect, Sse } from '@nestjs/common';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { BehaviorSubject, concat, finalize, from, NEVER, of, throwError } from 'rxjs';
import { PLATFORMS, startApp, type TestApp } from '../support/apps.js';
import {
  badUser,
  racingDtos,
  racingUsers,
  until,
  user,
  User,
  UserDto,
  userDto,
  userProfile,
} from './fixtures.js';

const bytes = Buffer.from([0, 255, 1, 254]);
const state = { produced: 0, isClosed: false };
const close = () => void (state.isClosed = true);

async function* generate(items: Iterable<unknown>) {
  try {
    yield* items;
  } finally {
    close();
  }
}
function* endless() {
  for (;;) yield Object.assign(user(++state.produced), { login: 'x'.repeat(100_000) });
}
const webStream = (items: unknown[], isEndless = false) =>
  new ReadableStream({
    start(controller) {
      for (const item of items) controller.enqueue(item);
      if (!isEndless) controller.close();
    },
    cancel: close,
  });

class GetterPage {
  constructor(private readonly _items: User[]) {}
  get items() {
    return [...this._items];
  }
}
class PrivatePage {
  readonly #items = [user()];
  toJSON() {
    return { items: this.#items, total: 1 };
  }
}
class Plumber extends User {
  pipe() {}
}
class Upload extends User {
  data = 'SECRET';
}

@Controller()
@MapTo(UserDto)
class StreamsController {
  @Get('generator') generator() {
    return generate(racingUsers());
  }
  @Get('list') @MapTo([UserDto]) list() {
    return generate(racingUsers());
  }
  @Get('node') node() {
    return Readable.from(racingUsers());
  }
  @Get('web') web() {
    return webStream(racingUsers());
  }
  @Get('promises') promises() {
    return webStream(racingUsers().map((item) => Promise.resolve(item)));
  }
  @Get('observed') observed() {
    return of(generate(racingUsers()));
  }
  @Get('pages') @MapTo([UserDto], { at: 'items' }) pages() {
    return generate([{ page: 1, items: [user()] }]);
  }
  @Get('bytes/generator') byteGenerator() {
    return generate([bytes]);
  }
  @Get('bytes/node') byteNode() {
    return Readable.from([bytes]);
  }
  @Get('bytes/web') byteWeb() {
    return webStream([bytes]);
  }
  @Get('endless/generator') endlessGenerator() {
    return generate(endless());
  }
  @Get('endless/node') endlessNode() {
    return Readable.from(generate(endless()));
  }
  @Get('quiet/web') quietWeb() {
    return webStream([user()], true);
  }
  @Get('quiet/node') quietNode() {
    const stream = new Readable({ objectMode: true, read() {} }).on('close', close);
    stream.push(user());
    return stream;
  }
  @Sse('quiet/events') quietEvents() {
    return concat(of({ data: user() }), NEVER).pipe(finalize(close));
  }
  @Get('bad') bad() {
    return generate([badUser(), user()]);
  }
  @Get('last') last() {
    return from(racingUsers());
  }
  @Get('redirect') @Redirect('/') redirect() {
    return { url: '/last' };
  }
  @Get('date') date() {
    return new Date(0);
  }
  @Get('plumber') plumber() {
    return Object.assign(new Plumber(), user());
  }

  @Sse('events') events() {
    return from([
      ...racingUsers().map((data) => ({ type: 'user', id: `e${data.id}`, data })),
      { data: 'bye' },
    ]);
  }
  @Sse('events/page') @MapTo([UserDto], { at: 'items' }) pageEvents() {
    return of({ comment: 'alive' }, { data: { total: 1, items: [user()] } });
  }
  @Sse('events/web') webEvents() {
    return of(new MessageEvent('user', { data: user() }));
  }
  @Sse('events/bare') bareEvents() {
    return of(Object.assign(new Upload(), user()));
  }
  @Sse('events/bad') badEvents() {
    return of({ data: user(1, 20) }, { data: badUser() }, { data: user(2) });
  }
  @Sse('events/broken') brokenEvents() {
    return concat(
      of({ data: user(1, 20) }),
      throwError(() => new Error('Lost')),
    );
  }
}

const ENVELOPES: Record<string, () => unknown> = {
  getter: () => new GetterPage([user()]),
  private: () => new PrivatePage(),
  closure: (items = [user()]) => ({ items, toJSON: () => ({ items }) }),
  twice: (items = [user()]) => ({ items, data: items }),
  map: () => new Map([['items', [user()]]]),
  promise: () => ({ items: Promise.resolve([user(1, 5)]) }),
  null: () => ({ items: null }),
  subject: () => ({ items: new BehaviorSubject([user()]) }),
  stream: () => ({ items: Readable.from([user()]) }),
  list: () => [{ items: [user()] }],
};

@Controller('envelope')
class EnvelopesController {
  @Get(':kind') @MapTo([UserDto], { at: 'items' }) find(@Param('kind') kind: string) {
    return ENVELOPES[kind]();
  }
}

describe.each(PLATFORMS)('on %s', (platform) => {
  let running: TestApp;
  beforeAll(async () => {
    const imports = [MapperModule.forRoot({ profiles: [userProfile] })];
    running = await startApp(
      { imports, controllers: [StreamsController, EnvelopesController] },
      platform,
    );
  });
  afterAll(() => running.app.close());
  beforeEach(() => void Object.assign(state, { produced: 0, isClosed: false }));

  const textOf = async (path: string) => (await fetch(`${running.url}/${path}`)).text();
  const linesOf = async (path: string) =>
    (await textOf(path))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const dataOf = async (path: string) =>
    [...(await textOf(path)).matchAll(/^data: (.*)$/gm)].map(([, data]) => data);
  const open = async (path: string) =>
    (await once(get(`${running.url}/${path}`, { agent: false }), 'response'))[0] as IncomingMessage;

  describe('a stream', () => {
    it.each(['generator', 'list', 'node', 'web', 'promises', 'observed'])(
      'is mapped item by item, in order, at /%s',
      async (path) => {
        expect(await linesOf(path)).toEqual(racingDtos);
      },
    );

    it('may hold envelopes', async () => {
      expect(await linesOf('pages')).toEqual([{ page: 1, items: [userDto()] }]);
    });

    it.each(['generator', 'node', 'web'])(
      'of bytes passes untouched from a %s source',
      async (kind) => {
        const response = await fetch(`${running.url}/bytes/${kind}`);
        expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([...bytes]);
      },
    );

    it.each(['generator', 'node'])(
      'from an endless %s source waits for its client',
      async (kind) => {
        const response = await open(`endless/${kind}`);
        for (let seen = -1; seen !== state.produced && state.produced < 1_000; await sleep(100))
          seen = state.produced;
        const whilePaused = state.produced;
        expect(whilePaused).toBeLessThan(1_000);
        response.resume();
        await until(() => state.produced > whilePaused);
        response.destroy();
        await until(() => state.isClosed);
      },
    );

    it.each(['web', 'node', 'events'])(
      'closes a quiet %s source when the client leaves',
      async (kind) => {
        const response = await open(`quiet/${kind}`);
        await once(response, 'data');
        expect(state.isClosed).toBe(false);
        response.destroy();
        await until(() => state.isClosed);
      },
    );

    it('ends at an item that fails, and closes its source', async () => {
      await running.http
        .get('/bad')
        .expect(500, { statusCode: 500, message: 'Internal Server Error' });
      expect(state.isClosed).toBe(true);
    });
  });

  it.each<[string, unknown]>([
    ['last', userDto(4)],
    ['redirect', userDto(4)],
    ['plumber', userDto()],
    ['date', '1970-01-01T00:00:00.000Z'],
  ])('answers /%s', async (path, wanted) => {
    expect(JSON.parse(await textOf(path))).toEqual(wanted);
  });

  describe('server-sent events', () => {
    it('keep their envelope and their order', async () => {
      const events = racingDtos.map(
        (dto) => `event: user\nid: e${dto.id}\ndata: ${JSON.stringify(dto)}\n\n`,
      );
      expect(await textOf('events')).toContain(`${events.join('')}id: 1\ndata: bye`);
    });

    it('take `at` inside their data, and pass comments', async () => {
      expect(await textOf('events/page')).toContain(': alive');
      expect(await dataOf('events/page')).toEqual([
        JSON.stringify({ total: 1, items: [userDto()] }),
      ]);
    });

    it('may be a web MessageEvent', async () => {
      expect(await dataOf('events/web')).toEqual([JSON.stringify(userDto())]);
    });

    it('do not take an entity with a `data` column for an event', async () => {
      expect(await textOf('events/bare')).not.toContain('SECRET');
    });

    it.each(['bad', 'broken'])(
      'send what came before a failure at /%s, then an error',
      async (path) => {
        expect(await dataOf(`events/${path}`)).toEqual([
          JSON.stringify(userDto()),
          expect.stringMatching(/^internal server error$/i),
        ]);
      },
    );
  });

  describe('an envelope', () => {
    const items = [userDto()];
    it.each<[string, unknown]>([
      ['getter', { _items: items, items }],
      ['private', { items, total: 1 }],
      ['closure', { items }],
      ['twice', { items, data: items }],
      ['map', { items }],
      ['promise', { items }],
      ['null', { items: null }],
    ])('sends no unmapped copy of its data: %s', async (kind, wanted) => {
      await running.http.get(`/envelope/${kind}`).expect(200, wanted as object);
    });

    it.each(['subject', 'stream', 'list'])(
      'is an error when its data cannot be reached: %s',
      async (kind) => {
        await running.http
          .get(`/envelope/${kind}`)
          .expect(500, { statusCode: 500, message: 'Internal Server Error' });
      },
    );
  });
});
