import { Controller, Get, Post, type Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import * as is from 'class-validator';
import {
  DateOnly,
  dtoOf,
  enumOf,
  expr,
  Json,
  MapBody,
  MapField,
  type MappingBuilder,
  MapTo,
  type MapToOptions,
} from 'nestjs-mapto';
import { z } from 'zod';
import { documented, ref, responseSchema } from './openapi.js';

function sending(dto: Type, row: object, options?: MapToOptions): Type {
  @Controller()
  class Routes {
    @Get('changed') @MapTo(dto, options) changed() {
      return row;
    }
    @Get('usual') @MapTo(dto) usual() {
      return row;
    }
    @Post() create(@MapBody(dto) _body: unknown) {}
  }
  return Routes;
}

describe("a route's settings", () => {
  const note = z.object({ id: z.int(), text: z.string().nullable() });

  it('show where mapNull drops a field, at every depth and on that route alone', async () => {
    class NoteDto extends dtoOf(note.extend({ replies: z.array(note), kept: note.shape.text })) {
      @MapField({ mapNull: true }) declare kept: string | null;
    }
    const row = { id: 1, text: null, kept: null, replies: [{ id: 2, text: null }] };
    const { document, schemas, getValid } = await documented([
      sending(NoteDto, row, { mapNull: false }),
    ]);

    expect(await getValid('/changed')).toEqual({ id: 1, kept: null, replies: [{ id: 2 }] });
    expect(await getValid('/usual')).toEqual(row);
    expect(responseSchema(document, '/usual')).toEqual(ref('NoteDto'));
    expect(schemas.NoteDto.required).toEqual(['id', 'text', 'replies', 'kept']);
    expect(schemas.NoteDtoResponse.required).toEqual(['id', 'replies', 'kept']);
    expect(schemas.NoteDtoResponse.properties.text).toEqual({ type: 'string' });
  });

  it("win over the root's", async () => {
    class NoteDto extends dtoOf(note) {}
    const routes = sending(NoteDto, { id: 1, text: null }, { mapNull: true });
    const { getValid } = await documented([routes], { mapNull: false });

    expect(await getValid('/changed')).toEqual({ id: 1, text: null });
    expect(await getValid('/usual')).toEqual({ id: 1 });
  });

  it('show where mapEmptyString drops a field', async () => {
    class FormDto {
      @MapField() id: number;
      @MapField() text: string;
      @MapField(() => enumOf({ None: '', Small: 's' })) size: string;
      @MapField(() => Json) extra: unknown;
    }
    const row = { id: 1, text: ' ', size: '', extra: '' };
    const { schemas, getValid } = await documented([
      sending(FormDto, row, { mapEmptyString: false, trimStrings: true }),
    ]);

    expect(await getValid('/changed')).toEqual({ id: 1 });
    expect(schemas.FormDtoResponse.required).toEqual(['id']);
  });

  it('show where dateFormat changes a time in a field of text', async () => {
    class VisitDto extends dtoOf(z.object({ text: z.iso.datetime(), at: z.date() })) {
      @MapField(() => DateOnly) day: string;
      @is.IsRFC3339() stamp: string;
    }
    const at = new Date(0);
    const { schemas, getValid } = await documented([
      sending(VisitDto, { text: at, at, day: at, stamp: at }, { dateFormat: 'dd.MM.yyyy' }),
    ]);

    expect(await getValid('/changed')).toMatchObject({ text: '01.01.1970', stamp: '01.01.1970' });
    expect(schemas.VisitDto.properties.text.format).toBe('date-time');
    expect(schemas.VisitDtoResponse.properties.at.format).toBe('date-time');
  });
});

describe('a response field that a function makes', () => {
  const mask = (text: string) => `${text[0]}***`;
  const [EMAIL, TEXT] = [{ type: 'string', format: 'email' }, { type: 'string' }];
  const mail = 'ada@example.com';

  it("has none of its validators' limits", async () => {
    class User {
      mail = mail;
    }
    class ContactDto {
      @is.IsEmail() mail: string;
    }
    class UserDto {
      @is.IsEmail() mail: string;
      @is.IsEmail() @MapField({ convert: mask }) converted: string;
      @is.IsEmail() @ApiProperty({ type: String }) written: string;
      @is.IsEmail() ruled: string;
      @is.IsEmail() joined: string;
      @MapField(() => ContactDto) contact: ContactDto;
    }
    const configure = (maps: MappingBuilder) =>
      void maps
        .from(User)
        .to(UserDto)
        .field('converted', 'mail')
        .field('written', 'mail', { convert: mask })
        .field('ruled', (user) => mask(user.mail))
        .field('joined', expr("concat(mail, ['!'])"))
        .field('contact.mail', (user) => mask(user.mail));
    const { schemas, getValid } = await documented([sending(UserDto, new User())], {
      profiles: [{ configure }],
    });

    expect(await getValid('/usual')).toMatchObject({ written: 'a***', contact: { mail: 'a***' } });
    expect(schemas.UserDto.properties.mail).toMatchObject(EMAIL);
    expect(schemas.UserDtoInput.properties.ruled).toEqual(EMAIL);
  });

  it("has its schema's types, and none of its limits", async () => {
    const user = z.object({
      mail: z.email(),
      masked: z.email(),
      transformed: z.email(),
      marks: z.array(z.int().nullable()).min(3),
      code: z.union([z.email(), z.int()]),
      trimmed: z.string().trim().max(9),
    });
    class UserDto extends dtoOf(user) {
      @MapField({ convert: mask }) declare masked: string;
      @Transform(({ value }) => mask(value)) declare transformed: string;
      @MapField({ convert: () => [0.5, null] }) declare marks: (number | null)[];
      @MapField({ convert: mask }) declare code: string | number;
    }
    const row = { mail, masked: mail, transformed: mail, marks: [], code: mail, trimmed: ' a' };
    const { schemas, getValid } = await documented([sending(UserDto, row)]);

    await getValid('/usual');
    expect(schemas.UserDto.properties).toMatchObject({ mail: EMAIL, trimmed: { maxLength: 9 } });
    expect(schemas.UserDto.properties.masked).toEqual(TEXT);
    expect(schemas.UserDto.properties.code).toEqual({ anyOf: [TEXT, { type: 'number' }] });
    expect(schemas.UserDtoInput.properties.masked).toMatchObject(EMAIL);
  });
});
