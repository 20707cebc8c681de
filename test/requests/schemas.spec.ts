import { APP_PIPE } from '@nestjs/core';
import { PartialType } from '@nestjs/mapped-types';
import { type } from 'arktype';
import { IsInt, IsOptional, Max } from 'class-validator';
import { dtoOf, MapBody, MapFrom, MapParam, MapQuery } from 'nestjs-mapto';
import { createZodDto, ZodValidationPipe } from 'nestjs-zod';
import { z } from 'zod';
import { PIPES } from '../nest/pipes.js';
import { EXPRESS, FASTIFY, form, formData, refusal, served } from './servers.js';

const zodTrip = z.object({
  name: z.string().min(2),
  seats: z.int().max(9).default(1),
  paid: z.boolean().optional(),
  starts: z.date().optional(),
  stars: z.literal([1, 2]).optional(),
  stops: z.array(z.object({ km: z.number() })).optional(),
  code: z
    .string()
    .transform((text) => `${text}!`)
    .optional(),
});
const arkTrip = type({
  name: 'string >= 2',
  seats: 'number.integer <= 9 = 1',
  'paid?': 'boolean',
  'starts?': 'Date',
  'stars?': '1 | 2',
  'stops?': type({ km: 'number' }).array(),
  'code?': type('string').pipe((text) => `${text}!`),
});
class ZodTripDto extends dtoOf(zodTrip) {}
class ArkTripDto extends dtoOf(arkTrip) {}
class NestZodTripDto extends createZodDto(zodTrip) {}

const SENT = {
  name: 'ab',
  seats: 2,
  paid: false,
  starts: new Date(0),
  stars: 2,
  stops: [{ km: 1.5 }],
  code: '7',
};
const TEXT =
  'name=ab&seats=2&paid=false&starts=1970-01-01T00:00:00Z&stars=2&stops[0][km]=1.5&code=7';

const zodPipe = [{ provide: APP_PIPE, useClass: ZodValidationPipe }];
const SETUPS = [
  ...Object.entries(PIPES).flatMap(([name, pipe]) =>
    // nestjs-zod's classes are shown to the pipes, and this setting refuses every field of one.
    [ZodTripDto, ArkTripDto, ...(pipe?.forbidNonWhitelisted ? [] : [NestZodTripDto])].map(
      (Dto) => ({ name, Dto, setting: { pipe } }),
    ),
  ),
  { name: 'Fastify', Dto: ZodTripDto, setting: { server: FASTIFY } },
];

describe.each(SETUPS)('$Dto.name with $name', ({ Dto, setting }) => {
  const app = served(
    { body: MapBody(Dto), query: MapQuery(Dto), list: MapBody('trips', [Dto]) },
    setting,
  );

  it("gives the schema's output, the same for JSON and for text", async () => {
    const outcomes = [
      await app.send('/body', SENT),
      await app.send('/body', form(TEXT)),
      await app.send('/body', formData(TEXT)),
      await app.send(`/query?${TEXT}`),
      ...[await app.send('/list', { trips: [SENT] })].flat(),
    ];
    expect(outcomes).toEqual(Array(5).fill({ ...SENT, code: '7!' }));
    expect(outcomes.map((dto) => dto.constructor)).toEqual(Array(5).fill(Dto));
    expect(app.logs).toEqual([]);
  });

  it('drops undeclared keys at every depth', async () => {
    const sent = { name: 'ab', isAdmin: true, stops: [{ km: 1, isAdmin: true }] };
    expect(await app.send('/body', sent)).toEqual({ name: 'ab', seats: 1, stops: [{ km: 1 }] });
  });

  it('applies a default for a missing or blank value, but not in a PATCH', async () => {
    expect(await app.send('/query?name=ab&seats=&paid=')).toEqual({ name: 'ab', seats: 1 });
    expect(await app.send('PATCH /body', { name: 'ab' })).toEqual({ name: 'ab' });
  });

  it('names each path that the schema refuses, and no value', async () => {
    const sent = { name: 'Z', seats: 7777, stops: [{ km: 'SECRET' }] };
    const outcomes = [
      await app.send('/body', sent),
      await app.send('/query?name=Z&seats=7777&stops[0][km]=SECRET'),
    ];
    expect(outcomes).toEqual(Array(2).fill(refusal(/^name: /, /^seats: /, /^stops\[0\]\.km: /)));
    expect(JSON.stringify(outcomes)).not.toMatch(/SECRET|7777|Z/);
    expect(await app.send('/list', { trips: [SENT, {}] })).toEqual(refusal(/^trips\[1\]\.name: /));
  });

  it('does not read a number in JSON from text', async () => {
    expect(await app.send('/body', { name: 'ab', seats: '2' })).toEqual(refusal(/^seats: /));
  });
});

describe("nestjs-zod's own pipe", () => {
  const app = served(
    {
      body: MapBody(NestZodTripDto),
      query: MapQuery(NestZodTripDto),
      list: MapBody([NestZodTripDto]),
    },
    { providers: zodPipe },
  );

  it('sees converted text, and its transforms count once', async () => {
    const wanted = { ...SENT, code: '7!' };
    expect([
      await app.send('/body', SENT),
      await app.send(`/query?${TEXT}`),
      await app.send('/list', [SENT]),
    ]).toEqual([wanted, wanted, [wanted]]);
  });

  it('answers with its own error', async () => {
    expect(await app.send('/body', {})).toEqual({ refused: 'Validation failed' });
  });
});

describe.each([EXPRESS, FASTIFY])('a schema on $name', (server) => {
  class Trip {
    title: string;
    seats: number;
    floor: number;
  }
  class ExtendedDto extends dtoOf(zodTrip.pick({ name: true, seats: true }).strict()) {
    @MapFrom('title') declare name: string;
    @IsOptional() @IsInt() @Max(3) floor?: number;
  }
  class ChangesDto extends PartialType(ZodTripDto) {}
  const range = z
    .object({ from: z.number(), to: z.number() })
    .refine(async ({ from, to }) => from <= to, { path: ['to'], error: 'Too early' });
  const broken = z.object({ id: z.string().refine(() => JSON.parse('{')) });
  const app = served(
    {
      extended: MapBody(ExtendedDto, Trip),
      changes: MapBody(ChangesDto),
      'range/:from/:to': MapParam(dtoOf(range)),
      broken: MapBody(dtoOf(broken)),
    },
    { server, pipe: { whitelist: true } },
  );

  it('may be extended with aliases and validated fields', async () => {
    expect(await app.send('/extended', form('name=ab&floor=2'))).toEqual({
      title: 'ab',
      seats: 1,
      floor: 2,
    });
    expect(await app.send('/extended', { name: 'ab', floor: 4 })).toEqual(
      refusal(/^floor must not/),
    );
    expect(await app.send('/extended', { name: 'ab', other: 1 })).toEqual(
      refusal(/^body: .*other/),
    );
  });

  it('validates the fields of a PartialType', async () => {
    expect(await app.send('PATCH /changes', { seats: 2 })).toEqual({ seats: 2 });
    expect(await app.send('PATCH /changes', { seats: 10 })).toEqual(refusal(/^seats: /));
  });

  it('may check fields together, and wait', async () => {
    expect(await app.send('/range/1/2')).toEqual({ from: 1, to: 2 });
    expect(await app.send('/range/3/2')).toEqual({ refused: ['to: Too early'] });
  });

  it("is not the client's fault when it throws", async () => {
    expect(await app.send('/broken', { id: 'a' })).toMatchObject({ status: 500 });
  });
});
