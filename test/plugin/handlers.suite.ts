import { MapperModule, type MapperRootOptions } from 'nestjs-mapto';
import { startApp } from '../support/apps.js';
import { documented, ref, responseSchema } from '../swagger/openapi.js';
import { compileWithPlugin } from './compile.js';

let built: any;
const start = (controller: any, options: MapperRootOptions = {}) =>
  startApp({
    imports: [MapperModule.forRoot({ ...options, profiles: [{ configure: built.profile }] })],
    controllers: [controller],
  });

async function logsOf(controller: any, options?: MapperRootOptions): Promise<string[]> {
  const { app, logs } = await start(controller, options);
  await app.close();
  return logs;
}

describe("the check of a handler's type", () => {
  beforeAll(async () => {
    built = await import(`${compileWithPlugin('test/plugin/handlers')}/users.controller.js`);
  });

  it('reports nothing in an app that works', async () => {
    const { app, http, logs } = await start(built.WorkingController);
    try {
      expect(logs).toEqual([]);
      const named =
        'ruled hooked reversed built any indexed map abstract either endless intercepted ' +
        'included includedRow created transformed old lenient setter';
      for (const path of named.split(' '))
        expect([path, (await http.get(`/${path}`)).body.name]).toEqual([path, expect.any(String)]);
      await http.get('/filled').expect(200, {
        firstName: 'Ada',
        teamName: 'Core',
        rolesLength: 1,
        theme: 'light',
        group: 'Core',
        language: 'en',
        initial: 'A',
      });
    } finally {
      await app.close();
    }
  });

  it('reports nothing where the code behind a handler gives more than its types admit', async () => {
    const { app, http, logs } = await start(built.UnderstatedController);
    try {
      expect(logs).toEqual([]);
      const named = 'call item spread observed abstract assigned pushed merged patched page';
      for (const path of named.split(' '))
        await http.get(`/understated/${path}`).expect(200, /Ada/);
    } finally {
      await app.close();
    }
  });

  it('reports each required field that the type cannot fill', async () => {
    const logs = await logsOf(built.FaultyController);
    expect(
      logs.map((line) => /^warn (\S+): FaultyController\.(\w+) /.exec(line)?.slice(1)),
    ).toEqual([
      ['UserDto.name', 'declared'],
      ['UserDto.name', 'notWidened'],
      ['UserDto.name', 'narrowed'],
      ['UserDto.name', 'observed'],
      ['UserDto.name', 'streamed'],
      ['UserDto.name', 'composed'],
      ['TreeDto.label', 'recursive'],
      ['FilledDto.salary', 'grouped'],
      ['MemberDto.name', 'included'],
      ['VersionedDto.email', 'newer'],
      ['UserDto.name', 'generic'],
      ['UserDto.name', 'literal'],
      ['UserDto.name', 'inherited'],
    ]);
  });

  it('follows the option `unmapped`', async () => {
    expect(await logsOf(built.FaultyController, { unmapped: 'ignore' })).toEqual([]);
    await expect(logsOf(built.FaultyController, { unmapped: 'error' })).rejects.toThrow(
      /UserDto\.name.*test\/plugin\/handlers\/users\.controller\.ts:\d+/,
    );
  });

  it('tells the document whether a handler returns a list', async () => {
    const profiles = [{ configure: built.profile }];
    const { document, getValid } = await documented([built.WorkingController], { profiles });
    const [one, list] = [ref('UserDto'), { type: 'array', items: ref('UserDto') }];
    const schemaAt = (path: string) => responseSchema(document, path);

    expect(['/list', '/observedList', '/either', '/any'].map(schemaAt)).toEqual([
      list,
      list,
      one,
      one,
    ]);
    expect(schemaAt('/page').properties.items).toEqual(list);
    expect(schemaAt('/oneOrMany')).toEqual({ anyOf: [one, list] });
    await getValid('/setter');
  });
});
