import { Body, Controller, Get, Post } from '@nestjs/common';
import { type } from 'arktype';
import { dtoOf, MapBody, MapField, MapQuery, MapTo } from 'nestjs-mapto';
import { cleanupOpenApiDoc, createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { bodySchema, createDocument, documented, ref } from './openapi.js';

const address = z.object({ city: z.string() }).meta({ id: 'Address' });
const member = z.object({
  id: z.int().positive(),
  name: z.string().max(20).describe('As shown'),
  nick: z.string().nullable(),
  age: z.number().optional(),
  role: z.enum(['admin', 'guest']).default('guest'),
  joined: z.date(),
  code: z.union([z.string(), z.int()]),
  marks: z.array(z.int().nullable()).max(3),
  home: address,
  card: z.object({ last4: z.string() }).readonly(),
});
const row = {
  id: 1,
  name: 'Ada',
  nick: null,
  joined: new Date(0),
  code: 7,
  marks: [1, null],
  home: { city: 'Oslo' },
  card: { last4: '1234', cvc: 1 },
};

describe.each([
  ['dtoOf', dtoOf(member)],
  ['nestjs-zod', createZodDto(member)],
  ['nestjs-zod with an id', createZodDto(member.meta({ id: 'Member' }))],
] as [string, new () => object][])('a class from %s', (_library, Base) => {
  class MemberDto extends Base {}
  @Controller()
  class Members {
    @Get('member') @MapTo(MemberDto) find() {
      return row;
    }
    @Post('member') create(@MapBody(MemberDto) _member: MemberDto) {}
  }

  it('is documented as tightly as its schema says, each side by itself', async () => {
    const { document, schemas, getValid, logs } = await documented([Members]);

    await getValid('/member');
    expect(schemas.MemberDto).toEqual({
      type: 'object',
      properties: {
        id: { type: 'integer', minimum: 1 },
        name: { type: 'string', maxLength: 20, description: 'As shown' },
        nick: { type: 'string', nullable: true },
        age: { type: 'number' },
        role: { type: 'string', enum: ['admin', 'guest'] },
        joined: { type: 'string', format: 'date-time' },
        code: { anyOf: [{ type: 'string' }, { type: 'integer' }] },
        marks: { type: 'array', maxItems: 3, items: { type: 'integer', nullable: true } },
        home: ref('Address'),
        card: ref('MemberDtoCard'),
      },
      required: ['id', 'name', 'nick', 'role', 'joined', 'code', 'marks', 'home', 'card'],
    });
    expect(bodySchema(document, '/member')).toEqual(ref('MemberDtoInput'));
    expect(schemas.MemberDtoInput.required).not.toContain('role');
    expect(cleanupOpenApiDoc(document as never)).toEqual(document);
    expect(logs).toEqual([]);
  });
});

it('gives a named schema that several DTOs share one entry', async () => {
  class ShopDto extends dtoOf(z.object({ at: address })) {}
  class DepotDto extends dtoOf(z.object({ sites: z.array(address) })) {}
  @Controller()
  class Places {
    @Get('shop') @MapTo(ShopDto) shop() {}
    @Get('depot') @MapTo(DepotDto) depot() {}
  }
  const { schemas } = await documented([Places]);

  expect(Object.keys(schemas).sort()).toEqual(['Address', 'DepotDto', 'ShopDto']);
});

it('describes what a request holds before its transforms run', async () => {
  class OrderDto extends dtoOf(
    type({ count: 'string.integer.parse', size: type({ w: 'number' }).pipe(({ w }) => w) }),
  ) {}
  class FilterDto extends dtoOf(z.object({ open: z.stringbool(), page: z.int().default(1) })) {}
  @Controller()
  class Orders {
    @Post() create(@MapBody(OrderDto) _order: OrderDto, @MapQuery(FilterDto) _filter: FilterDto) {}
  }
  const { document, schemas } = await documented([Orders]);

  expect(schemas.OrderDto).toEqual({
    type: 'object',
    properties: {
      count: { type: 'string', pattern: expect.any(String) },
      size: { type: 'object', properties: { w: { type: 'number' } }, required: ['w'] },
    },
    required: ['count', 'size'],
  });
  expect(document.paths['/'].post.parameters).toEqual([
    { name: 'open', in: 'query', required: true, schema: { type: 'string' } },
    { name: 'page', in: 'query', required: false, schema: { type: 'integer' } },
  ]);
});

it('maps a nestjs-zod class alike after Swagger has copied its options onto it', async () => {
  class TagDto extends createZodDto(z.object({ label: z.string().nullable() })) {}
  @Controller()
  class Tags {
    @Get('tag') @MapTo(TagDto) find() {
      return { label: 1 };
    }
    @Post('tag') create(@Body() _tag: TagDto) {}
  }
  createDocument(await documented([Tags]));

  expect(await (await documented([Tags])).getValid('/tag')).toEqual({ label: '1' });
});

it('leaves nestjs-zod the names that it needs for a route that is not mapped', async () => {
  const shop = z.object({ at: address });
  class NewShopDto extends createZodDto(shop) {}
  class MallDto extends dtoOf(z.object({ shops: z.array(shop) })) {}
  @Controller()
  class Shops {
    @Get() @MapTo(MallDto) find() {}
    @Post() create(@Body() _shop: NewShopDto) {}
  }
  const { document } = await documented([Shops]);

  expect(Object.keys(cleanupOpenApiDoc(document as never).components!.schemas!).sort()).toEqual(
    'Address AddressResponse MallDto MallDtoShops NewShopDto'.split(' '),
  );
});

it('lists a query as its schema takes it', async () => {
  class SearchDto extends dtoOf(
    z.object({
      code: z.string().regex(/^abc$/i),
      slug: z.string().regex(new RegExp('^a\\_$')),
      page: z.int().catch(1),
      limit: z.union([z.int(), z.literal('all'), z.literal(false)]),
    }),
  ) {}
  @Controller()
  class Search {
    @Get() find(@MapQuery(SearchDto) { page, limit }: SearchDto) {
      return [page, limit];
    }
  }
  const { document, http } = await documented([Search]);

  for (const limit of [3, 'all', false])
    await http.get(`/?code=ABC&slug=a_&limit=${limit}`).expect(200, [1, limit]);
  expect(document.paths['/'].get.parameters.slice(0, 3)).toEqual([
    { name: 'code', in: 'query', required: true, schema: { type: 'string' } },
    { name: 'slug', in: 'query', required: true, schema: { type: 'string' } },
    { name: 'page', in: 'query', required: false, schema: { type: 'integer' } },
  ]);
});

it('warns where a route does not do what the schema says of a field', async () => {
  class CardDto extends dtoOf(
    z.object({ id: z.int(), pin: z.string().meta({ writeOnly: true }) }),
  ) {
    @MapField({ readOnly: true }) declare id: number;
  }
  @Controller()
  class Cards {
    @Post() @MapTo(CardDto) create(@MapBody(CardDto) _card: CardDto) {}
  }
  const { logs } = await documented([Cards]);

  expect(logs.sort()).toEqual([
    expect.stringMatching(/CardDto\.id: .*\[unused_request_field]/),
    expect.stringMatching(/CardDto\.pin: .*\[write_only_sent]/),
  ]);
});
