// Compiles lib/ once, then gathers the modules of each format into a few files, since finding and
// linking hundreds costs an app more at start-up than running them. The declarations stay apart.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, relative, sep } from 'node:path';
import { rollup } from 'rollup';
import { fail, manifest, root, scratchFolder } from './support/project.mjs';

const scratch = scratchFolder('dist');
const [compiled, output] = [join(scratch, 'compiled'), join(scratch, 'dist')];

/** Such as `core/index`, from a path in the manifest. */
const moduleOf = (path) => path.replace(/^\.\/dist\/esm\/|\.js$/g, '');
const entries = Object.values(manifest.exports).flatMap((entry) => entry.import?.default ?? []);
const binaries = Object.values(manifest.bin);

/** A `.cts` file needs a real `require`, so it stays a file of its own in both formats. */
const isCommonJs = (path) => path.endsWith('.cjs');

/** `npm run check:imports` judges cycles, and TypeScript's helper for decorators tests `this` first. */
const HARMLESS = ['CIRCULAR_DEPENDENCY', 'THIS_IS_UNDEFINED'];

/** All entry points share one copy of the core, and so one set of classes and caches. */
function chunkOf(path) {
  return relative(compiled, path).startsWith(`core${sep}`) ? 'core' : undefined;
}

// `npm run typecheck` checks the types.
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(
  process.execPath,
  [tsc, '-p', 'tsconfig.build.json', '--noCheck', '--outDir', compiled],
  {
    cwd: root,
    stdio: 'inherit',
  },
);

const bundle = await rollup({
  input: Object.fromEntries(
    [...entries, ...binaries]
      .map(moduleOf)
      .map((name) => [name, join(compiled, `${name}.js`)])
      .filter(([, path]) => existsSync(path)),
  ),
  external: (path) => isCommonJs(path) || !(path.startsWith('.') || isAbsolute(path)),
  makeAbsoluteExternalsRelative: true,
  preserveEntrySignatures: 'strict',
  // Else each chunk would import again the packages that only the core uses.
  treeshake: {
    moduleSideEffects: (path, isExternal) => !isExternal || path === 'reflect-metadata',
  },
  onwarn({ code, message }) {
    if (!HARMLESS.includes(code)) fail(message);
  },
});

for (const format of ['esm', 'cjs']) {
  const dir = join(output, format);
  cpSync(compiled, dir, { recursive: true, filter: (path) => !path.endsWith('.js') });
  await bundle.write({
    dir,
    format,
    chunkFileNames: 'shared/[name].js',
    manualChunks: chunkOf,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    esModule: true,
    interop: 'auto',
    generatedCode: { preset: 'es2015', symbols: false },
  });
}
writeFileSync(join(output, 'cjs/package.json'), '{ "type": "commonjs", "sideEffects": false }\n');

rmSync(join(root, 'dist'), { recursive: true, force: true });
renameSync(output, join(root, 'dist'));
for (const path of binaries.map((name) => join(root, name)))
  if (existsSync(path)) chmodSync(path, 0o755);
