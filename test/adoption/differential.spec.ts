import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import fc from 'fast-check';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { globalSerializer } from '../nest/one-route.js';
import { startApp } from '../support/apps.js';
import { scenarios } from './class-specs.js';
import { COMPARISONS, given } from './comparisons.js';
import { type Dto, GeneratedClass } from './generated-class.js';
import { lessIntendedDifferences } from './intended-differences.js';

describe('against class-transformer, over generated classes and options', () => {
  it.each(Object.keys(COMPARISONS))('%s', (name) => {
    const property = fc.property(scenarios, (scenario) => {
      const comparison = COMPARISONS[name](scenario);
      expect(comparison.ours()).toEqual(comparison.theirs());
    });
    fc.assert(property, { seed: 11, numRuns: 250 });
  });
});

describe('against ClassSerializerInterceptor, over HTTP', () => {
  const serializer = UseInterceptors(ClassSerializerInterceptor);
  /** Decorators as written, from the top down. */
  const PLACES: Record<string, (type: Dto) => MethodDecorator[]> = {
    before: () => [serializer],
    replaced: (type) => [MapTo(type)],
    written: (type) => [MapTo(type, { output: 'json' })],
    outside: (type) => [MapTo(type), serializer],
    instances: (type) => [MapTo(type, { output: 'instance' }), serializer],
    inside: (type) => [serializer, MapTo(type)],
  };
  const root = MapperModule.forRoot({ classTransformer: { replaces: 'serializer' } });

  function controllerOf(
    routes: [path: string, decorators: MethodDecorator[], value: () => unknown][],
  ) {
    @Controller()
    class Routes {}
    for (const [path, decorators, value] of routes) {
      const descriptor = { value: () => value() };
      Object.defineProperty(Routes.prototype, path, descriptor);
      Reflect.decorate([Get(path), ...decorators], Routes.prototype, path, descriptor);
    }
    return Routes;
  }

  async function bodiesOf(
    routes: Parameters<typeof controllerOf>[0],
    prepare?: (app: any) => unknown,
  ) {
    const { app, url } = await startApp(
      { imports: [root], controllers: [controllerOf(routes)] },
      'express',
      prepare,
    );
    const bodies: unknown[] = [];
    for (const [path] of routes) bodies.push(await (await fetch(`${url}/${path}`)).json());
    await app.close();
    return bodies;
  }

  const samples = fc
    .sample(scenarios, { seed: 12, numRuns: 50 })
    .map((scenario) => lessIntendedDifferences(scenario, 'serializer'))
    .map(({ spec, options, classFields }, index) => {
      const dto = new GeneratedClass(spec, { classFields });
      const value = () => (index % 2 === 0 ? dto.instance() : [dto.instance()]);
      return { path: `route${index}`, type: dto.type, options: given(options), value };
    });

  it('sends the same with the serializer replaced, outside or inside', async () => {
    const bodies: unknown[] = [];
    for (const place of Object.values(PLACES)) {
      bodies.push(
        await bodiesOf(
          samples.map(({ path, type, options, value }) => [
            path,
            [SerializeOptions(options), ...place(type)],
            value,
          ]),
        ),
      );
    }
    expect(JSON.stringify(bodies[0])).not.toContain('statusCode');
    for (const after of bodies.slice(1)) expect(after).toEqual(bodies[0]);
  });

  it.each([
    { strategy: 'excludeAll', groups: ['a'] },
    { excludeExtraneousValues: true, version: 2 },
    { excludePrefixes: ['_'], groups: ['b'], version: 1 },
  ])('sends the same under a global serializer with %j', async (defaults) => {
    const prepare = globalSerializer(defaults);
    const before = await bodiesOf(
      samples.map(({ path, value }) => [path, [], value]),
      prepare,
    );
    const after = await bodiesOf(
      samples.map(({ path, type, value }) => [path, [MapTo(type)], value]),
      prepare,
    );
    expect(after).toEqual(before);
  });
});
