import assert from 'node:assert/strict';
import { Controller, Get, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { MapBody, MapperModule, MapQuery } from 'nestjs-mapto';
import { asFastAs, type Result, timeEach } from '../measure.js';

const USUAL = 100;

class LineDto {
  @IsString() sku: string;
  @IsInt() quantity: number;
}

class OrderDto {
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @ValidateNested() @Type(() => LineDto) lines?: LineDto[];
}

@Controller()
class OrdersController {
  @Get('query') query(@MapQuery(OrderDto) order: OrderDto): OrderDto {
    return order;
  }

  @Post('body') body(@MapBody(OrderDto) order: OrderDto): OrderDto {
    return order;
  }

  @Post('list') list(@MapBody([LineDto]) lines: LineDto[]): OrderDto {
    return { lines };
  }
}

@Module({ imports: [MapperModule.forRoot()], controllers: [OrdersController] })
class OrdersModule {}

interface Sent {
  readonly method: 'GET' | 'POST';
  readonly url: string;
  readonly payload?: string;
  readonly headers?: Record<string, string>;
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function linesOf(count: number): LineDto[] {
  return upTo(count).map((quantity) => ({ sku: `s${quantity}`, quantity }));
}

function post(url: string, type: string, payload: string): Sent {
  return { method: 'POST', url, payload, headers: { 'content-type': `application/${type}` } };
}

function asQuery(count: number): Sent {
  const pairs = upTo(count).map((id) => `ids[]=${id}`);
  return { method: 'GET', url: `/query?${pairs.join('&')}` };
}

function asForm(count: number): Sent {
  const pairs = upTo(count).map((at) => `lines[${at}][sku]=s${at}&lines[${at}][quantity]=${at}`);
  return post('/body', 'x-www-form-urlencoded', pairs.join('&'));
}

function asList(count: number): Sent {
  return post('/list', 'json', JSON.stringify(linesOf(count)));
}

export async function requests(): Promise<Result[]> {
  const app = await NestFactory.create<NestFastifyApplication>(OrdersModule, new FastifyAdapter(), {
    logger: false,
  });
  await app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })).init();
  const send = (sent: Sent, status?: number) => async (): Promise<string> => {
    const { statusCode, body } = await app.inject(sent);
    assert.equal(statusCode, status ?? (sent.method === 'GET' ? 200 : 201));
    return body;
  };

  const results: Result[] = [];
  for (const [name, spell, wanted] of [
    ['a query with ids[]', asQuery, { ids: upTo(10 * USUAL) }],
    ['a form with lines[0][sku]', asForm, { lines: linesOf(10 * USUAL) }],
    ['a JSON list', asList, { lines: linesOf(10 * USUAL) }],
  ] as const) {
    const [usual, large] = [send(spell(USUAL)), send(spell(10 * USUAL))];
    assert.deepEqual(JSON.parse(await large()), wanted);
    const time = await timeEach({ usual, large });
    results.push({
      work: `${name}: 1,000 items`,
      ratio: time.large / time.usual,
      unit: '× the time of 100',
      goal: ['at most', 15],
    });
  }

  const limit = await timeEach({ read: send(asForm(1_000)), refused: send(asForm(1_001), 400) });
  await app.close();
  return [
    ...results,
    asFastAs('refusing a form of 1,001 items', 'reading 1,000', limit.read / limit.refused, 1),
  ];
}
