import { Controller, Get, Module, Post } from '@nestjs/common';
import {
  ApiExcludeController,
  ApiExcludeEndpoint,
  ApiExtraModels,
  ApiOkResponse,
  ApiProperty,
  ApiSchema,
  DocumentBuilder,
  getSchemaPath,
  SwaggerModule,
} from '@nestjs/swagger';
import { dtoOf, genericOf, MapBody, MapField, MapperModule, MapTo } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { z } from 'zod';
import { startApp } from '../support/apps.js';
import { documented, type Json, ref, responseSchema, violations } from './openapi.js';

const named = (name: string): any => Object.defineProperty(class {}, 'name', { value: name });

describe("a response that names the route's own DTO", () => {
  class UserDto {
    @MapField() id: number;
    @ApiProperty() email: string;
  }
  const row = { id: 1, email: 'a@example.com' };
  // prettier-ignore
  @Controller()
  class Routes {
    @Get('full') @MapTo(UserDto) @ApiOkResponse({ type: UserDto }) full() { return row; }
    @Get('one') @MapTo(UserDto, { omit: ['email'] }) @ApiOkResponse({ type: UserDto, description: 'Brief' }) one() { return row; }
    @Get('many') @MapTo(UserDto, { pick: ['id'] }) @ApiOkResponse({ type: [UserDto] }) many() { return [row]; }
    @Get('lazy') @MapTo([UserDto], { pick: ['id'] }) @ApiOkResponse({ type: () => UserDto, isArray: true }) lazy() { return [row]; }
    @Get('inferred') @MapTo({ omit: ['email'] }) @ApiOkResponse({ type: UserDto }) inferred() { return row; }
  }

  it('gets the view that is sent, also in a second application', async () => {
    for (let round = 0; round < 2; round++) {
      const { document, getValid, schemas, logs } = await documented([Routes]);
      for (const path of ['/full', '/one', '/many', '/lazy', '/inferred']) await getValid(path);
      expect(responseSchema(document, '/full')).toEqual(ref('UserDto'));
      expect(responseSchema(document, '/one')).toEqual(ref('UserDtoResponse'));
      expect(document.paths['/one'].get.responses[200].description).toBe('Brief');
      expect(schemas.UserDtoResponse.required).toEqual(['id']);
      expect(logs).toEqual([]);
    }
  });
});

describe('omitNull', () => {
  class TagDto {
    @MapField(() => String) name: string | null;
  }
  class PostDto {
    @MapField({ required: true }) id: number;
    @ApiProperty({ type: String, nullable: true, required: true }) title: string | null;
    @MapField(() => TagDto) best: TagDto | null;
    @MapField(() => [TagDto]) tags: TagDto[];
  }
  const row = { id: 1, title: null, best: null, tags: [{ name: null }] };
  // prettier-ignore
  @Controller()
  class Routes {
    @Get('root') @MapTo(PostDto) root() { return row; }
    @Get('on') @MapTo(PostDto, { omitNull: true }) on() { return row; }
    @Get('off') @MapTo(PostDto, { omitNull: false }) off() { return row; }
    @Post() create(@MapBody(TagDto) _tag: TagDto) {}
  }

  it.each([true, false])(
    'at the root as %s, and on a route, is followed at every depth',
    async (omitNull) => {
      const { document, getValid, schemas } = await documented([Routes], { omitNull });
      const short = { id: 1, tags: [{}] };
      expect(await getValid('/root')).toEqual(omitNull ? short : row);
      expect(await getValid('/on')).toEqual(short);
      expect(await getValid('/off')).toEqual(row);
      expect(responseSchema(document, '/root')).toEqual(ref('PostDto'));
      expect(violations(document, responseSchema(document, '/on'), row)).not.toEqual([]);
      expect(violations(document, responseSchema(document, '/off'), short)).not.toEqual([]);
      expect(schemas.TagDtoInput.properties.name.nullable).toBe(true);
    },
  );
});

it('a codec is described by what it encodes to', async () => {
  const instant = z.codec(z.iso.datetime(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString(),
  });
  const digits = z.codec(z.string().regex(/^\d+$/), z.number(), { decode: Number, encode: String });
  class EventDto extends dtoOf(z.object({ at: instant, count: digits, last: digits.nullable() })) {}
  @Controller()
  class Routes {
    @Get() @MapTo(EventDto) find() {
      return { at: new Date(0), count: 3, last: null };
    }
  }
  const { getValid, schemas } = await documented([Routes]);
  expect(await getValid('/')).toEqual({ at: '1970-01-01T00:00:00.000Z', count: '3', last: null });
  expect(schemas.EventDto.properties).toMatchObject({
    at: { type: 'string', format: 'date-time' },
    count: { type: 'string', pattern: '^\\d+$' },
    last: { type: 'string', nullable: true },
  });
});

it('a field of no group is in no schema', async () => {
  class Dto {
    @MapField() id: number;
    @ApiProperty() @MapField({ groups: [] }) secret: string;
  }
  @Controller()
  class Routes {
    @Get() @MapTo(Dto, { groups: ['staff'] }) find() {
      return { id: 1, secret: 's' };
    }
    @Post() create(@MapBody(Dto) _body: object) {}
  }
  const { getValid, document } = await documented([Routes]);
  expect(await getValid('/')).toEqual({ id: 1 });
  expect(JSON.stringify(document)).not.toContain('secret');
});

describe("Swagger's inline objects and unions", () => {
  class CatDto {
    @MapField() lives: number;
  }
  const size = {
    type: 'object',
    properties: { width: { type: 'number' }, cat: { $ref: getSchemaPath(CatDto) } },
    required: ['width'],
  } as const;
  @ApiExtraModels(CatDto)
  class BoxDto {
    @ApiProperty(size as {}) size: object;
    @ApiProperty({ type: 'array', items: size as {} }) sizes: object[];
    @ApiProperty({ oneOf: [{ type: 'string' }, { $ref: getSchemaPath(CatDto) }] }) cat:
      string | CatDto;
  }
  const one = { width: 1, cat: { lives: 9, chip: 1 }, secret: 's' };
  const row = { size: one, sizes: [one], cat: one.cat };
  // prettier-ignore
  @Controller()
  class Routes {
    @Get('box') @MapTo(BoxDto) box() { return row; }
    @Get('inline') @MapTo() @ApiExtraModels(CatDto) @ApiOkResponse({ schema: size as {} }) inline() { return one; }
  }
  // prettier-ignore
  @Controller()
  class Narrowed {
    @Get('cut') @MapTo(BoxDto, { omit: ['size.width', 'sizes.width', 'cat.lives'] }) cut() { return row; }
  }

  it('stay as they were written, and add no schema', async () => {
    const { getValid, schemas, document, logs } = await documented([Routes]);
    await getValid('/box');
    expect(await getValid('/inline')).toEqual({ width: 1, cat: { lives: 9 } });
    expect(Object.keys(schemas).sort()).toEqual(['BoxDto', 'CatDto']);
    expect(schemas.BoxDto.properties.size).toEqual(size);
    expect(responseSchema(document, '/inline')).toEqual(size);
    expect(logs).toEqual([]);
  });

  it('give way where the route leaves a part of them out', async () => {
    const { getValid } = await documented([Routes, Narrowed]);
    const cut = { cat: { lives: 9 } };
    expect(await getValid('/cut')).toEqual({ size: cut, sizes: [cut], cat: {} });
    await getValid('/box');
  });
});

it('`fieldsAt` is told in the description of the parameter', async () => {
  class PageDto {
    @MapField(() => [String]) items: string[];
  }
  @Controller()
  class Routes {
    @Get() @MapTo(PageDto, { fieldsParam: 'fields', fieldsAt: 'items' }) find() {}
  }
  const { document } = await documented([Routes]);
  expect(document.paths['/'].get.parameters[0].description).toMatch(/start inside `items`/);
});

it('classes that @ApiSchema names give one document, whatever a minifier calls them', async () => {
  async function documentOf(pageName: string, userName: string, tagName: string) {
    const [Page, User, Tag] = [pageName, userName, tagName].map(named);
    Object.entries({ Page, User, Tag }).forEach(([name, type]) => ApiSchema({ name })(type));
    MapField(() => Number)(Page.prototype, 'total');
    MapField(() => String)(Tag.prototype, 'name');
    MapField(() => Number)(User.prototype, 'id');
    MapField(() => [Tag])(User.prototype, 'tags');
    // prettier-ignore
    @Controller()
    class Routes {
      @Get('users') @MapTo(genericOf<any, any>(Page, { items: [User] })) users() {}
      @Get('tags') @MapTo(genericOf<any, any>(Page, { items: [Tag] })) tags() {}
      @Post() @MapTo(User, { omit: ['id'] }) create(@MapBody(User) _user: object) {}
    }
    return (await documented([Routes])).document;
  }
  const document = await documentOf('Page', 'User', 'Tag');
  expect(Object.keys(document.components.schemas)).toContain('PageOfUser');
  expect(await documentOf('e', 'e', 'e')).toEqual(document);
});

it('a document of some modules or endpoints has every schema that it refers to, and no other', async () => {
  const [Top, Middle, End, Apart] = ['Top', 'Middle', 'End', 'Apart'].map(named);
  MapField(() => [Middle])(Top.prototype, 'inner');
  MapField(() => [End])(Middle.prototype, 'inner');
  for (const { prototype } of [End, Apart]) MapField(() => Number)(prototype, 'id');
  @Controller('hidden')
  @ApiExcludeController()
  class Hidden {
    @Get() @MapTo(Top) find() {}
  }
  @Controller('first')
  class First {
    @Get('hidden') @ApiExcludeEndpoint() @MapTo(Top) hidden() {}
    @Get() @MapTo(Top) find() {}
  }
  @Controller('second')
  class Second {
    @Get() @MapTo(Middle) find() {}
    @Get('apart') @MapTo(Apart) apart() {}
  }
  @Module({ controllers: [Hidden, First] })
  class FirstModule {}
  @Module({ controllers: [Second] })
  class SecondModule {}
  const imports = [MapperModule.forRoot(), FirstModule, SecondModule];
  const { app } = await startApp({ imports }, 'express', documentMappings);
  const namesIn = (module: Function) => {
    const config = new DocumentBuilder().build();
    const document: Json = SwaggerModule.createDocument(app, config, { include: [module] });
    return Object.keys(document.components.schemas).sort();
  };
  try {
    expect(namesIn(FirstModule)).toEqual(['End', 'Middle', 'Top']);
    expect(namesIn(SecondModule)).toEqual(['Apart', 'End', 'Middle']);
  } finally {
    await app.close();
  }
});
