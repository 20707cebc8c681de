// Starts and documents one application of many DTOs, and prints the CPU time of each step.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Controller, Get, Module, Post, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { MapBody, MapField, MapperModule, MapperService, MapTo } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';

const CONTROLLERS_IN_A_MODULE = 10;
const [count, isLinked] = [Number(process.argv[2]), process.argv[3] === 'linked'];

function classNamed(name: string): Type {
  return Object.defineProperty(class {}, 'name', { value: name });
}

const Leaf = classNamed('Leaf');
MapField(() => Number)(Leaf.prototype, 'id');

// Linked, each DTO leads to every other: up a tree, and down to the next.
const dtos = Array.from({ length: count }, (_, index) => classNamed(`Dto${index}`));
for (const [index, { prototype }] of dtos.entries()) {
  const [parent, child] = isLinked ? [dtos[index >> 1], dtos[(index + 1) % count]] : [Leaf, Leaf];
  MapField(() => Number)(prototype, 'id');
  for (const name of ['name', 'code', 'note']) MapField(() => String)(prototype, name);
  MapField(() => parent)(prototype, 'parent');
  MapField(() => [child])(prototype, 'children');
}

function controllerOf(dto: Type): Type {
  @Controller(dto.name)
  class Routes {
    @Get() @MapTo([dto]) findAll(): unknown {
      return [];
    }
    @Post() @MapTo(dto) create(@MapBody(dto) body: unknown): unknown {
      return body;
    }
  }
  return Routes;
}

const imports = Array.from({ length: count / CONTROLLERS_IN_A_MODULE }, (_, index) => {
  const own = dtos.slice(index * CONTROLLERS_IN_A_MODULE, (index + 1) * CONTROLLERS_IN_A_MODULE);
  const type = classNamed(`Module${index}`);
  Module({ controllers: own.map(controllerOf) })(type);
  return type;
});

@Module({ imports: [MapperModule.forRoot({ strict: 'all' }), ...imports] })
class AppModule {}

async function cpuOf(work: () => unknown): Promise<number> {
  gc?.();
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
const started = await cpuOf(() => app.init());
const documented = await cpuOf(() => documentMappings(app));

const row = { id: 1, parent: { id: 2, secret: '' }, children: [{ id: 3 }], secret: '' };
const sent = { id: 1, parent: { id: 2 }, children: [{ id: 3 }] };
assert.deepEqual(app.get(MapperService).toPlain(row, dtos[1]), sent);
// Of one module, since Swagger's own work is not what is timed.
const include = imports.slice(0, 1);
const { components } = SwaggerModule.createDocument(app, new DocumentBuilder().build(), {
  include,
});
const shown = Object.keys(components?.schemas ?? {}).filter((name) => /^Dto\d+$/.test(name));
assert.equal(shown.length, isLinked ? count : CONTROLLERS_IN_A_MODULE);
await app.close();
console.log(JSON.stringify({ started, documented }));
