import { CACHE_MANAGER, CacheInterceptor, CacheKey, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Injectable, Post, UseInterceptors } from '@nestjs/common';
import { MessagePattern } from '@nestjs/microservices';
import { createCache } from 'cache-manager';
import { Exclude, Expose, Transform } from 'class-transformer';
import { Keyv } from 'keyv';
import {
  MapField,
  MapIgnore,
  MapperModule,
  type MapperModuleOptions,
  type MappingBuilder,
  MapTo,
} from 'nestjs-mapto';
import { startApp } from '../support/apps.js';
import { describeCacheAdvice, ViewerCache } from './cache-advice.js';
import { ask, warningsIn } from './one-route.js';

// A Keyv of its own writes JSON, as it does for Redis.
describe('with a store that serializes', () => describeCacheAdvice(() => new Keyv()));

async function warningsOf(controller: any, root: MapperModuleOptions): Promise<string[]> {
  const imports = [CacheModule.register(), MapperModule.forRoot(root)];
  const { app, logs } = await startApp({ imports, controllers: [controller] });
  await app.close();
  return warningsIn(logs);
}

describe('shared_cache', () => {
  class NoteDto {
    @MapField({ groups: ['staff'] }) text: string;
  }
  class MaskedDto {
    @Transform(() => '***', { groups: ['guest'] }) text: string;
  }
  @Injectable()
  class Logging extends CacheInterceptor {}
  @Injectable()
  class Deeper extends ViewerCache {}
  const perRequest = () => ({ groups: [] });
  const [cache, logging, deeper] = [CacheInterceptor, Logging, Deeper].map((type) =>
    UseInterceptors(type),
  );

  @Controller()
  class Routes {
    @Get('a') @MapTo(NoteDto) @logging subclass() {}
    @Get('b') @MapTo(NoteDto) @deeper byViewer() {}
    @Get('c') @MapTo(NoteDto) @cache @CacheKey(() => 'viewer') byFunction() {}
    @Get('d') @MapTo(MaskedDto) @cache masked() {}
    @Post('e') @MapTo(NoteDto) @cache uncachedPost() {}
    @Post('f') @MapTo(NoteDto) @cache @CacheKey('note') keyedPost() {}
    @MessagePattern('g') @MapTo(NoteDto) @cache @CacheKey('note') message() {}
    @MessagePattern('h') @MapTo(NoteDto) @cache uncachedMessage() {}
  }

  it('sees subclasses that keep trackBy, fixed keys and message handlers, and `strict: true` only logs them', async () => {
    expect(await warningsOf(Routes, { perRequest, strict: true })).toEqual(
      ['subclass', 'masked', 'keyedPost', 'message'].map((name) => `Routes.${name} shared_cache`),
    );
    await expect(warningsOf(Routes, { perRequest, strict: 'all' })).rejects.toThrow(/trackBy/);
    expect(await warningsOf(Routes, {})).toEqual([]);
  });

  it("knows Nest's cache under the name that a minifier gave it", async () => {
    @Controller()
    class Plain {
      @Get() @MapTo(NoteDto) @cache find() {}
    }
    Object.defineProperty(CacheInterceptor, 'name', { value: 'e' });
    try {
      await expect(warningsOf(Plain, { perRequest, strict: true })).rejects.toThrow(/trackBy/);
    } finally {
      Object.defineProperty(CacheInterceptor, 'name', { value: 'CacheInterceptor' });
    }
  });
});

describe('cached_source', () => {
  class Money {
    cents = 250;
  }
  class Bare {
    name = 'Ada';
    hash() {}
  }
  class Hiding {
    @MapIgnore() name = 'Ada';
  }
  class Computing {
    get name() {
      return 'Ada';
    }
  }
  class Special extends Bare {}
  class Priced {
    name = new Money();
  }
  class Dto {
    @MapField() name?: string;
  }
  class SpecialDto extends Dto {
    @MapField({ default: true }) isSpecial: boolean;
  }
  class ExcludingDto extends Dto {
    @Exclude() override name = 'Ada';
  }
  class GatingDto extends Dto {
    @Expose({ groups: ['admin'] }) override name = 'Ada';
  }
  class FilledDto extends Dto {
    override name = 'Ada';
  }
  class OuterDto {
    @MapField(() => [Dto]) items: Dto[];
  }
  type Configure = (maps: MappingBuilder) => unknown;
  const none: Configure = () => {};

  /** The route with a cache inside, for the source and for what a store makes of it. */
  async function compare(target: any, source: object, configure: Configure, options = {}) {
    const setting = () => ({
      root: { profiles: [{ configure }], unmapped: 'ignore' as const },
      providers: [{ provide: CACHE_MANAGER, useValue: createCache() }],
    });
    const route = [UseInterceptors(CacheInterceptor), MapTo(target, options)];
    const miss = await ask(route, () => source, setting());
    const hit = await ask(route, () => JSON.parse(JSON.stringify(source)), setting());
    return {
      differs: miss.text !== hit.text,
      warns: miss.warnings.includes('Routes.find cached_source'),
      atStartUp: hit.warnings.includes('Routes.find cached_source'),
    };
  }

  it.each<[string, unknown, object, Configure, boolean]>([
    ['@MapIgnore', Dto, new Hiding(), none, false],
    ["a subclass's @Exclude", Dto, new ExcludingDto(), none, false],
    ["a subclass's groups", Dto, new GatingDto(), none, false],
    ['a getter', Dto, new Computing(), none, false],
    ['a nested getter', OuterDto, { items: [new Computing()] }, none, false],
    ["a declared source's getter", Dto, new Computing(), (m) => m.from(Computing).to(Dto), true],
    [
      'the same, nested',
      OuterDto,
      { items: [new Computing()] },
      (m) => m.from(Computing).to(Dto),
      true,
    ],
    [
      'a subtype',
      Dto,
      new Special(),
      (m) => m.from(Bare).to(Dto).subtype(Special, SpecialDto),
      true,
    ],
    [
      'a converter',
      Dto,
      new Priced(),
      (m) => m.converter(Money, String, ({ cents }) => `${cents}`),
      true,
    ],
    [
      'one of two mappings',
      Dto,
      new Bare(),
      (m) => [m.from(Bare).to(Dto), m.from(Hiding).to(Dto)],
      true,
    ],
  ])('is logged where a hit would lose %s', async (_, target, source, configure, atStartUp) => {
    const found = await compare(target, source, configure);
    expect(found).toEqual({ differs: true, warns: true, atStartUp });
  });

  it("is logged where a hit would lose a subclass's @Transform", async () => {
    class OpenDto {
      @Expose() name: string;
    }
    class MaskingDto extends OpenDto {
      @Transform(() => '***', { toPlainOnly: true }) override name = 'Ada';
    }
    const options = { classTransformer: { replaces: 'serializer' } };
    const found = await compare(OpenDto, new MaskingDto(), none, options);
    expect(found).toEqual({ differs: true, warns: true, atStartUp: false });
  });

  it.each<[string, object, Configure]>([
    ['plain data', { name: 'Ada' }, none],
    ['a subclass that hides nothing', new FilledDto(), none],
    ['a class that only holds data', new Bare(), none],
    ['the only mapping, which a hit gets too', new Bare(), (m) => m.from(Bare).to(Dto)],
    ['what the only mapping hides', new Hiding(), (m) => m.from(Hiding).to(Dto)],
  ])('is not logged for %s', async (_, source, configure) => {
    const found = await compare(Dto, source, configure);
    expect(found).toEqual({ differs: false, warns: false, atStartUp: false });
  });

  it("is logged at start-up by the handler's return type", async () => {
    @Controller()
    class Routes {
      @Get() @UseInterceptors(CacheInterceptor) @MapTo(Dto) find(): Hiding {
        return new Hiding();
      }
    }
    expect(await warningsOf(Routes, { strict: true })).toEqual(['Routes.find cached_source']);
  });
});
