import { OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { dtoOf, MapField } from 'nestjs-mapto';
import { z } from 'zod';
import { make, mapperWith } from '../support/mapping.js';

let warnings: string[];
beforeEach(() => {
  warnings = [];
  console.warn = (line: string) =>
    void warnings.push(line.replace(/^\S+ (.*?): .*\[(\w+)]$/, '$1 $2'));
});

class Member {
  id = 1;
  name = 'Ada';
  hash = 'stored';
  role = 'admin';
  joined = 'then';
}
class JoinDto {
  @IsString() name: string;
  @IsString() password: string;
}
class EditDto extends PartialType(JoinDto) {}

describe('a mapped type with a mapping of its own', () => {
  const mapperFor = (Dto: any, options = {}) =>
    mapperWith((maps) => {
      maps
        .from(JoinDto)
        .to(Member, options)
        .field('hash', (dto) => `hash of ${dto.password}`)
        .field('role', () => 'user')
        .after((member) => void (member.joined = 'now'));
      maps.from(Dto).to(Member);
    });
  const edit = (Dto: any, body: object, options?: object) => ({
    ...mapperFor(Dto, options).mapInto(make(Dto, body), new Member()),
  });

  it("takes its original's rules for what was sent, and not those that set up a new row", () => {
    expect(edit(EditDto, { name: 'Bo' })).toEqual({ ...new Member(), name: 'Bo' });
    expect(edit(EditDto, { password: 'x' })).toEqual({ ...new Member(), hash: 'hash of x' });
  });

  it('is told of the hooks that it does not take', () => {
    mapperFor(EditDto);
    expect(warnings).toContain('EditDto skipped_hook');
  });

  it('writes a field that it adds, while an allow-list still holds for those that it took', () => {
    class StaffEditDto extends PartialType(JoinDto) {
      @IsString() role: string;
    }
    const body = { name: 'Bo', role: 'editor' };
    expect(edit(StaffEditDto, body)).toEqual({ ...new Member(), ...body });
    expect(edit(StaffEditDto, body, { implicit: false })).toEqual({
      ...new Member(),
      role: 'editor',
    });
  });

  it('writes a field that its original computes for a response', () => {
    class MemberDto {
      @IsInt() id: number;
      @IsString() name: string;
    }
    class RenameDto extends OmitType(MemberDto, ['id']) {}
    const mapper = mapperWith((maps) => {
      maps
        .from(Member)
        .to(MemberDto)
        .field('name', ({ name }) => name.trim());
      maps.from(RenameDto).to(Member);
    });
    expect(mapper.mapInto(make(RenameDto, { name: 'Bo' }), new Member()).name).toBe('Bo');
  });
});

describe("an original's rule", () => {
  it('gives a new object its default, though the field was omitted', () => {
    class NoteDto {
      @IsString() name: string;
      @IsOptional() id?: number;
    }
    class OwnNoteDto extends OmitType(NoteDto, ['id']) {}
    const mapper = mapperWith((maps) =>
      maps
        .from(NoteDto)
        .to(Member)
        .field('id', (dto, context) => dto.id ?? (context.me as number)),
    );
    expect(mapper.map(make(OwnNoteDto, { name: 'n' }), Member, { context: { me: 7 } }).id).toBe(7);
  });

  it.each([
    ['beside a field that was sent', (dto: JoinDto) => dto.name + dto.password],
    ['after a wait', async (dto: JoinDto) => (await Promise.resolve(dto)).password.length],
  ])('is skipped if it reads its absent field %s', async (_, rule) => {
    class Login {
      password: unknown = 'stored';
    }
    const mapper = mapperWith((maps) => maps.from(JoinDto).to(Login).field('password', rule));
    expect((await mapper.mapAsync(make(EditDto, { name: 'Bo' }), Login)).password).toBe('stored');
  });

  it('for a request says nothing of a response that is derived from it', () => {
    class ShownDto extends OmitType(JoinDto, ['password']) {
      @IsInt() id: number;
    }
    const mapper = mapperWith((maps) =>
      maps
        .from(JoinDto)
        .to(Member)
        .ignore('id')
        .field('name', ({ name }) => name.trim()),
    );
    expect(mapper.toPlain(new Member(), ShownDto)).toEqual({ id: 1, name: 'Ada' });
  });

  it('does not reach a field that was omitted and declared anew, or a part that has none of its fields', () => {
    class MaskedDto {
      @IsInt() id: number;
      @IsString() name: string;
    }
    class OwnDto extends OmitType(MaskedDto, ['name']) {
      @IsString() name: string;
    }
    class Team {
      id = 2;
      name = 'Blue';
    }
    const mapper = mapperWith((maps) => {
      for (const source of [Member, Team])
        maps
          .from(source)
          .to(MaskedDto)
          .field('name', () => '***');
    });
    expect(mapper.toPlain(new Member(), OwnDto)).toEqual({ id: 1, name: 'Ada' });
    expect(mapper.toPlain({ id: 3 }, PickType(MaskedDto, ['id']))).toEqual({ id: 3 });
  });

  it('holds for a nested partial whose entity class only that mapping names', () => {
    class FormDto {
      @Type(() => EditDto) member: EditDto;
    }
    class Club {
      member = new Member();
    }
    const mapper = mapperWith((maps) =>
      maps
        .from(JoinDto)
        .to(Member)
        .field('hash', 'password', { convert: () => 'hashed' }),
    );
    const { member } = mapper.mapInto({ member: { password: 'x' } }, new Club(), { from: FormDto });
    expect({ ...member }).toEqual({ ...new Member(), hash: 'hashed' });
  });
});

it("lets a request pick a validated field that an entity's allow-list keeps out of responses", () => {
  @Exclude()
  class Account {
    @Expose() @IsString() name: string;
    @IsString() password: string;
  }
  class SignUpDto extends PickType(Account, ['name', 'password']) {}
  const body = { name: 'n', password: 'p' };
  expect(mapperWith().mapInto(body, new Account(), { from: SignUpDto })).toEqual(body);
  expect(mapperWith().toPlain(body, SignUpDto)).toEqual({ name: 'n' });
});

it("warns where a mapped type sends the source's value in place of its original's getter", () => {
  class MaskedDto {
    @MapField() get name(): string {
      return '***';
    }
  }
  class NameDto extends PickType(MaskedDto, ['name']) {}
  mapperWith((maps) => maps.from(Member).to(NameDto)).toPlain(new Member(), NameDto);
  expect(warnings).toEqual(['NameDto.name skipped_hook']);
});

it('maps an empty object of a schema to an entity', () => {
  class OptionsDto extends dtoOf(z.object({ extra: z.object({}) })) {}
  class Options {
    extra: unknown;
  }
  const mapper = mapperWith((maps) => maps.from(OptionsDto).to(Options));
  expect(mapper.map(make(OptionsDto, { extra: { a: 1 } }), Options).extra).toEqual({});
});

it('sends a part of a plain entity class without the rules that store a request in it', () => {
  class Login {
    @Expose() id: number;
    @Expose() role: string;
  }
  const mapper = mapperWith((maps) =>
    maps
      .from(JoinDto)
      .to(Login)
      .ignore('id')
      .field('role', () => 'user'),
  );
  const row = { id: 1, role: 'admin' };
  for (const source of [row, make(Login, row)])
    expect(mapper.toPlain(source, PickType(Login, ['id', 'role']))).toEqual(row);
});
