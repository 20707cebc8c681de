import {
  type ArgumentMetadata,
  Body,
  Controller,
  Injectable,
  Param,
  ParseIntPipe,
  type PipeTransform,
  Post,
  Query,
  Req,
  Scope,
  UnprocessableEntityException,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Transform } from 'class-transformer';
import { IsInt, IsOptional, IsString, Max } from 'class-validator';
import { MapBody, MapField, MapFrom, MapParam, MapQuery } from 'nestjs-mapto';
import { PIPES } from '../nest/pipes.js';
import { EXPRESS, FASTIFY, form, refusal, serve, served } from './servers.js';

class Tag {
  label: string;
  rank: number;
  isPinned: boolean;
}
class TagDto {
  @MapFrom('label') @IsString() name: string;
  @IsOptional() @IsInt() @Max(9) rank?: number = 5;
}
class LineKeyDto {
  @IsInt() order: number;
  @IsInt() @Max(9) line: number;
}

const SETUPS = [EXPRESS, FASTIFY].flatMap((server) =>
  Object.entries(PIPES).map(([pipeName, pipe]) => ({ server, pipeName, pipe })),
);

describe.each(SETUPS)('$server.name and $pipeName', ({ server, pipe }) => {
  const app = served(
    {
      list: MapBody([TagDto]),
      entities: MapBody([TagDto], Tag),
      keyed: [MapBody('tag', TagDto, Tag), MapBody('others', [TagDto]), Body('note')],
      filter: [MapQuery('filter', TagDto), MapQuery('ids', [Number]), MapQuery('on', Boolean)],
      'orders/:order/:line': MapParam(LineKeyDto),
      'days/:day/:count': [MapParam('day', Date), MapParam('count', Number), Param('day')],
      all: [MapQuery(TagDto), MapBody(TagDto), Req()],
    },
    { server, pipe },
  );

  it('reads a list, as DTOs or as entities', async () => {
    const sent = [{ name: 'a' }, { name: 'b', rank: 1 }];
    const [dtos, tags] = [await app.send('/list', sent), await app.send('/entities', sent)];
    expect(dtos).toEqual([{ name: 'a', rank: 5 }, sent[1]]);
    expect(tags).toEqual([
      { label: 'a', rank: 5 },
      { label: 'b', rank: 1 },
    ]);
    expect([dtos[1].constructor, tags[1].constructor]).toEqual([TagDto, Tag]);
    expect(await app.send('/list', [])).toEqual([]);
    expect(await app.send('PATCH /entities', [{ name: 'a' }])).toEqual([{ label: 'a' }]);
    expect(await app.send('/list', form('0[name]=a&1[name]=b&1[rank]=1'))).toEqual(dtos);
  });

  it('validates each item of a list', async () => {
    const sent = [{ name: 'a', rank: 10 }, { name: 'b' }, { name: 'c', rank: 11 }];
    expect(await app.send('/list', sent)).toEqual(
      pipe
        ? refusal(/^\[0\]\.rank must not be greater/, /^\[2\]\.rank must not be greater/)
        : sent.map((item) => ({ rank: 5, ...item })),
    );
    expect(await app.send('/entities', [{ name: 'a', isPinned: true }])).toEqual(
      pipe?.forbidNonWhitelisted ? refusal(/isPinned should not exist/) : [{ label: 'a', rank: 5 }],
    );
  });

  it('refuses what is no list of objects', async () => {
    for (const body of [{ name: 'a' }, undefined])
      expect(await app.send('/list', body)).toEqual(refusal(/^body: Expected a list$/));
    expect(await app.send('/list', [{ name: 'a' }, null, 'a', [{ name: 'a' }]])).toEqual(
      refusal(/^\[1\]: Expected an object$/, /^\[2\]: /, /^\[3\]: /),
    );
  });

  it('reads keys of a body, from JSON and from a form', async () => {
    const wanted = [{ label: 'a', rank: 2 }, [{ name: 'b', rank: 5 }], 'hi'];
    const sent = { tag: { name: 'a', rank: 2 }, others: [{ name: 'b' }], note: 'hi' };
    expect(await app.send('/keyed', sent)).toEqual(wanted);
    expect(
      await app.send('/keyed', form('tag[name]=a&tag[rank]=2&others[0][name]=b&note=hi')),
    ).toEqual(wanted);
    expect(await app.send('/keyed', { ...sent, others: [{ name: 'b', rank: 'x' }] })).toEqual(
      refusal(...Array(pipe ? 2 : 1).fill(/^others\[0\]\.rank/)),
    );
  });

  it('reads keys of a query', async () => {
    expect(await app.send('/filter?filter[name]=a&ids[]=1&on=false')).toEqual([
      { name: 'a', rank: 5 },
      [1],
      false,
    ]);
    expect(await app.send('/filter?filter[name]=a')).toEqual([
      { name: 'a', rank: 5 },
      [],
      undefined,
    ]);
    expect(await app.send('/filter?filter[name]=a&filter[rank]=x')).toEqual(
      refusal(/^filter\.rank: /),
    );
    expect(await app.send('/filter?filter[name]=a&on=maybe')).toEqual(refusal(/^on: /));
    expect(await app.send('/filter?filter=a')).toEqual(refusal(/^filter: Expected an object/));
  });

  it("reads a route's parameters", async () => {
    const key = await app.send('/orders/7/2');
    expect([key.constructor, key]).toEqual([LineKeyDto, { order: 7, line: 2 }]);
    expect(await app.send('/orders/x/2')).toEqual(refusal(/^order: Expected/));
    expect(await app.send('/orders/7/10')).toEqual(
      pipe ? refusal(/^line must not be greater/) : { order: 7, line: 10 },
    );
  });

  it('reads one parameter as a scalar', async () => {
    const [day, count] = await app.send('/days/2024-03-01/3');
    expect([day, count]).toEqual([new Date('2024-03-01T00:00Z'), 3]);
    expect(await app.send('/days/2024-02-30/3')).toEqual(refusal(/^day: Expected/));
    expect(await app.send('/days/2024-03-01/0x10')).toEqual(refusal(/^count: Expected/));
  });

  it('leaves the body as it was sent, and the query converted', async () => {
    const [query, body, request] = await app.send('/all?name=a&rank=1', form('name=b&rank=2'));
    expect([query.rank, body.rank]).toEqual([1, 2]);
    expect([request.query.rank, request.body.rank]).toEqual([1, '2']);
  });
});

@Injectable()
class Shout implements PipeTransform {
  transform(value: any) {
    const shout = (item: any) => ({ ...item, name: `${item.name}!` });
    return Array.isArray(value) ? value.map(shout) : shout(value);
  }
}
const fromJson = { transform: (text: string) => JSON.parse(text) };

describe.each([EXPRESS, FASTIFY])("a parameter's own pipes on $name", (server) => {
  const strict = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true });
  const app = served(
    {
      class: MapBody(TagDto, ValidationPipe),
      instance: MapBody(TagDto, Tag, strict),
      list: MapBody([TagDto], Shout, ValidationPipe),
      keyed: MapBody('tag', TagDto, Tag, Shout, Shout),
      json: MapQuery('tag', TagDto, fromJson, ValidationPipe),
      'int/:id': MapParam('id', Number, ParseIntPipe),
      beside: [MapQuery(TagDto), Query('ids[]')],
    },
    { server },
  );

  it('are told from an entity', async () => {
    expect(await app.send('/class', { name: 'a' })).toBeInstanceOf(TagDto);
    expect(await app.send('/class', { name: 1 })).toEqual(refusal(/^name must be a string/));
    expect(await app.send('/instance', { name: 'a' })).toBeInstanceOf(Tag);
    expect(await app.send('/instance', { name: 'a', x: 1 })).toEqual(refusal(/x should not exist/));
    expect(app.logs).toEqual([]);
  });

  it('run once each, in order, before the mapping', async () => {
    expect(await app.send('/keyed', { tag: { name: 'a' } })).toEqual({ label: 'a!!', rank: 5 });
    expect(await app.send('/list', [{ name: 'a' }])).toEqual([{ name: 'a!', rank: 5 }]);
    expect(await app.send('/list', [{ name: 'a', rank: 10 }])).toEqual(refusal(/^\[0\]\.rank /));
  });

  it('may make the data from text', async () => {
    expect(await app.send('/json?tag={"name":"a","isPinned":true}')).toEqual({
      name: 'a',
      rank: 5,
    });
    expect(await app.send('/json?tag={"name":1}')).toEqual(refusal(/^name must be a string/));
    expect([await app.send('/int/4'), await app.send('/int/4.5')]).toEqual([
      4,
      { refused: expect.any(String) },
    ]);
  });

  it("leave an undeclared key to Nest's decorator", async () => {
    expect(await app.send('/beside?name=a&ids[]=1')).toEqual([{ name: 'a', rank: 5 }, '1']);
  });
});

describe("a list's items", () => {
  async function outcomeWith(setting: Parameters<typeof serve>[1], body: unknown, path = '/list') {
    const app = await serve({ list: MapBody([TagDto]) }, setting);
    return app.send(path, body).finally(app.close);
  }
  const tooHigh = [{ name: 'a' }, { name: 'b', rank: 10 }];

  it.each([Scope.DEFAULT, Scope.REQUEST])(
    'are validated by an APP_PIPE of scope %i',
    async (scope) => {
      const providers = [{ provide: APP_PIPE, scope, useFactory: () => new ValidationPipe() }];
      expect(await outcomeWith({ providers }, tooHigh)).toEqual(refusal(/^\[1\]\.rank /));
    },
  );

  it('are validated by @UsePipes on the controller or the method', async () => {
    @Controller('class')
    @UsePipes(ValidationPipe)
    class OnClass {
      @Post() add(@MapBody([TagDto]) _tags: TagDto[]) {}
    }
    @Controller('method')
    class OnMethod {
      @Post() @UsePipes(ValidationPipe) add(@MapBody([TagDto]) _tags: TagDto[]) {}
    }
    for (const path of ['/class', '/method']) {
      const outcome = await outcomeWith({ controllers: [OnClass, OnMethod] }, tooHigh, path);
      expect(outcome).toEqual(refusal(/^\[1\]\.rank /));
    }
  });

  it("get the pipe's own status, format or error", async () => {
    expect(await outcomeWith({ pipe: { errorHttpStatusCode: 422 } }, tooHigh)).toMatchObject({
      status: 422,
      message: [expect.stringMatching(/^\[1\]\.rank /)],
    });
    expect(await outcomeWith({ pipe: { errorFormat: 'grouped' } }, tooHigh)).toEqual({
      refused: { '[1].rank': [expect.any(String)] },
    });
    const exceptionFactory = () => new UnprocessableEntityException({ own: true });
    expect(await outcomeWith({ pipe: { exceptionFactory } }, tooHigh)).toEqual({
      status: 422,
      own: true,
    });
  });

  it('are changed once by a global pipe, and once by a @Transform', async () => {
    class NoteDto {
      @Transform(({ value }) => `${value}?`) @IsString() name: string;
    }
    const seen: unknown[] = [];
    const spy = {
      transform: (value: unknown, { metatype }: ArgumentMetadata) => (seen.push(metatype), value),
    };
    const providers = [
      { provide: APP_PIPE, useClass: Shout },
      { provide: APP_PIPE, useValue: spy },
    ];
    const app = await serve({ list: MapBody([NoteDto]) }, { providers, pipe: { transform: true } });
    expect(await app.send('/list', [{ name: 'a' }]).finally(app.close)).toEqual([{ name: 'a!?' }]);
    expect(seen).toEqual([Array, NoteDto]);
  });
});

describe.each([EXPRESS, FASTIFY])('an override on $name', (server) => {
  class Base {
    @Post() add(@MapBody(TagDto, Tag) tag: Tag, @MapQuery('top', Number) top?: number): unknown {
      return [tag, top];
    }
  }
  @Controller('kept')
  class Kept extends Base {}
  @Controller('overridden')
  class Overridden extends Base {
    @Post() override add(tag: Tag, top?: number) {
      return super.add(tag, top);
    }
  }
  @Controller('replaced')
  class Replaced extends Base {
    @Post() override add(@MapBody(LineKeyDto) key: any, top?: number) {
      return [key, top];
    }
  }
  const app = served({}, { server, pipe: {}, controllers: [Kept, Overridden, Replaced] });

  it.each(['/kept', '/overridden'])('inherits the parameters at %s', async (path) => {
    expect(await app.send(`${path}?top=3`, { name: 'a' })).toEqual([{ label: 'a', rank: 5 }, 3]);
    expect(await app.send(path, { name: 'a', rank: 10 })).toEqual(refusal(/^rank must not/));
  });

  it('may replace one of them', async () => {
    const key = { order: 1, line: 2 };
    expect(await app.send('/replaced?top=3', key)).toEqual([key, 3]);
  });
});

describe('start-up', () => {
  const anyArguments = MapBody as (...given: unknown[]) => ParameterDecorator;

  it.each<[string, unknown[]]>([
    ['no DTO', []],
    ['a key alone', ['tag']],
    ['an undefined entity', [TagDto, undefined]],
    ['an undefined item', [[undefined]]],
    ['two classes in a list', [[TagDto, Tag]]],
    ['a scalar with no key', [Number]],
    ['a scalar with an entity', ['id', Number, Tag]],
    ['options in place of a pipe', [TagDto, Tag, { whitelist: true }]],
  ])('refuses %s', async (_, given) => {
    await expect(serve({ a: anyArguments(...given) })).rejects.toThrow(
      /Routes\.post: .*\(key\?, Dto or \[Dto\], Entity\?, \.\.\.pipes\)/,
    );
  });

  it('takes a class with a transform method for the entity, and says so unless the type does', async () => {
    class Shape {
      name: string;
      transform() {}
    }
    class ShapeDto {
      @MapField() name: string;
    }
    @Controller('typed')
    class Typed {
      @Post() add(@MapBody(ShapeDto, Shape) shape: Shape) {
        return shape;
      }
    }
    const app = await serve({ untyped: MapBody(ShapeDto, Shape) }, { controllers: [Typed] });
    const shapes = [await app.send('/typed', { name: 'a' }), await app.send('/untyped', {})];
    await app.close();
    expect(shapes.map((shape) => shape.constructor)).toEqual([Shape, Shape]);
    expect(app.logs).toEqual(
      Array(3).fill(expect.stringMatching(/^warn Routes\..*Shape has a transform method/)),
    );
  });
});
