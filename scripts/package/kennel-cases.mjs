// The app in test/package/kennel takes its DTOs from a shared library, and has little but their types
// to go by. It is built with the plugin in each way that Nest's CLI offers.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { manifest, root } from '../support/project.mjs';
import { printedBy } from './bundle-cases.mjs';
import { esbuild, rspack } from './bundlers.mjs';
import { compilerOptionsFor, FORMATS } from './compilers.mjs';
import { node } from './run.mjs';
import { writeJson } from './workspace.mjs';

const SOURCES = join(root, 'test/package/kennel');
const LONGEST_WAIT_MS = 180_000;

const dogs = [{ name: 'Rex' }];
const yardWith = (keeper) => ({
  big: { id: 1, dogs, keeper, area: 9 },
  card: { dogs },
  guard: dogs[0],
  page: { items: dogs, total: 1 },
  gate: { isOpen: true },
  bowl: { litres: 2 },
  spot: [1, 2],
  code: 7,
  byTag: { a: dogs[0] },
});
const YARD = yardWith({ id: 2, phone: '555' });

const nestOf = (folder) => join(dirname(folder), 'node_modules/@nestjs/cli/bin/nest.js');
const usesMetadata = (builder) => builder === 'swc' || builder === 'rspack';

/** Without their `.js`, which Nest's bundlers do not resolve in a CommonJS project. */
function copySources(from, to, builder) {
  cpSync(join(SOURCES, from), to, { recursive: true });
  if (from === 'app') {
    if (usesMetadata(builder)) cpSync(join(to, 'main-swc.ts'), join(to, 'main.ts'));
    rmSync(join(to, 'main-swc.ts'));
  }
  for (const path of readdirSync(to).map((name) => join(to, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll(".js';", "';"));
}

function newProject(workspace, name, builder, compilerOptions, cliConfig) {
  const folder = mkdtempSync(join(workspace.project('bundlers'), 'app-'));
  writeJson(join(folder, 'package.json'), { name, dependencies: { 'kennel-types': '*' } });
  writeJson(join(folder, 'tsconfig.json'), {
    compilerOptions: {
      ...compilerOptionsFor(FORMATS.commonjs),
      isolatedModules: true,
      ...compilerOptions,
    },
    exclude: ['out', 'dist'],
  });
  writeJson(join(folder, 'nest-cli.json'), {
    ...cliConfig,
    compilerOptions: { builder, typeCheck: usesMetadata(builder), plugins: [manifest.name] },
  });
  return folder;
}

function monorepo(workspace, builder, compilerOptions) {
  const yard = { type: 'application', root: 'apps/yard', sourceRoot: 'apps/yard/src' };
  const shared = { type: 'library', root: 'libs/shared', sourceRoot: 'libs/shared/src' };
  const paths = { 'kennel-types': ['./libs/shared/src/index.ts'] };
  const folder = newProject(
    workspace,
    'kennel',
    builder,
    { paths, outDir: 'dist', ...compilerOptions },
    {
      ...yard,
      type: undefined,
      monorepo: true,
      projects: { yard, shared },
    },
  );
  copySources('app', join(folder, yard.sourceRoot), builder);
  copySources('shared', join(folder, shared.sourceRoot));
  // The bundlers leave out the packages that they find in this folder's own node_modules.
  symlinkSync(join(dirname(folder), 'node_modules'), join(folder, 'node_modules'), 'junction');
  const main = `dist/apps/yard/${builder === 'tsc' ? 'src/' : ''}main.js`;
  return { folder, print: () => JSON.parse(node(folder, main)) };
}

function build(folder) {
  node(folder, nestOf(folder), 'build');
}

/** The DTO's file stays as it is, and does not import the one that changes. */
function hidePhone(folder) {
  writeFileSync(join(folder, 'libs/shared/src/keys.ts'), "export type Shown = 'id';\n");
}

async function untilAnswer(print, wanted) {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  for (;;) {
    await sleep(2000);
    try {
      return assert.deepEqual(print().yard, wanted);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function checkWatching({ folder, print }) {
  // In a group of its own, as the type checker may be a second process.
  const options = { cwd: folder, stdio: 'ignore', detached: true };
  const watcher = spawn(process.execPath, [nestOf(folder), 'build', '--watch'], options);
  const ended = once(watcher, 'exit');
  try {
    await untilAnswer(print, YARD);
    hidePhone(folder);
    await untilAnswer(print, yardWith({ id: 2 }));
  } finally {
    if (watcher.exitCode === null) process.kill(-watcher.pid);
    await ended;
  }
}

function singleApp(workspace, builder) {
  const folder = newProject(
    workspace,
    'kennel',
    builder,
    { rootDir: 'src' },
    { sourceRoot: 'src' },
  );
  copySources('app', join(folder, 'src'), builder);
  return { folder, print: () => JSON.parse(node(folder, 'out/main.js')) };
}

function assertSame(printed, wanted) {
  assert.deepEqual(printed.logs, []);
  assert.deepEqual(printed.yard, YARD);
  assert.deepEqual(printed.document, wanted.document);
}

export const KENNEL_CASES = {
  monorepo(workspace) {
    const apps = ['tsc', 'webpack', 'rspack'].map((builder) => monorepo(workspace, builder));
    for (const { folder } of apps) build(folder);
    const printed = apps.map(({ print }) => print());
    for (const one of printed) assertSame(one, printed[0]);

    // As `nest g app` leaves an app: the plugin is named, and rspack does not run it.
    const { folder, print } = apps.at(-1);
    copySources('app', join(folder, 'apps/yard/src'), 'tsc');
    writeFileSync(
      join(folder, 'apps/yard/src/yard.dto.ts'),
      `import { MapField } from '${manifest.name}'; export class YardDto { @MapField() code: number; }`,
    );
    build(folder);
    assert.match(print().logs.join(), /rspack runs no TypeScript plugin.*\[plugin_not_run]/);
  },

  async 'prebuilt-package'(workspace) {
    const shared = newProject(workspace, 'kennel-types', 'tsc', {
      rootDir: 'src',
      declaration: true,
    });
    cpSync(join(SOURCES, 'shared'), join(shared, 'src'), { recursive: true });
    writeJson(join(shared, 'package.json'), { name: 'kennel-types', type: 'module' });
    build(shared);
    const apps = ['tsc', 'swc'].map((builder) => singleApp(workspace, builder));
    for (const { folder } of apps) {
      const installed = join(folder, 'node_modules/kennel-types');
      cpSync(join(shared, 'out'), join(installed, 'out'), { recursive: true });
      writeJson(join(installed, 'package.json'), {
        name: 'kennel-types',
        type: 'module',
        main: 'out/index.js',
        sideEffects: false,
      });
      build(folder);
    }
    // The plugin gives the classes their names back, so the document survives a minifier too.
    const [{ folder }] = apps;
    const printed = [
      ...apps.map(({ print }) => print()),
      printedBy(esbuild(folder, { format: 'cjs', alone: true, minify: true })),
      printedBy(await rspack(folder, { minify: true })),
    ];
    for (const one of printed) assertSame(one, printed[0]);
  },

  'rebuild-incremental'(workspace) {
    const { folder, print } = monorepo(workspace, 'tsc', { incremental: true });
    const configPath = join(folder, 'nest-cli.json');
    const config = readFileSync(configPath, 'utf8');
    writeFileSync(configPath, config.replace(`"${manifest.name}"`, ''));
    build(folder);
    writeFileSync(configPath, config);
    assert.throws(() => build(folder), /build again/);
    build(folder);
    assert.deepEqual(print().yard, YARD);
    hidePhone(folder);
    build(folder);
    assert.deepEqual(print().yard, yardWith({ id: 2 }));
  },

  async 'rebuild-watching'(workspace) {
    for (const builder of ['tsc', 'webpack', 'rspack'])
      await checkWatching(monorepo(workspace, builder));
  },
};
