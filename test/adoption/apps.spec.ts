import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import * as common from '@nestjs/common';
import * as core from '@nestjs/core';
import * as swagger from '@nestjs/swagger';
import * as transformer from 'class-transformer';
import * as mapto from 'nestjs-mapto';
import * as rxjs from 'rxjs';
import ts from 'typescript';
import { startApp } from '../support/apps.js';

// Each app runs twice: as it is, and as it was before it had the root option and @MapTo.

const PACKAGES: Record<string, unknown> = {
  '@nestjs/common': common,
  '@nestjs/core': core,
  '@nestjs/swagger': swagger,
  'class-transformer': transformer,
  rxjs,
};

const NOT_YET_INSTALLED = {
  MapTo: () => () => undefined,
  MapperModule: { forRoot: () => ({ module: class Nothing {} }) },
  genericOf: () => undefined,
};

async function answersOf(
  name: string,
  target: 'ES2021' | 'ES2023',
  paths: string[],
  library: object,
) {
  const { outputText } = ts.transpileModule(readFileSync(`test/adoption/apps/${name}.ts`, 'utf8'), {
    compilerOptions: {
      target: ts.ScriptTarget[target],
      module: ts.ModuleKind.CommonJS,
      strictNullChecks: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    },
  });
  // Jest gives a test globals of its own, which the app must share with the packages.
  const globals = { Object, Array, String, Number, Boolean, Date, Promise, Reflect };
  const exports: any = {};
  compileFunction(outputText, ['exports', 'require'], { contextExtensions: [globals] })(
    exports,
    (id: string) => PACKAGES[id] ?? library,
  );
  const { app, http, logs } = await startApp(
    { imports: [exports.AppModule] },
    'express',
    exports.prepare,
  );
  const answers: Record<string, unknown> = {};
  for (const path of paths) answers[path] = (await http.get(`/${path}`)).body;
  await app.close();
  return { answers, logs };
}

const createdAt = '1970-01-01T00:00:00.000Z';
const key = {
  id: 'key_1',
  label: 'Key 1',
  hint: '01',
  scopes: 2,
  expiresAt: '2030-01-01T00:00:00.000Z',
  owner: { name: 'ops' },
  readers: [{ name: 'audit' }],
};
const member = {
  id: 2,
  display_name: 'Member 2',
  initial: 'M',
  picture: null,
  team: { id: 3, title: 'Support' },
  createdAt: '1970-01-03T00:00:00.000Z',
  deletedAt: null,
};
const page = {
  data: [
    { id: 'p', createdAt, title: 'Signed', author: { id: 'a', createdAt } },
    { id: 'q', createdAt, title: 'Unsigned' },
  ],
  meta: { page: 1, pageCount: 3, hasNextPage: true },
};

it.each<[string, 'ES2021' | 'ES2023', string[], object]>([
  ['domain-classes', 'ES2021', ['public', 'session', 'admin/list', 'admin/page'], member],
  ['allow-lists', 'ES2023', ['one', 'list', 'intercepted'], { success: true, result: key }],
  ['constructors', 'ES2021', ['one', 'posts', 'authors', 'empty'], page],
  ['constructors', 'ES2023', ['one', 'posts', 'authors', 'empty'], page],
])('%s for %s sends what it sent before, less its leak', async (name, target, paths, mended) => {
  const all = [...paths, 'leak'];
  const { leak, ...before } = (await answersOf(name, target, all, NOT_YET_INSTALLED)).answers;
  expect(JSON.stringify(leak)).toMatch(/LEAK|SECRET/);
  expect(JSON.stringify(before)).not.toMatch(/LEAK|SECRET|statusCode/);
  // Without class fields, a stray key cannot be told from a field that has no decorator.
  const stray = expect.stringMatching(/^warn Member\.resetToken: .*ES2022.*\[undeclared_key\]$/);
  expect(await answersOf(name, target, all, mapto)).toEqual({
    answers: { ...before, leak: mended },
    logs: name === 'domain-classes' ? [stray] : [],
  });
});

it('has no doubt about a stray key once the app is compiled with class fields', async () => {
  expect(await answersOf('domain-classes', 'ES2023', ['leak'], mapto)).toEqual({
    answers: { leak: member },
    logs: [],
  });
});
