import { ValidationPipe } from '@nestjs/common';
import { documentMappings } from 'nestjs-mapto/swagger';
import { createDocument, documented, serve } from '../swagger/openapi.js';
import { compileWithPlugin } from './compile.js';

describe("what a DTO's type promises", () => {
  let built: any;
  beforeAll(async () => {
    built = await import(`${compileWithPlugin('test/plugin/promises')}/shop.controller.js`);
  });

  it('gets no report in an app that keeps it', async () => {
    const profiles = [{ configure: built.profile }];
    const { document, getValid, logs } = await documented([built.WorkingController], { profiles });

    expect(logs).toEqual([]);
    for (const path of Object.keys(document.paths)) await getValid(path);
    expect(await getValid('/picked')).toEqual({ row: { id: 1, profile: { bio: 'Poet' } } });
  });

  it('is checked inside unions and dictionaries, and where a key stands for an object', async () => {
    const { http, logs } = await serve([built.FaultyController]);
    const report = /^warn (\S+): FaultyController\.(\w+) .* has no (.+) to fill/;

    expect(logs.map((line) => report.exec(line)?.slice(1))).toEqual([
      ['CardDto.digits', 'card', "'payment.digitz'"],
      ['CardDto.digits', 'either', "'payment.digitz'"],
      ['UserDto.name', 'till', "'payment.till.name'"],
      ['UserDto.name', 'roles', "'roles.lead.name'"],
      ['PostDto.author', 'key', "object at 'author'"],
      ['PostDto.readers', 'keys', "object at 'readers'"],
      ['UserDto.name', 'animals', "'name'"],
    ]);
    await http.get('/key').expect(500);
    await http.get('/keys').expect(500);
  });

  it("is held against a null in the handler's type, once it is documented", async () => {
    expect((await serve([built.NullsController])).logs).toEqual([]);
    const { http, logs } = await documented([built.NullsController]);

    expect(logs).toEqual([
      expect.stringMatching(/NoteDto\.title: .*'title' .* sends null.*\[undocumented_field]/),
      expect.stringMatching(/NoteDto\.ownerName: .*'owner' .* sends null/),
      expect.stringMatching(/UserDto\.name: NullsController\.dropped .* leaves this field out/),
    ]);
    await http.get('/note').expect(200, { title: null, ownerName: null });
    await http.get('/dropped').expect(200, { id: 1 });
  });

  it('is asked of a request, and enforced only by `required` or a validator', async () => {
    const started = await serve([built.UsersController], {}, (app) => {
      app.useGlobalPipes(new ValidationPipe());
      documentMappings(app);
    });
    const body = { trusted: 'a', required: 'b', validated: 'c' };
    const { required, properties } = createDocument(started).components.schemas.NewUserDto;

    expect(required.sort()).toEqual(['required', 'trusted', 'validated']);
    expect(properties.trusted).toEqual({ type: 'string' });
    for (const name of Object.keys(body)) {
      for (const value of [null, undefined]) {
        const response = await started.http.post('/').send({ ...body, [name]: value });
        expect([name, response.status]).toEqual([name, name === 'trusted' ? 201 : 400]);
      }
    }
  });

  it('does not extend from a Pick to an object inside the row', async () => {
    const { http, logs } = await serve([built.PickedController]);

    expect(logs).toEqual([
      expect.stringMatching(/profile: .*whole database row.*unsupported_type/),
    ]);
    await http.get('/').expect(500);
  });
});
