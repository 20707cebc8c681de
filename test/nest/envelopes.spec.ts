import { Body, Controller, Post, UseInterceptors } from '@nestjs/common';
import { MapField, MapperModule, MapTo } from 'nestjs-mapto';
import { startApp, type TestApp } from '../support/apps.js';
import { Wrapping } from './one-route.js';

class KeyDto {
  @MapField() id?: number;
  @MapField() displayName?: string;
  @MapField() type?: string;
  @MapField() status?: string;
}
const key = { id: 1, displayName: 'k', type: 'system', status: 'live' };

@Controller()
class Echo {
  @Post() @MapTo(KeyDto) whole(@Body() body: object) {
    return body;
  }
  @Post('at') @MapTo(KeyDto, { at: 'data' }) at(@Body() body: object) {
    return body;
  }
  @Post('stream') @MapTo([KeyDto]) async *stream(@Body() body: object[]) {
    yield* body;
  }
  @Post('wrapped/outside') @MapTo(KeyDto) @UseInterceptors(Wrapping) outside(@Body() body: object) {
    return body;
  }
  @Post('wrapped/inside')
  @UseInterceptors(Wrapping)
  @MapTo(KeyDto, { at: 'data' })
  inside(@Body() body: object) {
    return body;
  }
}

let running: TestApp;
beforeAll(async () => {
  running = await startApp({ imports: [MapperModule.forRoot()], controllers: [Echo] });
});
afterAll(() => running.app.close());
const echo = (body: object, path = '/') => running.http.post(path).send(body);

describe('an envelope whose `at` was forgotten', () => {
  it.each<[string, object]>([
    ['no name', { count: 1, data: [key] }],
    ['one name', { type: 'offset', count: 1, data: [key] }],
    ['two names', { type: 'offset', status: 'ok', data: [key] }],
    ['a name, around one object', { status: 'ok', data: key }],
    ['a name, under a key of its own', { status: 'ok', apiKeys: [key] }],
    ['a name, around other spellings', { status: 'ok', rows: [{ ID: 1, display_name: 'k' }] }],
    ['a name, and is empty', { type: 'offset', count: 0, data: [] }],
    ['the id', { jsonrpc: '2.0', id: 7, result: key }],
  ])('is an error when it shares %s with the DTO', async (_, body) => {
    await echo(body).expect(500);
    expect(running.logs.at(-1)).toMatch(/Echo.whole: .*KeyDto.*\{ at: '/s);
  });

  it('is sent once `at` is as the error advises', async () => {
    const page = { type: 'offset', data: [{ ...key, hash: 'SECRET' }] };
    await echo(page).expect(500);
    expect(running.logs.at(-1)).toContain("{ at: 'data' }");
    await echo(page, '/at').expect({ type: 'offset', data: [key] });
  });

  it('is an error in a list too', async () => {
    await echo([{ count: 1, items: [key] }]).expect(500);
    await echo([{ other: 1 }, { other: 2 }]).expect(500);
  });
});

describe('a sparse row', () => {
  it.each<[string, object, object]>([
    ['a relation of its own kind', { id: 2, parent: key }, { id: 2 }],
    ['a list of its own kind', { id: 2, children: [key] }, { id: 2 }],
    ['items of another kind', { id: 2, items: [{ id: 3, type: 'line' }] }, { id: 2 }],
    ['no items', { id: 2, items: [] }, { id: 2 }],
    ['free-form data', { type: 'a', data: { colour: 'red' } }, { type: 'a' }],
  ])('is no envelope for holding %s', async (_, body, wanted) => {
    await echo(body).expect(201, wanted);
  });

  it('never fails a list, wherever it stands', async () => {
    const sparse = { hash: 'SECRET' };
    await echo([key, sparse]).expect([key, {}]);
    await echo([sparse, key]).expect([{}, key]);
    await echo([sparse]).expect([{}]);
    await echo([{ items: [key] }, key]).expect([{}, key]);
  });

  it('never ends a stream', async () => {
    const headers = { 'content-type': 'application/json' };
    const body = JSON.stringify([{ hash: 'SECRET' }, { id: 1 }]);
    const response = await fetch(`${running.url}/stream`, { method: 'POST', headers, body });
    expect(await response.text()).toBe('{}\n{"id":1}\n');
  });
});

it.each(['outside', 'inside'])('maps with a wrapping interceptor %s', async (place) => {
  await echo({ ...key, hash: 'SECRET' }, `/wrapped/${place}`).expect({ ok: true, data: key });
});
