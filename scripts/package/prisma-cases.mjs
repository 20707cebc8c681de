// The Prisma generator, as `prisma generate` finds it in an install. The program in
// test/package/prisma-app checks its own results.
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from '../support/project.mjs';
import { compilerOptionsFor, FORMATS } from './compilers.mjs';
import { node, run } from './run.mjs';
import { writeJson } from './workspace.mjs';

/** `client` holds the lines of the client's generator block. */
function generateAndRun(project, format, client, clientFile) {
  const folder = mkdtempSync(join(project, 'app-'));
  cpSync(join(root, 'test/package/prisma-app'), folder, { recursive: true });
  const edit = (name, change) =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
  edit('schema.prisma', (text) => `${text}\ngenerator client {\n${client.join('\n')}\n}\n`);
  edit('main.ts', (text) => text.replace('client/client.js', clientFile));
  writeJson(join(folder, 'package.json'), { type: format.type });
  writeJson(join(folder, 'tsconfig.json'), {
    compilerOptions: { ...compilerOptionsFor(format), outDir: '.' },
    files: ['main.ts'],
  });
  run(
    folder,
    'env',
    `PATH=${join(project, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
    'CHECKPOINT_DISABLE=1',
    // Generating runs no schema engine, but Prisma would download a missing one unless given a path.
    `PRISMA_SCHEMA_ENGINE_BINARY=${process.execPath}`,
    process.execPath,
    join(root, 'node_modules/prisma/build/index.js'),
    'generate',
  );
  node(folder, join(root, 'node_modules/typescript/bin/tsc'));
  node(folder, 'main.js');
}

const OUTPUT = 'output = "./client"';

export const PRISMA_CASES = {
  'prisma-generator'(workspace) {
    const project = workspace.project('prisma');
    for (const format of [FORMATS.esm, FORMATS.commonjs])
      generateAndRun(project, format, ['provider = "prisma-client"', OUTPUT], 'client/client.js');
    const older = ['provider = "prisma-client-js"', OUTPUT];
    generateAndRun(project, FORMATS.commonjs, older, 'client/index.js');
  },

  'drizzle-1'(workspace) {
    const folder = mkdtempSync(join(workspace.project('prisma'), 'app-'));
    cpSync(join(root, 'test/package/drizzle-app'), folder, { recursive: true });
    writeJson(join(folder, 'package.json'), { type: 'module' });
    writeJson(join(folder, 'tsconfig.json'), {
      compilerOptions: compilerOptionsFor(FORMATS.esm),
      files: ['main.ts'],
    });
    node(folder, join(root, 'node_modules/typescript/bin/tsc'));
    node(folder, 'out/main.js');
  },
};
