import { Controller, Post, ValidationPipe } from '@nestjs/common';
import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow, IsDefined, IsObject, IsString } from 'class-validator';
import {
  createMapper,
  DateOnly,
  dtoOf,
  enumOf,
  Json,
  MapBody,
  MapField,
  MapIgnore,
  MapperModule,
  type MapperOptions,
} from 'nestjs-mapto';
import { z } from 'zod';
import { startApp } from '../support/apps.js';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';

let warnings: string[];
beforeEach(() => {
  warnings = [];
  console.warn = (line: string) =>
    void warnings.push(line.replace(/^\S+ (.*?): .*\[(\w+)]$/, '$1 $2'));
});

async function received(Dto: any, body: object, Entity?: any, profiles: any[] = []) {
  let got: any;
  @Controller()
  class Routes {
    @Post() take(@(Entity ? MapBody(Dto, Entity) : MapBody(Dto)) value: unknown) {
      got = value;
    }
  }
  const { app, http } = await startApp(
    { imports: [MapperModule.forRoot({ profiles })], controllers: [Routes] },
    'express',
    (started) => started.useGlobalPipes(new ValidationPipe({ transform: true })),
  );
  const { status } = await http.post('/').send(body);
  await app.close();
  return got ?? status;
}

describe('a mapped type', () => {
  class Member {
    name = 'Ada';
    password = 'stored hash';
  }
  class JoinDto {
    @IsString() name: string;
    @IsString() password: string;
  }
  class EditDto extends PartialType(JoinDto) {}
  const hashing = () =>
    mapperWith((maps) =>
      maps
        .from(JoinDto)
        .to(Member)
        .field('password', (dto) => `hash of ${dto.password.trim()}`),
    );

  it("runs its original's rule on what was sent, and not on what was left out", () => {
    expect(hashing().mapInto({ password: 'x' }, new Member(), { from: EditDto }).password).toBe(
      'hash of x',
    );
    expect({ ...hashing().mapInto({ name: 'Bo' }, new Member(), { from: EditDto }) }).toEqual({
      name: 'Bo',
      password: 'stored hash',
    });
  });

  it('takes no rule that says how its original, an entity, is written', () => {
    class Account {
      @IsString() id: string;
      @IsString() name: string;
    }
    class NewAccount extends PickType(Account, ['name']) {}
    class AccountDto extends PickType(Account, ['id', 'name']) {}
    const mapper = mapperWith((maps) => maps.from(NewAccount).to(Account).ignore('id'));
    expect(mapper.toPlain({ id: '1', name: 'Ada' }, AccountDto)).toEqual({ id: '1', name: 'Ada' });
  });

  it('has the undecorated fields that it picks, and gains none by omitting', () => {
    class Row {
      @MapField() id: number;
      name: string;
      token: string;
    }
    const row = { id: 1, name: 'Ada', token: 't' };
    expect(mapperWith().toPlain(row, class extends PickType(Row, ['id', 'name']) {})).toEqual({
      id: 1,
      name: 'Ada',
    });
    expect(mapperWith().toPlain(row, class extends OmitType(Row, ['name']) {})).toEqual({ id: 1 });
  });

  it('may declare an omitted field anew', () => {
    class Hidden {
      @MapField() id: number;
      @MapIgnore() note: string;
    }
    class Shown extends OmitType(Hidden, ['note']) {
      @MapField() note: string;
    }
    expect(mapperWith().toPlain({ id: 1, note: 'n' }, Shown)).toEqual({ id: 1, note: 'n' });
  });
});

describe('an intersection', () => {
  class ForStaff {
    @MapField({ groups: ['staff'] }) wage: number;
    @MapField({ convert: () => 'first' }) code: string;
  }
  class ForPayroll {
    @MapField({ groups: ['payroll'] }) wage: number;
    @MapField({ convert: () => 'second' }) code: string;
  }
  class Both extends IntersectionType(ForStaff, ForPayroll) {}
  const row = { wage: 9, code: 'c' };

  it.each([
    [['staff'], undefined],
    [['payroll'], undefined],
    [['staff', 'payroll'], 9],
  ])('needs a group of each class: %j', (groups, wage) => {
    expect(mapperWith().toPlain(row, Both, { groups }).wage).toBe(wage);
  });

  it('takes the later converter, and says so', () => {
    expect(mapperWith().toPlain(row, Both).code).toBe('second');
    expect(warnings).toEqual(['Both.code conflicting_converters']);
  });

  it("keeps what one class's mapping ignores, though the other's gives it a source", () => {
    class Row {
      pin = '1';
      id = 1;
    }
    class First {
      @IsString() pin: string;
      @Allow() id: number;
    }
    class Second {
      @IsString() pin: string;
    }
    const mapper = mapperWith((maps) => {
      maps.from(Row).to(First).ignore('pin');
      maps.from(Row).to(Second).field('pin', 'pin');
    });
    expect(mapper.toPlain(new Row(), class extends IntersectionType(First, Second) {})).toEqual({
      id: 1,
    });
  });

  it("keeps one class's exposed field beside another's @Exclude()", () => {
    @Exclude()
    class Listed {
      @Expose() id: number;
    }
    class Extra {
      @Expose() note: string;
    }
    expect(
      mapperWith().toPlain({ id: 1, note: 'n' }, class extends IntersectionType(Listed, Extra) {}),
    ).toEqual({ id: 1, note: 'n' });
  });
});

describe('conflicting claims', () => {
  it("let a subclass's @Expose() replace its base's groups", () => {
    class Base {
      @Expose({ groups: ['staff'] }) note: string;
    }
    class Open extends Base {
      @Expose() declare note: string;
    }
    expect([Base, Open].map((Dto) => mapperWith().toPlain({ note: 'n' }, Dto))).toEqual([
      {},
      { note: 'n' },
    ]);
  });

  it("keep what a request's @Transform made, on to the entity", async () => {
    class SealDto {
      @ApiProperty({ type: String })
      @IsDefined()
      @Transform(({ value }) => Buffer.from(value))
      stamp: string | Buffer;
    }
    class Seal {
      stamp: unknown;
    }
    expect((await received(SealDto, { stamp: 'wax' }, Seal)).stamp).toEqual(Buffer.from('wax'));
  });

  it("convert to Swagger's type with a warning, and under classTransformer not at all", () => {
    class HiveDto {
      @ApiProperty({ type: String }) bees: number;
    }
    expect(createMapper({ classTransformer: {} }).toPlain({ bees: 4 }, HiveDto)).toEqual({
      bees: 4,
    });
    expect(warnings).toEqual([]);
    expect(createMapper().toPlain({ bees: 4 }, HiveDto)).toEqual({ bees: '4' });
    expect(warnings).toEqual(['HiveDto.bees documented_type']);
  });
});

describe("a field's class", () => {
  class WriterDto {
    @Expose() id: number;
  }
  class Bare {
    id: number;
  }
  const writer = { id: 1, digest: 'x' };

  it('filters what a @Transform or @IsObject lets through', () => {
    class Base {
      @Type(() => WriterDto) editor: unknown;
    }
    class EssayDto extends Base {
      @Transform(({ obj }) => obj.by) writer: WriterDto;
      @Transform(({ obj }) => obj.by) reader: Bare;
      @IsObject() critic: WriterDto;
      @IsObject() declare editor: unknown;
    }
    const sent = mapperWith().toPlain({ by: writer, critic: writer, editor: writer }, EssayDto);
    expect(sent).toEqual({
      writer: { id: 1 },
      reader: { id: 1 },
      critic: { id: 1 },
      editor: { id: 1 },
    });
  });

  it('filters and converts what `parse` makes of text', async () => {
    class UploadDto {
      @Allow()
      @MapField(() => [WriterDto], { parse: (text: string) => JSON.parse(text) })
      writers: WriterDto[];
      @Allow()
      @MapField(() => enumOf({ A: 'a' }), { parse: (text: string) => text.trim() })
      kind?: string;
    }
    expect((await received(UploadDto, { writers: JSON.stringify([writer]) })).writers).toEqual([
      make(WriterDto, { id: 1 }),
    ]);
    expect(await received(UploadDto, { kind: ' b ' })).toBe(400);
  });

  it('is missed in a list of unknown items, which warns', () => {
    class EssayDto {
      @Transform(({ value }) => value ?? []) writers: WriterDto[];
    }
    mapperWith().toPlain({}, EssayDto);
    expect(warnings).toEqual(['EssayDto.writers unknown_items']);
  });

  it("refuses a transform's object under an explicit scalar, and its stranger under an enum", () => {
    class EssayDto {
      @MapField(() => String) @Transform(() => writer) writer: string;
      @MapField(() => enumOf({ A: 'a' })) @Transform(() => 'b') kind: string;
    }
    expect(issuesOf(() => mapperWith().toPlain({}, EssayDto))).toEqual([
      'writer invalid_value',
      'kind invalid_value',
    ]);
  });

  it('stays a target under classTransformer', () => {
    class TollDto {
      @Expose()
      @ApiProperty({ type: 'object', additionalProperties: { type: 'number' } })
      fees: Record<string, number>;
      @Type(() => Object) @ApiProperty({ type: WriterDto }) by: unknown;
    }
    const sent = createMapper({ classTransformer: { replaces: 'serializer' } }).toPlain(
      { fees: { car: 3 }, by: writer },
      TollDto,
    );
    expect(sent).toEqual({ fees: { car: 3 }, by: { id: 1 } });
  });
});

describe('what hides a field', () => {
  it('includes an empty list of groups, but not in @Expose', () => {
    class Dto {
      @MapField({ groups: [] }) wage: number;
      @Expose({ groups: [] }) name: string;
    }
    expect(mapperWith().toPlain({ wage: 1, name: 'Ada' }, Dto, { groups: ['staff'] })).toEqual({
      name: 'Ada',
    });
  });

  it('includes a schema of an object with no keys', () => {
    const Dto = dtoOf(z.object({ strict: z.object({}), loose: z.looseObject({}) }));
    expect(mapperWith().toPlain({ strict: { a: 1 }, loose: { a: 1 } }, Dto)).toEqual({
      strict: {},
      loose: { a: 1 },
    });
  });

  it.each([
    [{ phone: '1' }, undefined],
    [{ phone: '1', owner: null }, undefined],
    [{ phone: '1', owner: {} }, undefined],
    [{ phone: '1', owner: { id: 7 } }, '1'],
  ])('includes a `when` whose row lacks what it needs: %j', (row, phone) => {
    class Dto {
      @MapField({
        when: (source: any, { viewer }) => (source.owner?.id ?? viewer) === viewer,
        needs: ['owner.id'],
      })
      phone: string;
    }
    expect(mapperWith().toPlain(row, Dto, { context: { viewer: 7 } }).phone).toBe(phone);
  });

  it("includes a base mapping's ignore, beside a subclass's mapping from another source", () => {
    class User {
      email = 'e';
      name = 'Ada';
    }
    class Imported {}
    class UserDto {
      @MapField() email: string;
      @MapField() name: string;
    }
    class DetailDto extends UserDto {}
    const mapper = mapperWith((maps) => {
      maps.from(User).to(UserDto).ignore('email');
      maps.from(Imported).to(DetailDto);
    });
    expect(mapper.toPlain(new User(), DetailDto)).toEqual({ name: 'Ada' });
  });
});

it('warns once of any other need that a source lacks', () => {
  class Dto {
    @MapField() total: number;
  }
  const mapper = mapperWith((maps) =>
    maps
      .from<any>()
      .to(Dto)
      .field('total', (row) => row.lines.length, { needs: ['lines.cost'] }),
  );
  mapper.toPlain({ lines: [{ cost: 1 }] }, Dto);
  expect(warnings).toEqual([]);
  mapper.toPlain([{ lines: [{}] }, { lines: [{}] }], [Dto]);
  expect(warnings).toEqual(['Dto.total missing_need']);
});

it("runs a codec's encode once in a response, and keeps the decoded value in an instance", () => {
  const cents = z.codec(z.string(), z.int(), {
    decode: (text) => Number(text) * 100,
    encode: (value) => (value / 100).toFixed(2),
  });
  class PriceDto extends dtoOf(
    z.object({ net: cents, steps: z.array(cents), tip: cents.nullable() }),
  ) {}
  const mapper = mapperWith();
  const row = { net: 250, steps: [100], tip: null };
  const sent = { net: '2.50', steps: ['1.00'], tip: null };
  expect(mapper.toPlain(row, PriceDto)).toEqual(sent);
  expect(mapper.map(row, PriceDto).net).toBe(250);
  expect(mapper.toPlain(mapper.map(row, PriceDto), PriceDto)).toEqual(sent);
});

describe('a setting', () => {
  class RiderDto {
    @MapField(() => String) nick: string | null;
    @MapField(() => [String]) tags: (string | null)[];
    @MapField(() => String) get initial() {
      return this.nick?.[0] ?? null;
    }
  }
  const rider = { nick: null, tags: [null] };

  it.each<MapperOptions>([{ mapNull: false }, { omitNull: true }])(
    'means the same at the root as in a call: %j',
    (setting) => {
      for (const source of [rider, make(RiderDto, rider)]) {
        expect(createMapper(setting).toJson(source, RiderDto)).toBe('{"tags":[null]}');
        expect(createMapper().toJson(source, RiderDto, setting)).toBe('{"tags":[null]}');
      }
    },
  );

  it('omitNull leaves instances and updates alone, and holds once the code is compiled', () => {
    class BoatDto {
      @MapField(() => String) mooring: string | null = 'B4';
    }
    const mapper = createMapper({ omitNull: true });
    expect(mapper.map({ mooring: null }, BoatDto).mooring).toBeNull();
    expect(mapper.mapInto({ mooring: null }, new BoatDto()).mooring).toBeNull();
    const rows = Array.from({ length: 300 }, () => ({ mooring: null }));
    expect(
      new Set(
        rows.flatMap((row) => [
          mapper.toJson(row, BoatDto),
          JSON.stringify(mapper.toPlain(row, BoatDto)),
        ]),
      ),
    ).toEqual(new Set(['{}']));
    expect(mapper.toPlain(rows[0], BoatDto, { omitNull: false })).toEqual({ mooring: null });
  });

  it("of a mapping converts a getter's value", () => {
    class EventDto {
      @MapField() at: Date;
      @MapField(() => DateOnly) get day(): any {
        return this.at;
      }
    }
    const mapper = mapperWith((maps) => maps.from().to(EventDto, { timeZone: 'Asia/Tokyo' }));
    expect(mapper.toPlain({ at: new Date('2030-01-01T20:00:00Z') }, EventDto).day).toBe(
      '2030-01-02',
    );
  });
});

describe('strictness', () => {
  class Row {}
  class HiveDto {
    @ApiProperty({ type: String }) bees: number;
  }
  const start = (options: MapperOptions) => () =>
    mapperWith(
      (maps) => maps.from(Row).to(class Both extends IntersectionType(First, Second) {}),
      options,
    );
  class First extends HiveDto {
    @MapField({ convert: String }) code: string;
  }
  class Second {
    @MapField({ convert: Number }) code: string;
  }

  it("only logs a later version's warning under true, and refuses it under 'all'", () => {
    start({ strict: true })();
    expect(warnings).toEqual(['Both.code conflicting_converters']);
    expect(issuesOf(start({ strict: 'all' }))).toEqual(['Both.code conflicting_converters']);
  });

  it('accepts a warning at the one place that ignoreWarnings names', () => {
    start({ strict: 'all', ignoreWarnings: ['conflicting_converters:Both.code'] })();
    expect(warnings).toEqual([]);
    expect(
      issuesOf(start({ strict: 'all', ignoreWarnings: ['conflicting_converters:Both.other'] })),
    ).toHaveLength(1);
    expect(errorOf(start({ ignoreWarnings: ['nothing:Both.code' as never] })).message).toMatch(
      /ignoreWarnings/,
    );
  });
});

it('uses a converter for a subclass of Date, keeps a cycle under nullIfEmpty, and keeps a discriminator that is asked for', () => {
  class Day extends Date {}
  class Dog {
    @Expose() name: string;
  }
  class PersonDto {
    @MapField() born: string;
    @MapField(() => PersonDto, { nullIfEmpty: true }) partner: any;
    @Type(() => Dog, {
      discriminator: { property: 'kind', subTypes: [{ name: 'dog', value: Dog }] },
      keepDiscriminatorProperty: true,
    })
    pet: Dog;
  }
  const ada: any = { born: new Day(0), pet: { kind: 'dog', name: 'Rex' } };
  ada.partner = { born: 'then', partner: ada };
  const dto = mapperWith((maps) => maps.converter(Day, String, () => 'a day')).map(ada, PersonDto);
  expect([dto.born, { ...dto.pet }]).toEqual(['a day', { kind: 'dog', name: 'Rex' }]);
  expect(dto.partner.partner).toBe(dto);
});

describe('what masks or filters a field of an original', () => {
  class Card {
    id = 1;
    number = '4111';
    holder = { name: 'Ada', pin: 1234 };
  }
  class CardDto {
    @Expose() id: number;
    @Expose() number: string;
  }
  const hooked = (more = (_maps: any): unknown => undefined) =>
    mapperWith((maps) => {
      maps
        .from(Card)
        .to(CardDto)
        .after((dto) => void (dto.number = '****'));
      more(maps);
    });

  it('may be a hook, which runs for a mapped type that has all the fields', () => {
    class SomeDto extends PartialType(CardDto) {}
    expect(hooked().toPlain(new Card(), SomeDto)).toEqual({ id: 1, number: '****' });
    expect(warnings).toEqual([]);
  });

  it('is warned of where a hook does not run, until the part has a mapping of its own', () => {
    class IdDto extends PickType(CardDto, ['id'] as const) {}
    hooked((maps) => maps.from(Card).to(IdDto)).toPlain(new Card(), IdDto);
    expect(warnings).toEqual([]);
    expect(hooked().toPlain(new Card(), IdDto)).toEqual({ id: 1 });
    expect(warnings).toEqual(['IdDto skipped_hook']);
  });

  it("may be a converter that the original's reflected type selects", () => {
    class NumberDto extends PickType(CardDto, ['number'] as const) {}
    const mapper = mapperWith((maps) =>
      maps
        .from(Card)
        .to(CardDto)
        .converter(String, String, () => '****'),
    );
    expect(mapper.toPlain(new Card(), NumberDto)).toEqual({ number: '****' });
  });

  it("may be a class, which another original's Json does not lift", () => {
    class HolderDto {
      @MapField() name: string;
    }
    class Typed {
      @MapField(() => HolderDto) holder: unknown;
    }
    class Free {
      @MapField(() => Json) holder: unknown;
    }
    for (const Both of [IntersectionType(Typed, Free), IntersectionType(Free, Typed)])
      for (const Dto of [class extends Both {}, class extends PartialType(Both) {}])
        expect(mapperWith().toPlain(new Card(), Dto)).toEqual({ holder: { name: 'Ada' } });
  });
});

it.each([{}, { toPlainOnly: true }])("runs a returned subclass's transform with %j", (options) => {
  class CardDto {
    @MapField() number: string;
  }
  class MaskedCardDto extends CardDto {
    @Transform(() => '****', options) declare number: string;
  }
  expect(mapperWith().toPlain(make(MaskedCardDto, { number: '4111' }), CardDto)).toEqual({
    number: '****',
  });
});
