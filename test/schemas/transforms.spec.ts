import { Controller, Get, Post } from '@nestjs/common';
import { PartialType, PickType } from '@nestjs/mapped-types';
import { type } from 'arktype';
import { createMapper, dtoOf, MapBody, MapField, MapTo } from 'nestjs-mapto';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { errorOf } from '../support/mapping.js';
import { serve } from '../swagger/openapi.js';

const mask = (text: string) => text.replace(/./g, '*');
const masked = z.string().transform(mask);

describe('a transform in the schema of a response', () => {
  it.each([
    ['of unknown result', dtoOf(z.object({ pin: masked }))],
    ['that keeps the type', dtoOf(z.object({ pin: masked.pipe(z.string()).optional() }))],
    ['before validation', dtoOf(z.object({ pin: z.preprocess(String, z.string()) }))],

    ['of the items of a list', dtoOf(z.object({ pin: z.array(masked) }))],
    ['in a nested object', dtoOf(z.object({ card: z.object({ pin: masked }) }))],
    [
      'that overwrites an object',
      dtoOf(z.object({ pin: z.object({ a: z.int() }).overwrite(() => ({ a: 0 })) })),
    ],
    [
      'of the values of a dictionary',
      dtoOf(z.object({ pin: z.record(z.string(), z.string().overwrite(mask)) })),
    ],
    ['of nestjs-zod', createZodDto(z.object({ pin: masked }))],
    ['of ArkType', dtoOf(type({ pin: type('string').pipe(mask).to('string') }))],
  ] as [string, new () => object][])('%s stops start-up', async (_kind, Dto) => {
    @Controller()
    class Cards {
      @Get() @MapTo(Dto) find() {}
    }

    await expect(serve([Cards])).rejects.toThrow(/\.pin: The schema transforms this field/);
    expect(() => createMapper().toPlain({ pin: '1', card: { pin: '1' } }, Dto)).toThrow(
      /transforms/,
    );
  });

  it('gives way to a field that is declared again', () => {
    class CardDto extends dtoOf(z.object({ pin: masked })) {
      @MapField(() => String, { convert: mask }) declare pin: string;
    }

    expect(createMapper().toPlain({ pin: '123' }, CardDto)).toEqual({ pin: '***' });
  });
});

describe('a step that makes text of text', () => {
  const marked = z.string().overwrite((text) => `${text}!`);
  class NoteDto extends dtoOf(
    z.object({
      text: marked.nullable(),
      tags: z.array(marked),
      email: z.string().trim().toLowerCase().pipe(z.email()),
    }),
  ) {}
  const note = { text: 'a', tags: ['b'], email: ' A@example.com' };
  const once = { text: 'a!', tags: ['b!'], email: 'a@example.com' };

  it('runs once, in a response and in a request', async () => {
    @Controller()
    class Notes {
      @Get() @MapTo(NoteDto) find() {
        return note;
      }
      @Post() @MapTo(NoteDto) create(@MapBody(NoteDto) body: NoteDto) {
        return body;
      }
    }
    const { http } = await serve([Notes]);

    await http.get('/').expect(200, once);
    await http.post('/').send(note).expect(201, once);
  });

  it('lets no value go past it', () => {
    const send = (text: unknown) => createMapper().toPlain({ text }, NoteDto).text;

    expect([1, new Date(0), null].map(send)).toEqual(['1!', '1970-01-01T00:00:00.000Z!', null]);
    expect(() => send(Buffer.from('a'))).toThrow(/text: /);
  });
});

it('refuses to send an object of known keys as free-form data', () => {
  const Dto = dtoOf(z.object({ pair: z.tuple([z.any(), z.array(z.object({ id: z.int() }))]) }));

  expect(() => createMapper().toPlain({ pair: [1, [{ id: 1, pin: 2 }]] }, Dto)).toThrow(/\.pair: /);
});

it('refuses to send a union of objects that no tag tells apart', () => {
  const Dto = dtoOf(
    z.object({ by: z.union([z.object({ name: z.string() }), z.object({ id: z.int() })]) }),
  );

  expect(errorOf(() => createMapper().toPlain({ by: { id: 1, pin: 2 } }, Dto)).message).toMatch(
    /\.by: .*discriminated union/,
  );
});

describe("a request's schema", () => {
  const signUp = z.object({
    name: z.string().trim().min(2),
    pin: masked,
    plan: z.string().default('free'),
  });
  class SignUpDto extends dtoOf(signUp) {}
  class NameDto extends PickType(SignUpDto, ['name', 'plan']) {}
  class ChangesDto extends PartialType(SignUpDto) {}
  class SeatsDto extends PickType(dtoOf(type({ seats: 'number > 0', tier: "string = 'a'" })), [
    'seats',
    'tier',
  ]) {}
  @Controller()
  class Accounts {
    @Post('whole') whole(@MapBody(SignUpDto) body: SignUpDto) {
      return body;
    }
    @Post('name') name(@MapBody(NameDto) body: NameDto) {
      return body;
    }
    @Post('changes') changes(@MapBody(ChangesDto) body: ChangesDto) {
      return body;
    }
    @Post('seats') seats(@MapBody(SeatsDto) body: SeatsDto) {
      return body;
    }
  }

  it('runs its transforms, also for the fields that a mapped type keeps', async () => {
    const { http } = await serve([Accounts]);
    const sent = { name: ' Ada ', pin: '12', role: 'admin' };

    await http.post('/whole').send(sent).expect(201, { name: 'Ada', pin: '**', plan: 'free' });
    await http.post('/name').send(sent).expect(201, { name: 'Ada', plan: 'free' });
    await http
      .post('/changes')
      .send({ pin: '1', plan: 'pro' })
      .expect(201, { pin: '*', plan: 'pro' });
    await http.post('/seats').send({ seats: 2 }).expect(201, { seats: 2, tier: 'a' });
  });

  it('refuses what is wrong or missing, also through a mapped type', async () => {
    const { http } = await serve([Accounts]);

    for (const path of ['/whole', '/name', '/changes'])
      await http.post(path).send({ name: 'A', pin: '1' }).expect(400, /name/);
    await http.post('/name').send({}).expect(400, /name/);
    await http.post('/seats').send({ seats: 0 }).expect(400, /seats/);
  });
});
