import { Body, Controller, Get, Post, type Type } from '@nestjs/common';
import { ApiOkResponse, ApiProperty, OmitType, PartialType } from '@nestjs/swagger';
import { Transform, Type as TypeOf } from 'class-transformer';
import * as is from 'class-validator';
import { MapBody, MapField, MapQuery, MapTo } from 'nestjs-mapto';
import { bodySchema, documented, ref, responseSchema } from './openapi.js';

function taking(dto: Type): Type {
  @Controller()
  class Routes {
    @Post() create(@MapBody(dto) _body: unknown) {}
  }
  return Routes;
}

describe('validators', () => {
  enum Level {
    Low,
    High,
  }

  it('give integers, enums, formats and limits', async () => {
    class SignUpDto {
      @is.IsInt() @is.Min(18) @is.Max(120) age: number;
      @is.IsInt() @is.IsPositive() seats: number;
      @is.IsEmail() @is.MaxLength(50) email: string;
      @is.IsUUID() token: string;
      @is.Length(2, 8) @is.Matches(/^[a-z]+$/) nick: string;
      @is.IsNotEmpty() @is.IsString() name: string;
      @is.IsEnum(Level) level: Level;
      @is.IsOptional() @is.IsIn(['s', 'm']) size?: 's' | 'm' | null;
      @is.ArrayMaxSize(3) @is.IsEnum(Level, { each: true }) levels: Level[];
    }
    const { schemas, logs } = await documented([taking(SignUpDto)]);

    expect(schemas.SignUpDto.properties).toEqual({
      age: { type: 'integer', minimum: 18, maximum: 120 },
      seats: { type: 'integer', minimum: 1 },
      email: { type: 'string', format: 'email', maxLength: 50 },
      token: { type: 'string', format: 'uuid' },
      nick: { type: 'string', minLength: 2, maxLength: 8, pattern: '^[a-z]+$' },
      name: { type: 'string', minLength: 1 },
      level: { type: 'number', enum: [0, 1] },
      size: { type: 'string', enum: ['s', 'm', null], nullable: true },
      levels: { type: 'array', maxItems: 3, items: { type: 'number', enum: [0, 1] } },
    });
    expect(logs).toEqual([]);
  });

  it('give no limit that an accepted request can break', async () => {
    class LenientDto {
      @is.Matches(/^a$/i) anyCase: string;
      @is.ValidateIf(() => false) @is.MinLength(3) skipped: string;
      @is.MinLength(3, { groups: ['strict'] }) grouped: string;
      @Transform(({ value }) => value.trim()) @is.MaxLength(3) padded: string;
      @is.IsDateString() dayOrTime: string;
    }
    const { schemas } = await documented([taking(LenientDto)]);

    expect(Object.values(schemas.LenientDto.properties)).toEqual(Array(5).fill({ type: 'string' }));
  });

  it('complete a written @ApiProperty, and never overrule it', async () => {
    class RangeDto {
      @ApiProperty({ type: Number, maximum: 5 }) @is.IsInt() @is.Min(1) @is.Max(9) a: number | null;
      @ApiProperty({ format: 'idn-email' }) @is.IsEmail() @is.MaxLength(9) b: string;
    }
    const { schemas } = await documented([taking(RangeDto)]);

    expect(schemas.RangeDto.properties).toEqual({
      a: { type: 'integer', minimum: 1, maximum: 5 },
      b: { type: 'string', format: 'idn-email', maxLength: 9 },
    });
  });
});

it('keeps a written type where @Type leaves open whether the field is a list', async () => {
  class TagDto {
    @ApiProperty() id: number;
  }
  class PostDto {
    @ApiProperty({ type: TagDto }) @TypeOf(() => TagDto) main: TagDto | null;
    @ApiProperty({ type: [TagDto] }) @TypeOf(() => TagDto) others: TagDto[] | null;
    @ApiProperty({ type: [[TagDto]] }) grid: TagDto[][];
  }
  const { schemas } = await documented([taking(PostDto)]);
  const list = { type: 'array', items: ref('TagDto') };

  expect(schemas.PostDto.properties).toEqual({
    main: ref('TagDto'),
    others: list,
    grid: { type: 'array', items: list },
  });
});

describe('a response', () => {
  class BookDto {
    @MapField({ required: true }) id: number;
    @MapField() title: string;
  }

  it('of a PartialType requires nothing', async () => {
    class DraftDto extends PartialType(OmitType(BookDto, ['id'])) {}
    @Controller()
    class Books {
      @Get('draft') @MapTo(DraftDto) draft() {
        return {};
      }
    }
    const { getValid } = await documented([Books]);

    expect(await getValid('/draft')).toEqual({});
  });

  it('is a list if the handler is typed as one', async () => {
    @Controller()
    @MapTo(BookDto)
    class Books {
      @Get('all') all(): object[] {
        return [{ id: 1, title: 'a' }];
      }
    }
    const { document, getValid } = await documented([Books]);

    await getValid('/all');
    expect(responseSchema(document, '/all')).toEqual({ type: 'array', items: ref('BookDto') });
  });

  it('leaves its name to an unmapped class that has it too', async () => {
    const Other = (() => {
      class BookDto {
        @ApiProperty() isbn: string;
      }
      return BookDto;
    })();
    @Controller()
    class Books {
      @Get('mapped') @MapTo(BookDto) mapped() {
        return { id: 1, title: 'a' };
      }
      @Get('plain') @ApiOkResponse({ type: Other }) plain() {
        return { isbn: '1' };
      }
    }
    const { schemas, getValid } = await documented([Books]);

    await getValid('/mapped');
    await getValid('/plain');
    expect(Object.keys(schemas).sort()).toEqual(['BookDto', 'BookDtoResponse']);
  });

  it('makes no demands of a plain @Body, also after another app documented the class', async () => {
    class NoteDto {
      @ApiProperty() text: string;
      @MapField() id: number;
    }
    class NewNoteDto extends NoteDto {}
    @Controller()
    class Reads {
      @Get() @MapTo(NoteDto) find() {}
    }
    @Controller()
    class Writes {
      @Post() @MapTo(NoteDto) create(@Body() _note: NewNoteDto) {}
    }
    await documented([Reads]);
    const { document, schemas } = await documented([Writes]);

    expect(bodySchema(document, '/')).toEqual(ref('NewNoteDto'));
    expect(schemas.NewNoteDto.required).toEqual(['text']);
    expect(schemas.NoteDtoResponse.required).toEqual(['text', 'id']);
  });
});

it('writes a nested query in brackets', async () => {
  class PriceDto {
    @is.IsOptional() @is.IsInt() min?: number;
  }
  class SearchDto {
    @MapField(() => PriceDto) price?: PriceDto;
  }
  @Controller()
  class Search {
    @Get() find(@MapQuery(SearchDto) _search: SearchDto) {}
  }
  const { document, schemas } = await documented([Search]);

  expect(document.paths['/'].get.parameters).toEqual([
    {
      name: 'price',
      in: 'query',
      required: false,
      style: 'deepObject',
      explode: true,
      schema: ref('PriceDto'),
    },
  ]);
  expect(schemas.PriceDto.properties).toEqual({ min: { type: 'integer' } });
});
