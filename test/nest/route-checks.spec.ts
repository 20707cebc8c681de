import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Injectable,
  Post,
  UseInterceptors,
} from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import {
  classToPlain,
  Expose,
  instanceToPlain,
  instanceToPlain as e,
  Transform,
} from 'class-transformer';
import { MapBody, MapField, MapperModule, MapTo } from 'nestjs-mapto';
import { map } from 'rxjs';
import { startApp } from '../support/apps.js';
import { ask, warningsIn } from './one-route.js';

async function warningsOf(controllers: any[]): Promise<string[]> {
  const { app, logs } = await startApp({ imports: [MapperModule.forRoot()], controllers });
  await app.close();
  return logs;
}

describe('routes that share DTOs', () => {
  const named = (name: string): any => Object.defineProperty(class {}, 'name', { value: name });

  function routeTo(dto: any, options: object) {
    @Controller(dto.name)
    class Routes {
      @Get() @MapTo(dto, options) find() {}
    }
    return Object.defineProperty(Routes, 'name', { value: `${dto.name}Routes` });
  }

  it('each get the findings of just the DTOs that they lead to', async () => {
    let seed = 7;
    const below = (limit: number) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
    const counts = { reached: 0, apart: 0 };
    for (let round = 0; round < 8; round++) {
      const dtos = Array.from({ length: 14 }, (_, index) => named(`Dto${index}`));
      const links = dtos.map(() => Array.from({ length: below(3) }, () => below(dtos.length)));
      const marked = dtos.map((_, index) => index).filter(() => below(3) === 0);
      for (const [index, { prototype }] of dtos.entries()) {
        MapField(() => Number)(prototype, 'id');
        for (const [at, to] of links[index].entries())
          MapField(() => dtos[to])(prototype, `to${at}`);
        if (marked.includes(index)) Transform(() => 1, { toPlainOnly: true })(prototype, 'id');
      }
      const expected = dtos.flatMap((_, from) => {
        const reached = new Set([from]);
        for (const index of reached) for (const to of links[index]) reached.add(to);
        for (const index of marked) counts[reached.has(index) ? 'reached' : 'apart']++;
        return marked
          .filter((index) => reached.has(index))
          .map((to) => `Dto${to}.id: Dto${from}Routes`);
      });
      const logs = await warningsOf(dtos.map((dto) => routeTo(dto, { output: 'instance' })));
      expect(logs.map((line) => /^warn (.*?)\.find/.exec(line)?.[1] ?? line).sort()).toEqual(
        expected.sort(),
      );
    }
    expect(Math.min(counts.reached, counts.apart)).toBeGreaterThan(50);
  });

  it('are checked to the end of a chain that is deeper than the stack', async () => {
    const dtos = Array.from({ length: 4_000 }, (_, index) => named(`Dto${index}`));
    for (const [index, { prototype }] of dtos.entries())
      MapField(() => dtos[index + 1] ?? Number)(prototype, 'next');
    dtos.at(-1).prototype.toJSON = () => ({});
    await expect(warningsOf([routeTo(dtos[0], {})])).rejects.toThrow(/Dto3999.*toJSON/);
  });
});

describe("a DTO's toJSON is judged by what it does", () => {
  function dtoWith(toJSON: (this: any) => unknown) {
    class Dto {
      @MapField() id: number;
    }
    return Object.defineProperty(Dto.prototype, 'toJSON', { value: toJSON }).constructor as any;
  }
  const send = (toJSON: (this: any) => unknown) => ask([MapTo(dtoWith(toJSON))], () => ({ id: 1 }));

  // prettier-ignore
  it.each<(this: any) => unknown>([
    function () { return e(this); },
    function () { const plain = classToPlain(this); return plain; },
  ])('and accepted if it only serializes, however it is written', async (toJSON) => {
    expect(await send(toJSON)).toMatchObject({ body: { id: 1 }, logs: [] });
  });

  // prettier-ignore
  it.each<(this: any) => unknown>([
    function () { return this; },
    function () { return { ...instanceToPlain(this) }; },
    function () { const plain = instanceToPlain(this); delete plain.id; return plain; },
    function () { return this.id === 2 ? {} : instanceToPlain(this); },
    function () { return instanceToPlain(this, { groups: [] }); },
    function () { throw new Error('no'); },
  ])('and refused if it does anything else', async (toJSON) => {
    await expect(send(toJSON)).rejects.toThrow(/would skip its toJSON/);
    expect(instanceToPlain({ id: 1 })).toEqual({ id: 1 });
  });
});

describe('serializer_subclass', () => {
  @Injectable()
  class Wrapping extends ClassSerializerInterceptor {
    override intercept(_context: ExecutionContext, next: CallHandler): any {
      return next
        .handle()
        .pipe(map((data: unknown) => this.serialize({ data }, { groups: ['text'] })));
    }
  }
  @Injectable()
  class Choosing extends ClassSerializerInterceptor {
    protected override getContextOptions() {
      return { excludeExtraneousValues: true };
    }
  }
  class PlainDto {
    @MapField() text: string;
  }
  class MaskedDto {
    @Transform(() => '***', { groups: ['text'], toPlainOnly: true }) text: string;
  }
  class VersionedDto {
    @Expose({ since: 2 }) text: string;
  }
  const warnings = async (dto: any, serializer: any, root = {}) =>
    (await ask([MapTo(dto), UseInterceptors(serializer)], () => ({ text: 'a' }), { root }))
      .warnings;

  it.each([
    [MaskedDto, Wrapping],
    [VersionedDto, Wrapping],
    [PlainDto, Choosing],
  ])('is logged for %p under %p, until perRequest gives the options', async (dto, serializer) => {
    expect(await warnings(dto, serializer, { strict: true })).toEqual([
      `${serializer.name} serializer_subclass`,
    ]);
    expect(await warnings(dto, serializer, { perRequest: () => ({}) })).toEqual([]);
  });

  it('is not logged for a subclass that wraps a DTO with no groups or versions', async () => {
    expect(await warnings(PlainDto, Wrapping)).toEqual([]);
  });
});

it('a list target is warned of where reflection shows that the handler returns one DTO', async () => {
  class TagDto {
    @MapField() name: string;
  }
  @Controller()
  class Routes {
    @Get('one') @MapTo([TagDto]) one(): TagDto {
      return new TagDto();
    }
    @Get('many') @MapTo([TagDto]) many(): TagDto[] {
      return [];
    }
  }
  expect(warningsIn(await warningsOf([Routes]))).toEqual(['Routes.one unsendable_field']);
});

describe('list_as_object', () => {
  class TagDto {
    @MapField() name: string;
  }
  const row = () => ({ tags: [{ name: 'a' }] });

  it('is logged for a class target on a list, which fails', async () => {
    class PostDto {
      @MapField(() => TagDto) tags: TagDto[];
    }
    expect(await ask([MapTo(PostDto)], row, { root: { strict: true } })).toMatchObject({
      status: 500,
      warnings: ['PostDto.tags list_as_object'],
    });
    @Controller()
    class Routes {
      @Post() create(@MapBody(PostDto) _body: PostDto) {}
    }
    expect(warningsIn(await warningsOf([Routes]))).toEqual(['PostDto.tags list_as_object']);
  });

  it('is not logged where the list is mapped', async () => {
    class Bracketed {
      @MapField(() => [TagDto]) tags: TagDto[];
    }
    class Documented {
      @ApiProperty({ type: TagDto }) tags: TagDto[];
    }
    for (const dto of [Bracketed, Documented])
      expect(await ask([MapTo(dto)], row)).toMatchObject({ body: row(), logs: [] });
  });
});
