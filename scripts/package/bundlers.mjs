// Each bundler gathers the compiled app in a folder's `out` into one file, and gives a command that runs it.
import { mkdtempSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { BUN } from './projects.mjs';
import { run } from './run.mjs';

/** What Nest loads only if it is installed. */
const ABSENT = [
  '@nestjs/microservices',
  '@nestjs/websockets',
  '@fastify/static',
  'class-transformer/storage',
];

/** Terser would take a minute over these, none of which holds a decorator's data. */
const LARGE =
  /^(?:@nestjs\/(?:common|core|platform-express)|rxjs|validator|libphonenumber-js|lodash|luxon)(?:\/|$)/;

const REQUIRE =
  "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);";

const requireIn = (folder) => createRequire(join(folder, 'package.json'));

/** A bundle that holds everything goes where it can find no package. */
function outputFolder(folder, isAlone) {
  return mkdtempSync(join(isAlone ? dirname(dirname(folder)) : folder, 'bundle-'));
}

export function esbuild(folder, { format, alone = false, ...options }) {
  const outfile = join(outputFolder(folder, alone), format === 'esm' ? 'main.mjs' : 'main.cjs');
  const formatOptions =
    format === 'esm'
      ? { banner: { js: REQUIRE } }
      : {
          banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
          define: { 'import.meta.url': 'ownUrl' },
        };
  buildSync({
    entryPoints: [join(folder, 'out/main.js')],
    outfile,
    format,
    bundle: true,
    platform: 'node',
    external: ABSENT,
    logLevel: 'silent',
    ...formatOptions,
    ...options,
  });
  return [process.execPath, outfile];
}

async function pack(compile, folder, minify) {
  const path = outputFolder(folder, false);
  const isExternal = (name) => ABSENT.some((absent) => name.startsWith(absent)) || LARGE.test(name);
  const stats = await promisify(compile)({
    mode: 'production',
    target: 'node',
    context: folder,
    entry: './out/main.js',
    output: { path, filename: 'main.cjs', asyncChunks: false },
    externals: ({ request }, done) =>
      done(null, isExternal(request) ? `commonjs ${request}` : undefined),
    optimization: { minimize: minify },
  });
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  return [process.execPath, join(path, 'main.cjs')];
}

export const webpack = (folder, { minify }) => pack(requireIn(folder)('webpack'), folder, minify);

export const rspack = (folder, { minify }) =>
  pack(requireIn(folder)('@rspack/core').rspack, folder, minify);

export function bun(folder, { minify, entry = 'out/main.js' }) {
  const binary = join(dirname(requireIn(folder).resolve(`${BUN}/package.json`)), 'bin/bun');
  const outfile = join(outputFolder(folder, true), 'main.js');
  const flags = [...ABSENT.map((name) => `--external=${name}`), ...(minify ? ['--minify'] : [])];
  run(folder, binary, 'build', entry, '--target=bun', `--outfile=${outfile}`, ...flags);
  // Else Bun would fetch a package that the bundle asks for and lacks.
  return [binary, '--no-install', outfile];
}
