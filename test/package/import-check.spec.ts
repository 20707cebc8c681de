import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

function checkImports(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'mapto-imports-'));
  try {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    return spawnSync(process.execPath, ['scripts/check-imports.mjs', folder], { encoding: 'utf8' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe('the import check', () => {
  it('passes imports that go one way', () => {
    const { status } = checkImports({
      'core/values/a.ts': `import 'node:util'; import 'luxon';`,
      'nest/module/b.ts': `import '../../core/values/a.js'; import '@nestjs/core';`,
      'integrations/typeorm/c.ts': `import 'typeorm';`,
    });
    expect(status).toBe(0);
  });

  it('refuses an outer folder that goes past the door of core', () => {
    const library = readdirSync('lib', { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.c?ts$/.test(path))
      .map((path) => [path, readFileSync(join('lib', path), 'utf8')]);
    const { status, stdout } = checkImports({
      ...Object.fromEntries(library),
      'nest/module/peek.ts': `import '../../core/planner/planner.js';`,
    });
    expect(stdout).toContain('nest/module/peek.ts imports core/planner/planner.ts. Use core/door/');
    expect(status).toBe(1);
  });

  it("refuses another library's store outside core/interop, and a door that names nothing", () => {
    const peek = `Reflect.getMetadata('swagger/apiResponse', {}); globalThis.typeormMetadataArgsStorage;`;
    const { status, stdout } = checkImports({
      'core/interop/a.ts': peek,
      'core/values/a.ts': `// A comment may name classValidatorMetadataStorage.`,
      'core/door/a.ts': `export * from '../values/a.js';`,
      'nest/routes/a.ts': peek,
    });
    expect(stdout.match(/(?<=^ {5}).+/gm)).toEqual([
      'core/door/a.ts has an export *. Name each export.',
      'nest/routes/a.ts reaches into another library by swagger/apiResponse. Do that in core/interop/.',
      'nest/routes/a.ts reaches into another library by typeormMetadataArgsStorage. Do that in core/interop/.',
    ]);
    expect(status).toBe(1);
  });

  it('names every fault, and fails', () => {
    const { status, stdout } = checkImports({
      'core/values/back.ts': `export type { A } from '../plan/a.js';`,
      'core/plan/a.ts': `import type { B } from './b.js';`,
      'core/plan/b.ts': `export type B = import('./a.js').A;`,
      'core/plan/nest.ts': `import type { Type } from '@nestjs/common';`,
      'core/plan/orm.cts': `require('typeorm');`,
      'core/unlisted/a.ts': '',
      'nest/module/deep.ts': `import '@nestjs/common/constants.js';`,
      'nest/module/optional.ts': `await import('@nestjs/swagger');`,
      'integrations/prisma/a.ts': `import '../typeorm/a.js';`,
      'integrations/typeorm/a.ts': '',
    });
    expect(stdout.match(/(?<=^ {5}).+/gm)).toEqual([
      'core/unlisted/a.ts is in no layer. Add its folder to LAYERS.',
      'core/values/back.ts imports core/plan/a.ts, of a later layer',
      'integrations/prisma/a.ts imports integrations/typeorm/a.ts, of another integration',
      'core/plan/a.ts -> core/plan/b.ts -> core/plan/a.ts',
      'core/plan/nest.ts may not import @nestjs/common',
      'core/plan/orm.cts may not import typeorm',
      'nest/module/deep.ts may not import @nestjs/common/constants.js',
      'nest/module/optional.ts may not import @nestjs/swagger',
    ]);
    expect(status).toBe(1);
  });
});
