import { IntersectionType, OmitType, PickType } from '@nestjs/mapped-types';
import { scope, type } from 'arktype';
import {
  createMapper,
  dtoOf,
  MapField,
  MapFrom,
  MapIgnore,
  MapperConfigError,
} from 'nestjs-mapto/core';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { errorOf, issuesOf } from '../support/mapping.js';

const mapper = createMapper();

const zodTrip = z.object({
  id: z.int(),
  note: z.string().nullable(),
  paid: z.boolean().nullish(),
  status: z.enum(['open', 'done']),
  stars: z.literal([1, 2]),
  starts: z.date(),
  miles: z.bigint(),
  driver: z.object({ name: z.string() }).meta({ id: 'Driver' }),
  stops: z.array(z.array(z.object({ city: z.string() }))),
  fares: z.record(z.string(), z.number()),
  code: z.union([z.string(), z.number()]),
  extra: z.unknown(),
  ride: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('car'), seats: z.number() }),
    z.object({ kind: z.enum(['bus', 'tram']), line: z.string() }),
  ]),
  currency: z.string().default('EUR'),
});

const arkTrip = type({
  id: 'number.integer',
  note: 'string | null',
  'paid?': 'boolean | null',
  status: "'open' | 'done'",
  stars: '1 | 2',
  starts: 'Date',
  miles: 'bigint',
  driver: { name: 'string' },
  stops: type({ city: 'string' }).array().array(),
  fares: 'Record<string, number>',
  code: 'string | number',
  extra: 'unknown',
  ride: [{ kind: "'car'", seats: 'number' }, '|', { kind: "'bus' | 'tram'", line: 'string' }],
  currency: "string = 'EUR'",
});

const row = {
  id: '7',
  note: null,
  paid: 1,
  status: 'done',
  stars: '2',
  starts: new Date(0),
  miles: 12n,
  driver: { name: 'Ada', licence: 'secret' },
  stops: [[{ city: 'Oslo', gate: 'secret' }]],
  fares: { adult: '2.5' },
  code: 4,
  extra: { any: [1] },
  ride: { kind: 'tram', line: 5, seats: 'secret' },
  margin: 'secret',
};

describe.each([
  ['zod', dtoOf(zodTrip)],
  ['zod with an id', dtoOf(zodTrip.meta({ id: 'Trip' }))],
  ['ArkType', dtoOf(arkTrip)],
  ['nestjs-zod', class TripDto extends createZodDto(zodTrip) {}],
  ['nestjs-zod with an id', class TripDto extends createZodDto(zodTrip.meta({ id: 'Ride' })) {}],
  ["nestjs-zod's Output", createZodDto(zodTrip).Output],
] as [string, new () => object][])('a DTO from %s', (_library, TripDto) => {
  it('sends the declared fields, converted, and no others', () => {
    expect(mapper.toPlain(row, TripDto)).toEqual({
      id: 7,
      note: null,
      paid: true,
      status: 'done',
      stars: 2,
      starts: '1970-01-01T00:00:00.000Z',
      miles: '12',
      driver: { name: 'Ada' },
      stops: [[{ city: 'Oslo' }]],
      fares: { adult: 2.5 },
      code: 4,
      extra: { any: [1] },
      ride: { kind: 'tram', line: '5' },
      currency: 'EUR',
    });
  });

  it('makes an instance that both libraries accept', () => {
    const trip = mapper.map(row, TripDto);

    expect(trip).toBeInstanceOf(TripDto);
    expect(zodTrip.safeParse({ ...trip }).error).toBeUndefined();
    expect(arkTrip.allows(trip)).toBe(true);
  });

  it('names a value that does not fit', () => {
    const wrong = { ...row, status: 'lost', code: { a: 1 }, ride: { kind: 'boat' } };

    expect(issuesOf(() => mapper.toPlain(wrong, TripDto)).sort()).toEqual([
      'code no_target',
      'ride unknown_tag',
      'status invalid_value',
    ]);
  });
});

describe('a class that extends dtoOf', () => {
  const user = z.object({
    id: z.int(),
    name: z.string(),
    pin: z.string().optional(),
    get boss() {
      return user.nullable();
    },
  });
  class UserDto extends dtoOf(user) {
    @MapFrom('login') declare name: string;
    @MapIgnore() declare pin?: string;
    @MapFrom('team.title') team: string;
  }
  const boss = { id: 2, login: 'bo', pin: '1', boss: null, team: { title: 'b' } };
  const source = { id: '1', login: 'ada', pin: '2', boss, team: { title: 'a' } };

  it("is typed as the schema's output", () => {
    const id: number = mapper.map(source, UserDto).id;
    // @ts-expect-error The schema has no such field.
    expect([id, mapper.map(source, dtoOf(user)).login]).toEqual([1, undefined]);
  });

  it('adds decorators and fields, which also hold where the schema is recursive', () => {
    expect(mapper.toPlain(source, UserDto)).toEqual({
      id: 1,
      name: 'ada',
      team: 'a',
      boss: { id: 2, name: 'bo', team: 'b', boss: null },
    });
  });

  it("is a target as another DTO's field", () => {
    class TagDto extends dtoOf(z.object({ label: z.string() })) {}
    class PostDto {
      @MapField() tag: TagDto;
    }

    expect(mapper.toPlain({ tag: { label: 1, id: 2 } }, PostDto)).toEqual({ tag: { label: '1' } });
  });

  it('passes its fields on to mapped types', () => {
    class PlaceDto extends dtoOf(type({ at: { city: 'string' }, zip: 'number' })) {}
    class CardDto extends IntersectionType(
      PickType(UserDto, ['id', 'name']),
      OmitType(PlaceDto, ['zip']),
    ) {}

    expect(mapper.toPlain({ ...source, at: { city: 'Oslo', x: 1 }, zip: 1 }, CardDto)).toEqual({
      id: 1,
      name: 'ada',
      at: { city: 'Oslo' },
    });
  });
});

describe('a schema', () => {
  it('may refer to one that is defined after its DTO', () => {
    const author = z.object({
      name: z.string(),
      get books() {
        return z.array(book);
      },
    });
    const AuthorDto = dtoOf(author);
    const book = z.object({ title: z.string(), author: author.optional() });
    const books = [{ title: 1, cost: 2, author: { name: 'b', books: [], age: 3 } }];

    expect(mapper.toPlain({ name: 'a', books }, AuthorDto)).toEqual({
      name: 'a',
      books: [{ title: '1', author: { name: 'b', books: [] } }],
    });
  });

  it('may be recursive in ArkType', () => {
    const { folder } = scope({ folder: { name: 'string', inside: 'folder[]' } }).export();
    const tree = { name: 1, inside: [{ name: 2, inside: [], owner: 3 }] };

    expect(mapper.toPlain(tree, dtoOf(folder))).toEqual({
      name: '1',
      inside: [{ name: '2', inside: [] }],
    });
  });

  it('may hold days, tuples, intersections, open objects and free-form data', () => {
    const named = z.object({ name: z.string() }).meta({ id: 'Named' });
    const Dto = dtoOf(
      z.object({
        day: z.iso.date(),
        at: z.iso.datetime(),
        count: z.coerce.number(),
        point: z.tuple([z.number(), z.number()]),
        both: z.intersection(named, z.object({ age: z.number() })),
        open: z.looseObject({ a: z.number() }),
        data: z.json(),
      }),
    );
    const at = new Date('2024-02-29T12:00:00Z');
    const source = { day: at, at, count: '3', point: ['1', 2], data: { a: [{ b: null }] } };

    expect(
      mapper.toPlain({ ...source, both: { name: 1, age: '2', x: 3 }, open: { a: 1, x: 2 } }, Dto),
    ).toEqual({
      day: '2024-02-29',
      at: '2024-02-29T12:00:00.000Z',
      count: 3,
      point: [1, 2],
      both: { name: '1', age: 2 },
      open: { a: 1 },
      data: { a: [{ b: null }] },
    });
  });

  it.each([
    ['zod', (next: () => number) => dtoOf(z.object({ serial: z.number().default(next) }))],
    ['ArkType', (next: () => number) => dtoOf(type({ serial: ['number', '=', next] }))],
  ])('of %s computes a default for each object', (_library, make) => {
    let count = 0;
    const [first, second] = mapper.map([{}, {}], [make(() => ++count)]);

    expect(second.serial).toBe(first.serial + 1);
  });

  it.each([
    ['zod', dtoOf(z.object({ id: z.int(), bio: z.string().nullable().default('none') }))],
    ['ArkType', dtoOf(type({ id: 'number', bio: ['string | null', '=', 'none'] }))],
  ])('of %s gives a missing value its default, and leaves null alone', (_library, Dto) => {
    const rows = [{ id: 1 }, { id: 2, bio: null }];
    const sent = [{ id: 1, bio: 'none' }, rows[1]];

    expect(mapper.toPlain(rows, [Dto])).toEqual(sent);
    expect(mapper.map(rows, [Dto])).toEqual(sent);
    expect(JSON.parse(String(mapper.toJson(rows, [Dto])))).toEqual(sent);
  });

  it('sends only the keys that it lists, and no field that it forbids', () => {
    const Dto = dtoOf(
      z.object({
        all: z.record(z.enum(['a', 'b']), z.number()),
        some: z.partialRecord(z.enum(['a', 'b']), z.number()),
        pin: z.never().optional(),
      }),
    );
    const source = { all: { a: '1', b: 2, c: 3 }, some: { b: 2, c: 3 }, pin: '1' };

    expect(mapper.toPlain(source, Dto)).toEqual({ all: { a: 1, b: 2 }, some: { b: 2 } });
  });

  it('may hold a dictionary of mixed scalars, which takes no object', () => {
    const Dto = dtoOf(z.object({ tags: z.record(z.string(), z.union([z.string(), z.int()])) }));

    expect(mapper.toPlain({ tags: { a: 1, b: 'x' } }, Dto)).toEqual({ tags: { a: 1, b: 'x' } });
    expect(issuesOf(() => mapper.toPlain({ tags: { a: {} } }, Dto))).toEqual(['tags.a no_target']);
  });

  it('is refused, with the fix, unless it describes one object', () => {
    class ListDto extends dtoOf(z.array(z.string())) {}

    expect(() => dtoOf({} as never)).toThrow(MapperConfigError);
    expect(errorOf(() => mapper.toPlain({}, ListDto)).message).toMatch(/one object.*\[SomeDto\]/);
  });
});
