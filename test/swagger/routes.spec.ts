import { Controller, Delete, Get, HttpCode, Patch, Post, Sse } from '@nestjs/common';
import {
  ApiBody,
  ApiNotFoundResponse,
  ApiOkResponse,
  ApiProperty,
  ApiPropertyOptional,
  ApiQuery,
  ApiResponse,
} from '@nestjs/swagger';
import { IsInt, IsOptional, IsString } from 'class-validator';
import {
  enumOf,
  MapBody,
  MapField,
  MapFrom,
  MapperConfigError,
  type MappingBuilder,
  MapQuery,
  MapTo,
  SkipMapTo,
} from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { of } from 'rxjs';
import { bodySchema, documented, ref, responseSchema } from './openapi.js';

class NoteDto {
  @MapField() id: number;
}
const note = { id: 1, secret: 's' };

describe('documented responses', () => {
  it('follow the target, the envelope and the status code', async () => {
    @Controller()
    @MapTo(NoteDto)
    class Notes {
      @Get('one') one() {
        return note;
      }
      @Get('many') @MapTo([NoteDto]) many() {
        return [note];
      }
      @Get('page') @MapTo([NoteDto], { at: 'data.items' }) page() {
        return { data: { items: [note] }, total: 1 };
      }
      @Post('created') created() {
        return note;
      }
      @Post('accepted') @HttpCode(202) accepted() {
        return note;
      }
      @Delete('gone') @HttpCode(204) gone() {}
      @Sse('events') events() {
        return of({ data: note });
      }
      @Get('skipped') @SkipMapTo() skipped() {
        return note;
      }
    }
    const { document, getValid } = await documented([Notes]);
    const json = (schema: object) => ({
      description: '',
      content: { 'application/json': { schema } },
    });

    for (const path of ['/one', '/many', '/page']) await getValid(path);
    expect(responseSchema(document, '/one')).toEqual(ref('NoteDto'));
    expect(responseSchema(document, '/many')).toEqual({ type: 'array', items: ref('NoteDto') });
    expect(responseSchema(document, '/page').properties.data.properties.items.items).toEqual(
      ref('NoteDto'),
    );
    expect(document.paths['/created'].post.responses).toEqual({ 201: json(ref('NoteDto')) });
    expect(document.paths['/accepted'].post.responses).toEqual({ 202: json(ref('NoteDto')) });
    expect(document.paths['/gone'].delete.responses).toEqual({ 204: { description: '' } });
    expect(document.paths['/events'].get.responses[200].content).toEqual({
      'text/event-stream': { schema: ref('NoteDto') },
    });
    expect(document.paths['/skipped'].get.responses).toEqual({ 200: { description: '' } });
  });

  it("keep the user's own, and complete those that name no type", async () => {
    @Controller()
    @MapTo(NoteDto)
    class Notes {
      @Get('own') @ApiOkResponse({ schema: { type: 'string' } }) own() {}
      @Get('list') @ApiOkResponse({ type: [NoteDto] }) list() {
        return [note];
      }
      @Get('described')
      @ApiOkResponse({ description: 'A note' })
      @ApiNotFoundResponse()
      described() {}
    }
    const { document, getValid } = await documented([Notes]);

    expect(responseSchema(document, '/own')).toEqual({ type: 'string' });
    expect(await getValid('/list')).toEqual([{ id: 1 }]);
    expect(document.paths['/described'].get.responses).toEqual({
      200: { description: 'A note', content: { 'application/json': { schema: ref('NoteDto') } } },
      404: { description: '' },
    });
  });

  it("replace the handler's return type, which the CLI plugin documents", async () => {
    class Note {
      @ApiProperty() id: number;
      @ApiProperty() secret: string;
    }
    @Controller()
    class Notes {
      @Get('one') @MapTo(NoteDto) @ApiResponse({ status: 200, type: Note }) one() {}
    }
    const configure = (maps: MappingBuilder) => void maps.from(Note).to(NoteDto);
    const { schemas } = await documented([Notes], { profiles: [{ configure }] });

    expect(Object.keys(schemas)).toEqual(['NoteDto']);
  });

  it('leave out, with a warning, a method that controllers share and map differently', async () => {
    class OtherDto {
      @MapField() secret: string;
    }
    class Base {
      @Get() find() {
        return note;
      }
    }
    @Controller('a')
    @MapTo(NoteDto)
    class A extends Base {}
    @Controller('b')
    @MapTo(OtherDto)
    class B extends Base {}
    const { document, logs } = await documented([A, B]);

    expect(document.paths['/a'].get.responses).toEqual({ 200: { description: '' } });
    expect(logs).toEqual([expect.stringContaining('A.find and B.find')]);
  });
});

describe('documented requests', () => {
  it('describe a body by the names and demands of its DTO', async () => {
    class Article {
      heading: string;
    }
    class PostDto {
      @MapFrom('heading') @MapField({ required: true }) title: string;
      @IsString() author: string;
      @IsOptional() @IsString() summary?: string;
      @IsInt() stars: number = 3;
      @MapField({ dateFormat: 'dd/MM/yyyy' }) on: Date;
    }
    @Controller()
    class Posts {
      @Post('posts') create(@MapBody(PostDto, Article) _post: Article) {}
      @Patch('posts') update(@MapBody(PostDto) _post: PostDto) {}
      @Post('own') @ApiBody({ schema: { type: 'string' } }) own(@MapBody(PostDto) _post: PostDto) {}
    }
    const { document, schemas } = await documented([Posts]);

    expect(bodySchema(document, '/posts')).toEqual(ref('PostDto'));
    expect(schemas.PostDto).toEqual({
      type: 'object',
      properties: {
        title: { type: 'string' },
        author: { type: 'string' },
        summary: { type: 'string', nullable: true },
        stars: { type: 'integer', default: 3 },
        on: { type: 'string', nullable: true },
      },
      required: ['title', 'author'],
    });
    expect(bodySchema(document, '/posts', 'patch')).toEqual(ref('PostDtoInput'));
    expect(schemas.PostDtoInput.required).not.toContain('title');
    expect(bodySchema(document, '/own')).toEqual({ type: 'string' });
  });

  it('list the fields of a query, and the fields parameter', async () => {
    enum Colour {
      Red = 'red',
    }
    class FilterDto {
      @MapField({ required: true }) since: Date;
      @ApiPropertyOptional({ description: 'Any of' })
      @MapField(() => [enumOf(Colour)])
      colours?: Colour[];
      @ApiPropertyOptional({ type: 'integer', minimum: 1 }) page?: number;
      @MapField() text?: string;
    }
    @Controller()
    class Notes {
      @Get('notes')
      @MapTo([NoteDto], { fieldsParam: 'only' })
      @ApiQuery({ name: 'text', required: false, schema: { type: 'string', maxLength: 9 } })
      find(@MapQuery(FilterDto) _filter: FilterDto) {}
    }
    const { document, schemas } = await documented([Notes]);
    const { parameters } = document.paths['/notes'].get;
    const optional = { in: 'query', required: false };

    expect(
      parameters.toSorted((a: { name: string }, b: { name: string }) =>
        a.name.localeCompare(b.name),
      ),
    ).toEqual([
      {
        ...optional,
        name: 'colours',
        description: 'Any of',
        schema: { type: 'array', items: { type: 'string', enum: ['red'] } },
      },
      {
        ...optional,
        name: 'only',
        description: expect.stringContaining('commas'),
        schema: { type: 'string' },
      },
      { ...optional, name: 'page', schema: { type: 'integer', minimum: 1 } },
      {
        in: 'query',
        required: true,
        name: 'since',
        schema: { type: 'string', format: 'date-time' },
      },
      { ...optional, name: 'text', schema: { type: 'string', maxLength: 9 } },
    ]);
    expect(Object.keys(schemas)).toEqual(['NoteDto']);
  });
});

it('refuses anything but an application', () => {
  expect(() => documentMappings(Promise.resolve() as never)).toThrow(MapperConfigError);
});
