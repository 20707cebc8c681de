import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  Body,
  type CallHandler,
  Controller,
  Module,
  type PipeTransform,
  Post,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsInt,
  IsNumber,
  IsString,
  Length,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { MapBody, MapperModule } from 'nestjs-mapto';
import type TypeScript from 'typescript';
import { z } from 'zod';
import { asFastAs, assertSameOutput, median, type Result } from '../measure.js';

const ROUNDS = 60;
const WARM_UP_ROUNDS = 30;
const REQUESTS = 25;

class LineDto {
  @IsString() @Length(1, 20) sku: string;
  @IsInt() @Min(1) @Max(1000) quantity: number;
  @IsNumber() @Min(0) price: number;
}

class OrderDto {
  @IsArray() @ValidateNested() @Type(() => LineDto) lines: LineDto[];
}

const zodOrder = z.object({
  lines: z.array(
    z.object({
      sku: z.string().min(1).max(20),
      quantity: z.number().int().min(1).max(1000),
      price: z.number().min(0),
    }),
  ),
});

const TYPIA_SOURCE = `import typia, { type tags } from 'typia';
interface Line {
  sku: string & tags.MinLength<1> & tags.MaxLength<20>;
  quantity: number & tags.Type<'int32'> & tags.Minimum<1> & tags.Maximum<1000>;
  price: number & tags.Minimum<0>;
}
export const check = typia.createAssert<{ lines: Line[] }>();
`;

/** typia writes its checks while TypeScript compiles. They build no object and drop no key. */
async function typiaCheck(): Promise<(value: unknown) => unknown> {
  const require = createRequire(import.meta.url);
  const ts = require('typescript') as typeof TypeScript;
  const transform = require('typia/lib/transform').default;
  const file = resolve('build/bench-typia/check.mts');
  mkdirSync(resolve(file, '..'), { recursive: true });
  writeFileSync(file, TYPIA_SOURCE);
  const options = {
    strict: true,
    skipLibCheck: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
  };
  const program = ts.createProgram([file], options);
  program.emit(undefined, undefined, undefined, false, {
    before: [transform(program, {}, { addDiagnostic: () => 0 })],
  });
  return (await import(pathToFileURL(file.replace(/mts$/, 'mjs')).href)).check;
}

/** The times of one round: from the outermost interceptor to the handler, and for a whole request. */
interface Times {
  readonly parameter: number;
  readonly route: number;
}

interface Served {
  send(payload: string): Promise<{ statusCode: number }>;
  /** What the handler was given last. */
  readonly received: () => unknown;
  round(payload: string): Promise<Times>;
  close(): Promise<void>;
}

async function serve(
  parameter: ParameterDecorator,
  validate: boolean,
  pipe?: PipeTransform,
): Promise<Served> {
  let [start, received]: [number, unknown] = [0, undefined];
  let times: number[] = [];
  const stopwatch = {
    intercept: (_context: unknown, next: CallHandler) => (
      (start = performance.now()),
      next.handle()
    ),
  };

  @Controller()
  @UseInterceptors(stopwatch)
  class Orders {
    @Post() create(@parameter order: OrderDto): number {
      times.push(performance.now() - start);
      received = order;
      return order.lines.length;
    }
  }

  @Module({ imports: [MapperModule.forRoot({ validate })], controllers: [Orders] })
  class OrdersModule {}

  const app = await NestFactory.create<NestFastifyApplication>(OrdersModule, new FastifyAdapter(), {
    logger: false,
  });
  await (pipe ? app.useGlobalPipes(pipe) : app).init();
  const send: Served['send'] = (payload) =>
    app.inject({
      method: 'POST',
      url: '/',
      payload,
      headers: { 'content-type': 'application/json' },
    });
  const round: Served['round'] = async (payload) => {
    times = [];
    const routes: number[] = [];
    for (let count = 0; count < REQUESTS; count++) {
      const before = performance.now();
      await send(payload);
      routes.push(performance.now() - before);
    }
    return { parameter: median(times), route: median(routes) };
  };
  return { send, round, received: () => received, close: () => app.close() };
}

export async function validation(): Promise<Result[]> {
  const pipe = new ValidationPipe({ transform: true, whitelist: true });
  const apps = {
    pipe: await serve(Body(), false, pipe),
    beside: await serve(MapBody(OrderDto), false, pipe),
    validate: await serve(MapBody(OrderDto), true),
    zod: await serve(Body(), false, { transform: (value) => zodOrder.parse(value) }),
    typia: await serve(Body(), false, { transform: await typiaCheck() }),
  };
  const entries = Object.entries(apps);
  const lines = Array.from({ length: 100 }, (_, index) => ({
    sku: `s${index}`,
    quantity: index + 1,
    price: index / 4,
  }));
  const payload = JSON.stringify({ lines });
  const faulty = JSON.stringify({ lines: [...lines, { ...lines[0], quantity: 0 }] });
  for (const [name, app] of entries)
    assert.notEqual((await app.send(faulty)).statusCode, 201, name);
  await assertSameOutput(
    Object.fromEntries(
      entries.map(([name, app]) => [name, () => app.send(payload).then(app.received)]),
    ),
  );

  const rounds: Record<string, Times>[] = [];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    const times: Record<string, Times> = {};
    for (const [name, app] of entries) times[name] = await app.round(payload);
    if (round >= WARM_UP_ROUNDS) rounds.push(times);
  }
  for (const [, app] of entries) await app.close();
  const speed = (ours: keyof typeof apps, rival: keyof typeof apps, of: keyof Times): number =>
    median(rounds.map((times) => times[rival][of] / times[ours][of]));

  const work = '100 validated lines, with validate';
  return [
    asFastAs(
      `${work}: the parameter`,
      'ValidationPipe',
      speed('validate', 'pipe', 'parameter'),
      15,
    ),
    asFastAs(`${work}: the parameter`, 'zod', speed('validate', 'zod', 'parameter'), 1),
    asFastAs(`${work}: the parameter`, 'typia', speed('validate', 'typia', 'parameter')),
    asFastAs(
      `${work}: a Fastify route`,
      '@Body with the pipe',
      speed('validate', 'pipe', 'route'),
      3,
    ),
    asFastAs(
      '100 validated lines, beside the pipe: a Fastify route',
      '@Body',
      speed('beside', 'pipe', 'route'),
      0.9,
    ),
  ];
}
