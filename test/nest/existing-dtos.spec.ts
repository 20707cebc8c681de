import { resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { Field, InterfaceType, ObjectType } from '@nestjs/graphql';
import * as mappedTypes from '@nestjs/mapped-types';
import * as swagger from '@nestjs/swagger';
import { before as swaggerPlugin } from '@nestjs/swagger/plugin';
import { Exclude, Expose, Type } from 'class-transformer';
import { IsBoolean, IsDate, IsEmail, IsInt, IsString, ValidateNested } from 'class-validator';
import { GraphQLScalarType } from 'graphql';
import { MapField, MapFrom, MapIgnore } from 'nestjs-mapto';
import { Column } from 'typeorm';
import ts from 'typescript';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

const { ApiProperty, ApiPropertyOptional } = swagger;
const mapper = mapperWith();

// A `declare` field does not exist on a new instance, so only its decorators can make it known.

describe('@ApiProperty', () => {
  class TagDto {
    @ApiProperty() declare label: string;
  }
  class PostDto {
    @ApiProperty() declare id: number;
    @ApiPropertyOptional({ type: Number, nullable: true }) declare score: number | null;
    @ApiProperty({ type: 'integer', isArray: true }) declare votes: number[];
    @ApiProperty({ type: String, format: 'date-time' }) declare at: Date;
    @ApiProperty() declare main: TagDto;
    @ApiProperty({ type: [TagDto] }) declare tags: TagDto[];
    @ApiProperty({ type: () => PostDto }) declare parent: unknown;
  }

  it('gives fields and types', () => {
    const tag = { label: 1, secret: 'SECRET' };
    const post = mapper.map(
      {
        id: '1',
        score: '2',
        votes: ['3'],
        at: '2024-03-01',
        main: tag,
        tags: [tag],
        parent: { id: '0', secret: 1 },
        secret: 1,
      },
      PostDto,
    );
    expect(post).toEqual({
      id: 1,
      score: 2,
      votes: [3],
      at: new Date('2024-03-01'),
      main: { label: '1' },
      tags: [{ label: '1' }],
      parent: { id: 0 },
    });
    expect(post.tags[0]).toBeInstanceOf(TagDto);
  });

  it('does not make a reflected entity a target', () => {
    class Account {
      @ApiProperty() id: number;
      passwordHash: string;
    }
    class OwnerDto {
      @ApiProperty() account: Account;
    }
    expect(issuesOf(() => mapper.toPlain({ account: new Account() }, OwnerDto))).toEqual([
      'account no_target',
    ]);
  });
});

describe('the Swagger CLI plugin', () => {
  function compileFixture(): Record<string, new () => object> {
    const file = resolve('test/nest/plugin-fixture/shop.dto.ts');
    // ES2021 emits no class fields, as in most applications that were started before Nest 11.
    const options = {
      target: ts.ScriptTarget.ES2021,
      module: ts.ModuleKind.CommonJS,
      lib: ['lib.es5.d.ts'],
      types: [],
      strictNullChecks: true,
    };
    const program = ts.createProgram([file], options);
    let code = '';
    program.emit(undefined, (_, text) => (code = text), undefined, false, {
      before: [swaggerPlugin({}, program)],
    });
    const exports = {};
    runInThisContext(`(exports, require, String, Number, Boolean, Date) => { ${code} }`)(
      exports,
      (name: string) => (name === '@nestjs/swagger' ? swagger : exports),
      String,
      Number,
      Boolean,
      Date,
    );
    return exports;
  }

  it('gives fields and types to classes with no decorators', () => {
    const { OrderDto, LineDto } = compileFixture();
    const line = { sku: 7, quantity: '2', cost: 'SECRET' };
    const source = {
      id: '1',
      placed_at: '2024-03-01',
      isPaid: 'no',
      note: null,
      tags: [5],
      first: line,
      lines: [line],
      margin: 'SECRET',
    };
    const mapped = { sku: '7', quantity: 2 };
    expect(mapper.toPlain(source, OrderDto)).toEqual({
      id: 1,
      placedAt: '2024-03-01T00:00:00.000Z',
      isPaid: false,
      note: null,
      tags: ['5'],
      first: mapped,
      lines: [mapped],
    });
    expect(mapper.map(source, OrderDto)).toMatchObject({ first: expect.any(LineDto) });
    expect(
      mapper.toPlain(source, swagger.PickType(OrderDto as new () => { lines: unknown }, ['lines'])),
    ).toEqual({ lines: [mapped] });
  });
});

describe("GraphQL's @Field", () => {
  @ObjectType()
  class Cell {
    @Field() declare value: number;
  }

  it('gives fields, nested lists and free-form data before any schema is built', () => {
    const scalar = new GraphQLScalarType({ name: 'JSON' });
    @ObjectType()
    class Sheet {
      @Field(() => [[Cell]]) declare rows: Cell[][];
      @Field(() => scalar) declare style: unknown;
    }
    const style = { font: { size: 9 } };
    expect(mapper.toPlain({ rows: [[{ value: '1', formula: 'SECRET' }]], style }, Sheet)).toEqual({
      rows: [[{ value: 1 }]],
      style,
    });
  });

  it('makes neither an interface nor an entity a target', () => {
    @InterfaceType()
    abstract class Shape {
      @Field() area: number;
    }
    @ObjectType()
    class Account {
      @Field() @Column() id: number;
      @Column() passwordHash: string;
    }
    @ObjectType()
    class Drawing {
      @Field(() => Shape) shape: Shape;
      @Field(() => Account) owner: Account;
    }
    expect(
      issuesOf(() => mapper.toPlain({ shape: { area: 1 }, owner: new Account() }, Drawing)),
    ).toEqual(['shape no_target', 'owner no_target']);
  });
});

describe('class-validator', () => {
  it('gives fields, and types where reflection has none', () => {
    class SignUpDto {
      @IsEmail() declare email: string;
      @IsInt() declare age: number | null;
      @IsBoolean() declare agrees: boolean | null;
      @IsDate() declare born: Date | null;
      @IsString({ each: true }) declare tags: string[];
    }
    expect(
      mapper.map(
        {
          email: 'a@example.com',
          age: '7',
          agrees: 'no',
          born: '2024-03-01',
          tags: [1],
          isAdmin: true,
        },
        SignUpDto,
      ),
    ).toEqual({
      email: 'a@example.com',
      age: 7,
      agrees: false,
      born: new Date('2024-03-01'),
      tags: ['1'],
    });
  });

  it('does not guess the class of a nested object', () => {
    class BasketDto {
      @ValidateNested() items: object[];
    }
    expect(issuesOf(() => mapper.toPlain({ items: [{ cost: 1 }] }, BasketDto))).toEqual([
      'items[0] no_target',
    ]);
  });
});

describe('class-transformer', () => {
  class PetDto {
    @Expose() declare name: string;
  }

  it("takes @Expose's name as an alias, and keeps its groups", () => {
    class OwnerDto {
      @Expose({ name: 'uid' }) declare id: number;
      @Expose({ groups: ['staff'] }) declare email: string;
    }
    const source = { uid: 1, id: 2, email: 'a@example.com' };
    expect(mapper.toPlain(source, OwnerDto)).toEqual({ id: 1 });
    expect(mapper.toPlain(source, OwnerDto, { groups: ['staff'] })).toEqual({
      id: 1,
      email: 'a@example.com',
    });
  });

  it('takes @Type for objects, lists, sets, maps and scalars', () => {
    class HomeDto {
      @Type(() => PetDto) declare one: PetDto | null;
      @Type(() => PetDto) declare list: PetDto[];
      @Type(() => PetDto) declare maybeList: PetDto[] | null;
      @Type(() => PetDto) declare set: Set<PetDto>;
      @Type(() => PetDto) declare byRoom: Map<string, PetDto>;
      @Type(() => Number) declare size: number | null;
    }
    const [pet, name] = [{ name: 'Rex', chip: 'SECRET' }, { name: 'Rex' }];
    expect(
      mapper.toPlain(
        { one: pet, list: [pet], maybeList: [pet], set: [pet], byRoom: { hall: pet }, size: '3' },
        HomeDto,
      ),
    ).toEqual({
      one: name,
      list: [name],
      maybeList: [name],
      set: [name],
      byRoom: { hall: name },
      size: 3,
    });
  });

  it('hides an excluded field from output, and still writes it', () => {
    class Account {
      id: number;
      @Exclude() password: string;
    }
    class Heir extends Account {}
    const source = { id: 1, password: 'SECRET' };
    expect([mapper.toPlain(source, Account), mapper.toPlain(source, Heir)]).toEqual([
      { id: 1 },
      { id: 1 },
    ]);
    expect(mapper.mapInto(source, new Account()).password).toBe('SECRET');
  });

  @Exclude()
  class ClosedDto {
    @Expose() id: number;
    @MapField() name: string;
    @ApiProperty() @IsString() password: string;
  }
  const closed = { id: 1, name: 'ada', password: 'SECRET' };

  it('sends only the exposed fields of an excluded class', () => {
    expect(mapper.toPlain(closed, ClosedDto)).toEqual({ id: 1, name: 'ada' });
    expect(mapper.map(closed, ClosedDto)).toEqual(closed);
  });

  it.each([mappedTypes, swagger as unknown as typeof mappedTypes])(
    'keeps a class excluded through PartialType and OmitType',
    ({ PartialType, OmitType }) => {
      expect(mapper.toPlain(closed, PartialType(ClosedDto))).toEqual({ id: 1, name: 'ada' });
      expect(mapper.toPlain(closed, OmitType(ClosedDto, ['name']))).toEqual({ id: 1 });
    },
  );
});

describe.each([
  ['@nestjs/mapped-types', mappedTypes],
  ['@nestjs/swagger', swagger as unknown as typeof mappedTypes],
])('the mapped types of %s', (_, { IntersectionType, OmitType, PartialType, PickType }) => {
  class Order {
    id: string;
    ref: string;
    cents: number;
    margin: number;
    lines: object[];
    token: string;
    audit: string;
    carrier_name: string;
  }
  class LineDto {
    @MapField() sku: string;
  }
  class BaseDto {
    @MapField() id: number;
  }
  class OrderDto extends BaseDto {
    @MapFrom('ref') reference: string;
    @MapField(() => [LineDto]) lines: LineDto[];
    @MapField({ groups: ['staff'] }) margin?: number;
    @MapField() total: string;
    @MapIgnore() @ApiProperty() token: string;
    @MapField() audit: string;
  }
  class ShippingDto {
    @MapFrom('carrier_name') carrier: string;
  }
  const orders = mapperWith((maps) =>
    maps
      .from(Order)
      .to(OrderDto)
      .field('total', ({ cents }) => `$${cents}`)
      .ignore('audit'),
  );
  const order = make(Order, {
    id: '1',
    ref: 'A',
    cents: 5,
    margin: 2,
    lines: [{ sku: 'a', cost: 'SECRET' }],
    token: 'SECRET',
    audit: 'SECRET',
    carrier_name: 'Post',
  });
  const [lines, total, margin] = [[{ sku: 'a' }], '$5', 2];

  class Picked extends PickType(OrderDto, ['reference', 'lines', 'margin', 'total', 'audit']) {}
  class Omitted extends OmitType(OrderDto, ['reference']) {}
  class Partial extends PartialType(OrderDto) {}
  class Both extends IntersectionType(OrderDto, ShippingDto) {}
  class Stacked extends PartialType(
    IntersectionType(PickType(Omitted, ['id', 'margin', 'total']), ShippingDto),
  ) {
    @MapFrom('cents') amount: number;
  }

  it.each<[string, new () => object, object]>([
    ['PickType', Picked, { reference: 'A', lines, total }],
    ['OmitType', Omitted, { id: 1, lines, total }],
    ['PartialType', Partial, { id: 1, reference: 'A', lines, total }],
    ['IntersectionType', Both, { id: 1, reference: 'A', lines, total, carrier: 'Post' }],
    ['one on another', Stacked, { id: 1, total, carrier: 'Post', amount: 5 }],
  ])('keep aliases, targets, groups and rules: %s', (_name, type, wanted) => {
    expect(orders.toPlain(order, type)).toEqual(wanted);
    expect(orders.toPlain({ ...order }, type)).toEqual(wanted);
    expect(orders.toPlain(order, type, { groups: ['staff'] })).toEqual({ ...wanted, margin });
  });

  it('keep aliases on the way back', () => {
    expect(
      orders.mapInto({ reference: 'B', margin: 9 }, make(Order, { margin }), { from: Partial }),
    ).toEqual({ ref: 'B', margin });
  });

  it("keep other libraries' declarations", () => {
    class LegacyDto {
      @Expose({ name: 'ref' }) reference: string;
      @Expose({ groups: ['staff'] }) margin: number;
      @Type(() => LineDto) lines: LineDto[];
      @IsString() @Exclude() token: string;
      @IsInt() id: number;
    }
    expect(orders.toPlain(order, PartialType(LegacyDto))).toEqual({ id: 1, reference: 'A', lines });
    expect(orders.toPlain(order, PickType(LegacyDto, ['id', 'token']))).toEqual({ id: 1 });
  });
});
