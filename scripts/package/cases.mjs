import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { checkDeclarations, CONSUMERS } from '../support/declarations.mjs';
import { entries, manifest, root } from '../support/project.mjs';
import { BUNDLE_CASES } from './bundle-cases.mjs';
import { copySources, esbuild, FORMATS, swc, tsc } from './compilers.mjs';
import { followGettingStarted } from './getting-started.mjs';
import { KENNEL_CASES } from './kennel-cases.mjs';
import { PLUGIN_CASES } from './plugin-cases.mjs';
import { PRISMA_CASES } from './prisma-cases.mjs';
import { NEWER_NODE } from './projects.mjs';
import { node, run } from './run.mjs';
import { writeJson } from './workspace.mjs';

const { esm, commonjs, node10 } = FORMATS;
const tool = (name) => join(root, 'node_modules/.bin', name);
const requireIn = (project) => createRequire(join(project, 'package.json'));

function assertAbsent(project, names) {
  for (const name of names) {
    assert.throws(
      () => requireIn(project).resolve(name),
      { code: 'MODULE_NOT_FOUND' },
      `${name} can be found from ${project}, so the case would prove nothing.`,
    );
  }
}

function assertLoads(project, specifiers) {
  const list = JSON.stringify(specifiers);
  node(project, '--input-type=module', '-e', `for (const name of ${list}) await import(name);`);
  node(project, '--input-type=commonjs', '-e', `for (const name of ${list}) require(name);`);
}

/** Each case throws if it fails. The programs in test/package/consumer check their own results. */
export const CASES = {
  publint(workspace) {
    run(root, tool('publint'), 'run', workspace.tarball(), '--strict');
  },

  // The default profile covers node10, node16 from both formats, and bundlers.
  attw(workspace) {
    run(root, tool('attw'), workspace.tarball(), '--no-definitely-typed', '--format', 'ascii');
  },

  'getting-started': followGettingStarted,

  'core-alone'(workspace) {
    const project = workspace.project('bare');
    assertAbsent(project, Object.keys(manifest.peerDependencies));
    assertLoads(project, [`${manifest.name}/core`, `${manifest.name}/testing`]);
    for (const format of [esm, commonjs]) node(swc(project, format, 'core'), 'out/core.js');
  },

  'both-builds'(workspace) {
    node(copySources(workspace.project('bare'), esm, 'core'), 'both-builds.mjs');
  },

  valibot(workspace) {
    node(swc(workspace.project('bare'), esm, 'valibot'), 'out/valibot.js');
  },

  'no-optional-peers'(workspace) {
    const project = workspace.project('nest12');
    assertAbsent(project, Object.keys(manifest.peerDependenciesMeta));
    assertLoads(project, [manifest.name, `${manifest.name}/prisma`, `${manifest.name}/report`]);
  },

  'nest12-esm'(workspace) {
    node(tsc(workspace.project('nest12'), esm, 'main'), 'out/main.js');
  },

  'nest12-commonjs'(workspace) {
    node(tsc(workspace.project('nest12'), commonjs, 'main'), 'out/main.js');
  },

  'no-class-transformer'(workspace) {
    const project = workspace.project('nest12');
    assertAbsent(project, ['class-transformer']);
    node(tsc(project, esm, 'pick-type'), 'out/pick-type.js');
  },

  swc(workspace) {
    const project = workspace.project('nest12');
    for (const format of [esm, commonjs]) node(swc(project, format, 'main'), 'out/main.js');
  },

  esbuild(workspace) {
    const project = workspace.project('nest12');
    // The bundle holds the library too, so it shows that tree shaking drops nothing needed.
    const bundled = { bundle: true, external: ['@nestjs/*', 'reflect-metadata', 'rxjs'] };
    for (const options of [{}, bundled]) {
      node(esbuild(project, esm, 'main', options), 'out/main.js', '--no-metadata');
    }
  },

  'newer-node'(workspace) {
    const project = workspace.project('nest12');
    const binary = workspace.newerNode();
    assert.equal(run(project, binary, '--version').trim(), `v${NEWER_NODE.version}`);
    for (const format of [esm, commonjs]) run(swc(project, format, 'main'), binary, 'out/main.js');
  },

  nest11(workspace) {
    node(tsc(workspace.project('nest11'), commonjs, 'main'), 'out/main.js');
  },

  'nest11-jest'(workspace) {
    const project = workspace.project('nest11');
    const folder = copySources(project, node10, 'app.test', { types: ['node', 'jest'] });
    writeJson(join(folder, 'jest.config.json'), {
      transform: { '\\.ts$': 'ts-jest' },
      moduleNameMapper: { '^(\\./.*)\\.js$': ['$1.js', '$1.ts'] },
    });
    node(folder, join(project, 'node_modules/jest/bin/jest.js'), '--runInBand', '--no-cache');
  },

  'nest11-swagger'(workspace) {
    node(tsc(workspace.project('nest11'), commonjs, 'swagger'), 'out/swagger.js');
  },

  // ES2021, its default, has no class fields: a new instance shows none of them.
  nest10(workspace) {
    node(tsc(workspace.project('nest10'), node10, 'main', { target: 'es2021' }), 'out/main.js');
  },

  'nest10-swagger'(workspace) {
    const project = workspace.project('nest10');
    node(tsc(project, node10, 'swagger', { target: 'es2021' }), 'out/swagger.js');
  },

  'request-scoped-profile'(workspace) {
    for (const name of ['nest10', 'nest11']) {
      node(swc(workspace.project(name), commonjs, 'request-scoped'), 'out/request-scoped.js');
    }
  },

  'every-entry'(workspace) {
    const specifiers = entries.map(({ specifier }) => specifier);
    assertLoads(workspace.project('nest10'), specifiers);
  },

  'oldest-typescript'(workspace) {
    const project = workspace.project('nest10');
    const folder = mkdtempSync(join(project, 'types-'));
    const ts = requireIn(project)('typescript');
    const errors = checkDeclarations(ts, folder, Object.values(CONSUMERS));
    assert.ok(errors.length === 0, errors.join(''));
  },

  'odd-peers'(workspace) {
    const project = workspace.project('odd-peers');
    assertLoads(project, [manifest.name]);
    const refusals = {
      plugin: /cannot run on TypeScript 7/,
      files: /needs version 2 of the package yaml/,
    };
    for (const [entry, sentence] of Object.entries(refusals)) {
      for (const load of ['import', 'require'])
        assert.throws(() => node(project, '-e', `${load}('${manifest.name}/${entry}')`), sentence);
    }
  },

  ...PLUGIN_CASES,
  ...BUNDLE_CASES,
  ...KENNEL_CASES,
  ...PRISMA_CASES,

  git(workspace) {
    node(tsc(workspace.projectFromGit(), esm, 'main'), 'out/main.js');
  },
};
