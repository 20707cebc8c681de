// Each compiler copies the consumer's sources into a new folder of a project, builds the named
// program into `out`, and gives that folder.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformFileSync } from '@swc/core';
import { buildSync } from 'esbuild';
import { root } from '../support/project.mjs';
import { node } from './run.mjs';
import { writeJson } from './workspace.mjs';

const SOURCES = join(root, 'test/package/consumer');

export const FORMATS = {
  esm: { type: 'module', module: 'nodenext' },
  commonjs: { type: 'commonjs', module: 'nodenext' },
  // What `nest new` wrote up to Nest 10. It resolves packages without reading their `exports`.
  node10: { type: 'commonjs', module: 'commonjs' },
};

export const compilerOptionsFor = ({ module }) => ({
  module,
  target: 'es2022',
  strict: true,
  strictPropertyInitialization: false,
  esModuleInterop: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  types: ['node'],
  rootDir: '.',
  outDir: 'out',
});

export function copySources(project, format, program, overrides = {}) {
  const folder = mkdtempSync(join(project, 'app-'));
  cpSync(SOURCES, folder, { recursive: true });
  writeJson(join(folder, 'package.json'), { type: format.type });
  writeJson(join(folder, 'tsconfig.json'), {
    compilerOptions: { ...compilerOptionsFor(format), ...overrides },
    files: [`${program}.ts`],
  });
  return folder;
}

/** Uses the project's own TypeScript where it has one. */
export function tsc(project, format, program, overrides) {
  const folder = copySources(project, format, program, overrides);
  const compilers = [project, root].map((base) => join(base, 'node_modules/typescript/bin/tsc'));
  node(folder, compilers.find(existsSync));
  return folder;
}

export function swc(project, format, program) {
  const folder = copySources(project, format, program);
  mkdirSync(join(folder, 'out'));
  for (const name of readdirSync(SOURCES).filter((file) => file.endsWith('.ts'))) {
    const { code } = transformFileSync(join(folder, name), {
      swcrc: false,
      module: { type: format.type === 'module' ? 'es6' : 'commonjs' },
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: { legacyDecorator: true, decoratorMetadata: true },
        keepClassNames: true,
      },
    });
    writeFileSync(join(folder, 'out', name.replace(/ts$/, 'js')), code);
  }
  return folder;
}

export function esbuild(project, format, program, options) {
  const folder = copySources(project, format, program, { emitDecoratorMetadata: false });
  buildSync({
    absWorkingDir: folder,
    entryPoints: [options?.bundle ? `${program}.ts` : '*.ts'],
    outdir: 'out',
    platform: 'node',
    target: 'node20',
    format: format.type === 'module' ? 'esm' : 'cjs',
    logLevel: 'silent',
    ...options,
  });
  return folder;
}
