import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMapper, type Target } from 'nestjs-mapto';
import { median, type Result } from '../measure.js';

const DTOS = 300;
const DTOS_FOR_EACH_CONTROLLER = 5;
const ROUNDS = 9;

/** Twelve fields of most kinds. Each DTO holds the one before it, and the row type mirrors it. */
function dtoSource(index: number): string {
  const before = Math.max(index - 1, 0);
  return `${index > 0 ? `import type { Dto${before} } from './${before}.dto.js';` : ''}
export enum Status${index} { Open = 'open', Closed = 'closed' }
export class Dto${index} {
  id: number;
  name${index}: string;
  note?: string;
  active: boolean | null;
  createdAt: Date;
  status: Status${index};
  size: 'S' | 'M' | 'L';
  tags: string[];
  scores: Record<string, number>;
  box: { width: number; height: number };
  parent?: Dto${before};
  children?: Dto${before}[];
}
export interface Row${index} extends Omit<Dto${index}, 'parent'> { secret: string; parent: Row${before} }
${index > 0 ? `import type { Row${before} } from './${before}.dto.js';` : ''}`;
}

function controllerSource(first: number): string {
  const indexes = Array.from({ length: DTOS_FOR_EACH_CONTROLLER }, (_, step) => first + step);
  const routes = indexes.map(
    (index) => `  @Get('${index}') @MapTo(Dto${index})
  async find${index}(): Promise<Row${index}[]> { return []; }`,
  );
  return `import { Controller, Get } from '@nestjs/common';
import { MapTo } from 'nestjs-mapto';
${indexes.map((index) => `import { Dto${index}, type Row${index} } from './${index}.dto.js';`).join('\n')}
@Controller() export class Controller${first} {\n${routes.join('\n')}\n}`;
}

function writeProject(folder: string): void {
  const write = (name: string, content: string | object): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  };
  for (let index = 0; index < DTOS; index++) {
    write(`src/${index}.dto.ts`, dtoSource(index));
    if (index % DTOS_FOR_EACH_CONTROLLER === 0)
      write(`src/${index}.controller.ts`, controllerSource(index));
  }
  for (const [name, plugins] of [
    ['with', [resolve('dist/cjs/integrations/plugin')]],
    ['without', []],
  ] as const) {
    write(`${name}.tsconfig.json`, {
      extends: resolve('sample-app/tsconfig.json'),
      compilerOptions: { rootDir: 'src', outDir: name, declaration: true, sourceMap: true },
      include: ['src'],
    });
    write(`${name}.json`, { compilerOptions: { tsConfigPath: `${name}.tsconfig.json`, plugins } });
  }
}

function buildTime(folder: string, name: string): number {
  const cli = resolve('node_modules/@nestjs/cli/bin/nest.js');
  const start = performance.now();
  execFileSync(process.execPath, [cli, 'build', '--config', `${name}.json`], { cwd: folder });
  return performance.now() - start;
}

async function activeIn(folder: string): Promise<unknown> {
  const url = pathToFileURL(join(folder, `${DTOS - 1}.dto.js`)).href;
  const target = ((await import(url)) as Record<string, Target>)[`Dto${DTOS - 1}`];
  return (createMapper().toPlain({ active: 1 }, target) as { active: unknown }).active;
}

export async function plugin(): Promise<Result[]> {
  // Inside the package, so that the generated code can import it by name.
  const folder = mkdtempSync(resolve('build', 'plugin-'));
  try {
    writeProject(folder);
    const ratios = Array.from(
      { length: ROUNDS },
      () => buildTime(folder, 'with') / buildTime(folder, 'without'),
    );
    assert.equal(await activeIn(join(folder, 'with')), true);
    assert.equal(await activeIn(join(folder, 'without')), 1);
    const work = `nest build of ${DTOS} DTOs and ${DTOS} routes, with the plugin`;
    return [{ work, ratio: median(ratios), unit: '× without it', goal: ['at most', 1.15] }];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
