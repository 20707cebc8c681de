import * as transformer from 'class-transformer';
import { Exclude, Expose, Transform, TransformationType, Type } from 'class-transformer';
import { ApiProperty } from '@nestjs/swagger';
import { createMapper, MapField, MapFrom } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, profile, send, withWarnings } from './support.js';

// What class-transformer's decorators mean with no option, and where the option stops.

class NameDto {
  @MapField() name: string;
}
class Entity {
  name = 'ops';
  hash = 'SECRET';
}

it('class-transformer has no decorator that these tests do not know', () => {
  expect(
    Object.keys(transformer)
      .filter((name) => /^[A-Z]/.test(name))
      .sort(),
  ).toEqual([
    'ClassTransformer',
    'Exclude',
    'Expose',
    'Transform',
    'TransformInstanceToInstance',
    'TransformInstanceToPlain',
    'TransformPlainToInstance',
    'TransformationType',
    'Type',
  ]);
});

describe('@Exclude', () => {
  /** As ES2021 compiles it: an instance does not show the field. */
  class Dto {
    @Exclude() declare hash: string;
    @MapField() name: string;
    @Expose() get hint() {
      return this.hash?.slice(0, 1);
    }
  }

  it('declares its field, so that a getter can read it', () => {
    expect(send(new Entity(), Dto)).toEqual({ name: 'ops', hint: 'S' });
  });

  it.each<[string, (rules: any) => unknown]>([
    ['a path', (rules) => rules.field('hash', 'name')],
    ['a function', (rules) => rules.field('hash', () => 'x')],
    ['a default', (rules) => rules.field('hash', { default: 'x' })],
    ['a hook', (rules) => rules.after((dto: Dto) => void (dto.hash = 'x'))],
    ['create', (rules) => rules.create(() => make(Dto, { hash: 'x' }))],
    ['construct', (rules) => rules.construct(() => make(Dto, { hash: 'x' }))],
  ])('hides it when %s fills it', (_, rule) => {
    const root = profile((maps) => rule(maps.from(Entity).to(Dto)));
    for (const mode of [{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])
      expect(send(new Entity(), Dto, mode, root)).not.toHaveProperty('hash');
  });

  it.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
    'of a returned subclass holds with %j',
    (mode) => {
      class Base {
        @MapField() name: string;
        @MapField() hash: string;
      }
      class Strict extends Base {
        @Exclude() declare hash: string;
      }
      expect(send([make(Strict, new Entity()), make(Base, new Entity())], [Base], mode)).toEqual([
        { name: 'ops' },
        { ...new Entity() },
      ]);
    },
  );

  it('holds in its direction only', () => {
    class OneWay {
      @Exclude({ toPlainOnly: true }) hash: string;
      @Exclude({ toClassOnly: true }) name: string;
    }
    expect(send(new Entity(), OneWay)).toEqual({ name: 'ops' });
    expect(createMapper().map(new Entity(), OneWay).hash).toBe('SECRET');
  });
});

describe('@Expose', () => {
  it('confines its name and groups to its direction', () => {
    class Dto {
      @Expose({ name: 'from', toClassOnly: true }) a: number;
      @Expose({ name: 'to', toPlainOnly: true }) b: number;
      @Expose({ groups: ['staff'], toClassOnly: true }) c: number;
      @Expose({ groups: ['staff'], toPlainOnly: true }) d: number;
    }
    const row = { from: 1, b: 2, to: 9, c: 3, d: 4 };
    expect(send(row, Dto)).toEqual({ a: 1, to: 2, c: 3 });
    expect(createMapper().map(row, Dto)).toEqual({ a: 1, b: 2, d: 4 });
  });

  it.each([
    [undefined, { old: 1, recent: 2, label: 'new' }],
    [1, { old: 1, label: 'x' }],
    [2, { recent: 2, label: 'new' }],
  ])('follows the version %s, as @Transform does', (version, wanted) => {
    class Dto {
      @Expose({ until: 2 }) old: number;
      @Expose({ since: 2 }) recent: number;
      @Transform(() => 'new', { since: 2 }) label: string;
    }
    const row = { old: 1, recent: 2, label: 'x' };
    expect(send([row, make(Dto, row)], [Dto], { version })).toEqual([wanted, wanted]);
  });

  it('calls a method, under its groups and name', () => {
    class Dto extends NameDto {
      @Expose({ name: 'loud', toPlainOnly: true, groups: ['staff'] }) shout() {
        return this.name.toUpperCase();
      }
    }
    expect(send(new Entity(), Dto)).toEqual({ name: 'ops' });
    expect(send(new Entity(), Dto, { groups: ['staff'] })).toEqual({ name: 'ops', loud: 'OPS' });
  });
});

describe('@Transform', () => {
  it('runs once, with the source if it is two-way and with the DTO if toPlainOnly', () => {
    const calls: unknown[] = [];
    const record =
      (mark: string) =>
      ({ value, key, obj, type, options }: any) => {
        calls.push([value, key, obj.constructor, type, options.groups]);
        return value + mark;
      };
    class Dto {
      @Transform(record('a')) @Transform(record('b'), { toPlainOnly: true }) name: number;
    }
    expect(send(new Entity(), Dto, { groups: ['g'] })).toEqual({ name: 'opsab' });
    expect(calls).toEqual([
      ['ops', 'name', Entity, TransformationType.CLASS_TO_PLAIN, ['g']],
      ['opsa', 'name', Dto, TransformationType.CLASS_TO_PLAIN, ['g']],
    ]);
  });

  it('runs once for a DTO that was mapped before, and not when it is mapped', () => {
    class Dto {
      @Transform(({ value }) => `${value}!`) name: string;
    }
    const mapper = createMapper();
    const dto = mapper.map(new Entity(), Dto);
    expect([mapper.toPlain(dto, Dto), mapper.toPlain(dto, Dto), dto.name]).toEqual([
      { name: 'ops!' },
      { name: 'ops!' },
      'ops',
    ]);
  });

  it('gives a scalar as it is, whatever the type of the field', () => {
    class Dto {
      @Transform(({ value }) => value.getTime()) at: Date;
      @Transform(({ value }) => value.name) @Type(() => NameDto) owner: NameDto;
      @Transform(({ value }) => value.map(({ name }: Entity) => name), { toPlainOnly: true })
      @Type(() => NameDto)
      readers: NameDto[];
    }
    expect(send({ at: new Date(5), owner: new Entity(), readers: [new Entity()] }, Dto)).toEqual({
      at: 5,
      owner: 'ops',
      readers: ['ops'],
    });
  });

  it.each([{}, AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])('cannot leak an entity with %j', (mode) => {
    const giving = (result: unknown, type?: Function) => {
      class Dto {
        @Expose() @Transform(() => result) owner: unknown;
      }
      if (type) Type(() => type)(Dto.prototype, 'owner');
      return send({}, Dto, mode);
    };
    expect(giving({ a: [1] })).toEqual({ owner: { a: [1] } });
    expect(issuesOf(() => giving(new Entity()))).toEqual(['owner no_target']);
    expect(issuesOf(() => giving({ inside: [new Entity()] }))).toEqual([
      'owner.inside[0] no_target',
    ]);
    expect(giving(new Entity(), NameDto)).toEqual({ owner: { name: 'ops' } });
    expect(giving([new Entity()], NameDto)).toEqual({ owner: [{ name: 'ops' }] });
  });

  it('that throws is an issue at its field', () => {
    class Dto {
      @Transform(({ value }) => value.length) missing: number;
    }
    const { issues } = errorOf(() => send([{}], [Dto]));
    expect(issues).toMatchObject([{ path: '[0].missing', code: 'rule_failed' }]);
  });
});

describe('@Type', () => {
  class CatDto {
    @Expose() lives: number;
  }
  class DogDto {
    @Expose() breed: string;
  }
  const pet = { lives: 9, breed: 'pug', hash: 'SECRET' };

  it('is asked for each value if it reads its argument', () => {
    class Dto {
      @MapField() isCat: boolean;
      @Type((help) => (help?.object.isCat ? CatDto : DogDto)) pets: object[];
    }
    expect(
      send(
        [true, false].map((isCat) => ({ isCat, pets: [pet] })),
        [Dto],
      ),
    ).toEqual([
      { isCat: true, pets: [{ lives: 9 }] },
      { isCat: false, pets: [{ breed: 'pug' }] },
    ]);
  });

  const holding = (cat: new () => object) => {
    const subTypes = [
      { name: 'cat', value: cat },
      { name: 'dog', value: DogDto },
    ];
    class Dto {
      @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) pets: object[];
    }
    return Dto;
  };

  it("writes a discriminator's tag, for rows and for instances", () => {
    const pets = [{ ...pet, kind: 'cat' }, make(DogDto, pet)];
    expect(send({ pets }, holding(CatDto)).pets).toEqual([
      { kind: 'cat', lives: 9 },
      { kind: 'dog', breed: 'pug' },
    ]);
  });

  it.each([Exclude(), Expose({ groups: ['staff'] })])(
    'writes no tag that its class hides',
    (hide) => {
      class Hiding extends CatDto {}
      hide(Hiding.prototype, 'kind');
      expect(send({ pets: [{ ...pet, kind: 'cat' }] }, holding(Hiding)).pets).toEqual([
        { lives: 9 },
      ]);
    },
  );
});

describe('the option classTransformer', () => {
  class Dto {
    @Expose() userName: string;
    @Expose() count: number;
    @Expose() @MapFrom('login') alias: string;
    @MapField() total: number;
  }
  const row = { user_name: 'ops', count: '1', login: 'root', total: '2' };

  it.each([AS_SERIALIZER, AS_PLAIN_TO_INSTANCE])(
    '%j matches exactly and converts nothing, but in our own fields',
    (mode) => {
      expect(send(row, Dto)).toEqual({ userName: 'ops', count: 1, alias: 'root', total: 2 });
      expect(send(row, Dto, mode)).toEqual({ count: '1', alias: 'root', total: 2 });
      const ruled = profile((maps) => maps.from().to(Dto).field('userName', 'user_name'));
      expect(send(row, Dto, mode, ruled).userName).toBe('ops');
    },
  );

  it("of a call goes over the root's, key by key", () => {
    const call = { classTransformer: { enableImplicitConversion: true } };
    expect(send(row, Dto, call, AS_PLAIN_TO_INSTANCE)).toEqual({
      count: 1,
      alias: 'root',
      total: 2,
    });
  });

  it('refuses a misspelt value or key', () => {
    for (const classTransformer of [
      { replaces: 'serialiser' },
      { replace: 'serializer' },
      true,
    ] as never[]) {
      expect(() => createMapper({ classTransformer })).toThrow(/replaces|classTransformer/);
      expect(() => send(row, Dto, { classTransformer })).toThrow(/replaces|classTransformer/);
    }
  });

  it("needs no groups to store a field under 'serializer'", () => {
    class Member {
      @Expose({ groups: ['self'] }) email: string;
      @Exclude({ toPlainOnly: true }) hash: string;
    }
    const mapper = createMapper(AS_SERIALIZER);
    const given = { email: 'a@example.com', hash: 'SECRET' };
    expect(mapper.map(given, Member)).toEqual(given);
    expect(mapper.mapInto(given, new Member())).toEqual(given);
    expect(mapper.toPlain(mapper.map(given, Member), Member)).toEqual({});
  });

  describe.each([undefined, 'serializer', 'plainToInstance'])(
    'with an allow-list, replacing %s',
    (replaces) => {
      class Documented {
        @ApiProperty() name: string;
      }
      const lists = [{ excludeExtraneousValues: true }, { strategy: 'excludeAll' }];

      it.each(lists)("%j leaves a class with none of that library's decorators whole", (list) => {
        const options = { classTransformer: { replaces, ...list } };
        for (const type of [Documented, NameDto]) {
          expect(send(new Entity(), type, options)).toEqual({ name: 'ops' });
          expect(send(make(type, new Entity()), type, options)).toEqual({ name: 'ops' });
        }
      });

      it.each(lists)(
        '%j names a nested class that it leaves empty, until a field is marked',
        (list) => {
          const nesting = (type: Function) => {
            class Outer {
              @Expose() @Type(() => type) owner: object;
            }
            const options = { classTransformer: { replaces, ...list } } as object;
            return withWarnings(() =>
              createMapper().toPlain({ owner: new Entity() }, Outer, options),
            );
          };
          class Exposed extends Documented {
            @Expose() declare name: string;
          }
          expect(nesting(Documented)).toEqual([{ owner: {} }, ['Documented unexposed_field']]);
          for (const type of [Exposed, NameDto])
            expect(nesting(type)).toEqual([{ owner: { name: 'ops' } }, []]);
        },
      );
    },
  );
});
