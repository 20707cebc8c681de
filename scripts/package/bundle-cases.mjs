// The app in test/package/guarded-app has every kind of protection, under every mapped type. Each
// bundle of it must answer as the files that tsc wrote do.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../support/project.mjs';
import { bun, esbuild, rspack, webpack } from './bundlers.mjs';
import { compilerOptionsFor, FORMATS } from './compilers.mjs';
import { node, run } from './run.mjs';
import { writeJson } from './workspace.mjs';

const BUNDLES = {
  'esbuild, ESM': (app) => esbuild(app, { format: 'esm' }),
  'esbuild, CommonJS': (app) => esbuild(app, { format: 'cjs' }),
  'esbuild, ESM, alone': (app) => esbuild(app, { format: 'esm', alone: true }),
  'esbuild, ESM, alone, minified': (app) =>
    esbuild(app, { format: 'esm', alone: true, minify: true }),
  'esbuild, CommonJS, alone, minified': (app) =>
    esbuild(app, { format: 'cjs', alone: true, minify: true }),
  'esbuild, by the field "module"': (app) =>
    esbuild(app, { format: 'esm', mainFields: ['module', 'main'] }),
  webpack: (app) => webpack(app, { minify: false }),
  'webpack, minified': (app) => webpack(app, { minify: true }),
  'rspack, minified': (app) => rspack(app, { minify: true }),
  Bun: (app) => bun(app, {}),
  'Bun, from TypeScript': (app) => bun(app, { entry: 'src/main.ts' }),
  'Bun, minified': (app) => bun(app, { minify: true }),
};

/** What a command prints, from a folder of its own. */
export function printedBy([command, ...args]) {
  return JSON.parse(run(dirname(args.at(-1)), command, ...args));
}

function compileApp(project) {
  const folder = mkdtempSync(join(project, 'app-'));
  cpSync(join(root, 'test/package/guarded-app'), join(folder, 'src'), { recursive: true });
  writeJson(join(folder, 'package.json'), { type: 'module' });
  writeJson(join(folder, 'tsconfig.json'), {
    compilerOptions: { ...compilerOptionsFor(FORMATS.esm), rootDir: 'src' },
    include: ['src'],
  });
  node(folder, join(project, 'node_modules/typescript/bin/tsc'));
  return folder;
}

/** So that two builds cannot agree by failing alike. */
function assertProtected({ answers }) {
  assert.equal(Object.keys(answers).length, 22);
  for (const [route, [status, body]] of Object.entries(answers)) {
    const isRead = route.startsWith('GET');
    assert.deepEqual(
      [route, status, body.id, body.role, body.ruled ?? body.password, body.converted, body.badge],
      isRead
        ? [route, 200, 1, 'keeper', 'masked', '****', { label: 'gold' }]
        : [route, 201, 1, undefined, 'hashed', undefined, undefined],
    );
    assert.doesNotMatch(JSON.stringify(body), /SECRET/, route);
  }
}

export const BUNDLE_CASES = {
  async bundles(workspace) {
    const app = compileApp(workspace.project('bundlers'));
    const wanted = printedBy([process.execPath, join(app, 'out/main.js')]);
    assertProtected(wanted);
    const faults = [];
    for (const [name, bundle] of Object.entries(BUNDLES)) {
      try {
        const { answers, document, unmappedStatus } = printedBy(await bundle(app));
        assert.equal(unmappedStatus, 400);
        assert.deepEqual(answers, wanted.answers);
        // Swagger names a schema after its class, and without the plugin a minifier has the last word.
        // Bun's own compiler leaves decorated fields off an instance, and so lists them in another order.
        if (!/minified|TypeScript/.test(name)) assert.deepEqual(document, wanted.document);
      } catch (error) {
        faults.push(`${name}: ${error.message.slice(0, 2000)}`);
      }
    }
    assert.ok(faults.length === 0, faults.join('\n'));
  },
};
