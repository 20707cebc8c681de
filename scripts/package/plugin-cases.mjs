// The compiler plugin, through the tools that load it. The app in test/package/plugin-app checks
// its own responses, warnings and OpenAPI document.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { manifest, root } from '../support/project.mjs';
import { compilerOptionsFor, FORMATS } from './compilers.mjs';
import { node } from './run.mjs';
import { writeJson } from './workspace.mjs';

const { esm, commonjs, node10 } = FORMATS;
const OURS = manifest.name;
const SWAGGER = '@nestjs/swagger';
const PROGRAMS = ['main.ts', 'main-swc.ts', 'app.test.ts'];

function copyApp(project, format, program, overrides) {
  const folder = mkdtempSync(join(project, 'app-'));
  cpSync(join(root, 'test/package/plugin-app'), join(folder, 'src'), {
    recursive: true,
    filter: (path) => basename(path) === program || !PROGRAMS.includes(basename(path)),
  });
  writeJson(join(folder, 'package.json'), { type: format.type });
  writeJson(join(folder, 'tsconfig.json'), {
    compilerOptions: { ...compilerOptionsFor(format), rootDir: 'src', ...overrides },
    include: ['src'],
  });
  return folder;
}

/** Builds with Nest's CLI, then runs the app in a process that must not load TypeScript. */
function buildAndRun(workspace, format, builder, plugins) {
  const project = workspace.project('cli');
  const program = builder === 'swc' ? 'main-swc' : 'main';
  const folder = copyApp(project, format, `${program}.ts`, { isolatedModules: true });
  writeJson(join(folder, 'nest-cli.json'), {
    sourceRoot: 'src',
    compilerOptions: { builder, typeCheck: builder === 'swc', plugins },
  });
  node(folder, join(project, 'node_modules/@nestjs/cli/bin/nest.js'), 'build');
  writeFileSync(
    join(folder, 'list-packages.cjs'),
    `const nameOf = (path) => /.*node_modules.([^/\\\\]+)/.exec(path)?.[1];
    process.on('exit', () => console.log(...new Set(Object.keys(require.cache).map(nameOf))));`,
  );
  const loaded = node(folder, '--require', './list-packages.cjs', `out/${program}.js`);
  assert.match(loaded, /\bexpress\b/);
  assert.doesNotMatch(loaded, /\btypescript\b/);
}

function jestProject(workspace, overrides, otherTransformers) {
  const project = workspace.project('nest11');
  const folder = copyApp(project, node10, 'app.test.ts', { types: ['node', 'jest'], ...overrides });
  const astTransformers = { before: [...otherTransformers, `${OURS}/plugin`] };
  writeJson(join(folder, 'jest.config.json'), {
    cacheDirectory: join(folder, 'cache'),
    transform: { '\\.ts$': ['ts-jest', { astTransformers }] },
    moduleNameMapper: { '^(\\./.*)\\.js$': ['$1.js', '$1.ts'] },
  });
  const test = () => node(folder, join(project, 'node_modules/jest/bin/jest.js'), '--runInBand');
  return { folder, test };
}

export const PLUGIN_CASES = {
  // Each builder meets each format, and Swagger's plugin on either side of ours.
  'plugin-tsc'(workspace) {
    buildAndRun(workspace, commonjs, 'tsc', [OURS]);
    buildAndRun(workspace, esm, 'tsc', [OURS, SWAGGER]);
  },

  'plugin-swc'(workspace) {
    buildAndRun(workspace, esm, 'swc', [OURS]);
    buildAndRun(workspace, commonjs, 'swc', [SWAGGER, OURS]);
  },

  'plugin-vitest'(workspace) {
    const project = workspace.project('cli');
    const folder = copyApp(project, esm, 'app.test.ts', { isolatedModules: true });
    writeFileSync(
      join(folder, 'vitest.config.ts'),
      `import { vitePlugin } from '${OURS}/plugin';
      import { defineConfig } from 'vitest/config';
      export default defineConfig({ plugins: [vitePlugin()], test: { globals: true } });`,
    );
    node(folder, join(project, 'node_modules/vitest/vitest.mjs'), 'run');
  },

  'plugin-jest'(workspace) {
    const { folder, test } = jestProject(workspace, { isolatedModules: true }, []);
    test();
    // The DTO's own file stays as it is, so only the plugin can tell Jest that its cache is stale.
    const path = join(folder, 'src/status.ts');
    writeFileSync(path, readFileSync(path, 'utf8').replace("= 'shipped'", "= 'on the way'"));
    assert.throws(test, /on the way/);
  },

  'plugin-jest-swagger'(workspace) {
    const { folder, test } = jestProject(workspace, {}, ['./swagger-plugin.cjs']);
    writeFileSync(
      join(folder, 'swagger-plugin.cjs'),
      `const { before } = require('${SWAGGER}/plugin');
      module.exports = { name: 'swagger', version: 1, factory: ({ program }) => before({}, program) };`,
    );
    test();
  },
};
