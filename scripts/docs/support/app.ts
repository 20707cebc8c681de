import assert from 'node:assert/strict';
import {
  type DynamicModule,
  type INestApplication,
  Module,
  type ModuleMetadata,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { MapperModule, type MapperModuleOptions } from 'nestjs-mapto';
import type { DataSource } from 'typeorm';
import { $keep, log, logged } from './results.js';

interface Extras extends Pick<ModuleMetadata, 'providers'> {
  /** Runs before the app listens, as `main.ts` would. */
  readonly setUp?: (app: INestApplication) => unknown;
}

/** The app that requests go to. */
export let app: INestApplication;
const databases: DataSource[] = [];

/** Starts an app on a free port, in place of the page's previous one. */
export async function start(module: Type, setUp?: Extras['setUp']): Promise<void> {
  await app?.close();
  const logger = { log() {}, warn: log, error: log };
  app = await NestFactory.create(module, { logger, abortOnError: false });
  await setUp?.(app);
  await app.listen(0, '127.0.0.1');
}

/** Starts an app with one controller. `root` is `MapperModule.forRoot()` or its options. */
export async function serve(
  controller: Type,
  root: MapperModuleOptions | DynamicModule = {},
  { providers, setUp }: Extras = {},
): Promise<void> {
  const imports = ['module' in root ? root : MapperModule.forRoot(root)];
  @Module({ imports, controllers: [controller], providers })
  class AppModule {}
  await start(AppModule, setUp);
}

/** An empty database in memory, with a table for each entity. */
export async function openDatabase(...entities: Type[]): Promise<DataSource> {
  const { DataSource } = await import('typeorm');
  const database = new DataSource({ type: 'sqljs', entities, synchronize: true });
  databases.push(database);
  return database.initialize();
}

function curlAsHttp(text: string): string {
  const [, path, body] = /^curl localhost:3000(\S*)(?:.* -d '(.*)')?$/.exec(text) ?? [];
  if (path === undefined) return text;
  return body === undefined ? `GET ${path}` : `POST ${path}\n\n${body}`;
}

/** Sends an `http` block, or a `curl` of one address. A body is JSON unless a header says otherwise. */
export async function $request(text: string): Promise<void> {
  const [head, body] = curlAsHttp(text).split('\n\n');
  const [first, ...headerLines] = head.split('\n');
  const [method, path] = first.split(' ');
  const headers = new Headers(body === undefined ? {} : { 'Content-Type': 'application/json' });
  for (const line of headerLines) headers.set(...(line.split(': ') as [string, string]));

  const response = await fetch((await app.getUrl()) + path, { method, headers, body });
  const answer = await response.text();
  const isJson = response.headers.get('Content-Type')?.startsWith('application/json');
  $keep(isJson ? JSON.parse(answer) : answer);
}

export async function $finish(): Promise<void> {
  await app?.close();
  for (const database of databases) await database.destroy();
  assert.equal(logged(), '', 'The page logs something that it does not show.');
}
