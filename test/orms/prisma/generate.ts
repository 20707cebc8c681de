import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

export const GENERATORS = `
generator client {
  provider            = "prisma-client"
  output              = "./client"
  moduleFormat        = "esm"
  importFileExtension = "js"
}

generator mapto {
  provider = "nestjs-mapto"
  output   = "./models"
}
`;

export const datasource = (provider: string): string =>
  `datasource db {\n  provider = "${provider}"\n}\n`;

/** Runs `prisma generate` with this library's generator. Each caller has a folder of its own. */
export function generate(name: string, schema: string): string {
  const folder = join(root, 'build/prisma', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'bin'), { recursive: true });
  writeFileSync(join(folder, 'schema.prisma'), schema);
  const [{ text }] = buildSync({
    entryPoints: [join(root, 'lib/integrations/prisma/generator/main.ts')],
    bundle: true,
    platform: 'node',
    write: false,
  }).outputFiles;
  writeFileSync(join(folder, 'bin/package.json'), '{ "type": "commonjs" }');
  writeFileSync(join(folder, 'bin/nestjs-mapto'), text, { mode: 0o755 });
  const cli = join(root, 'node_modules/prisma/build/index.js');
  execFileSync(process.execPath, [cli, 'generate', '--schema', join(folder, 'schema.prisma')], {
    stdio: 'pipe',
    env: {
      ...process.env,
      PATH: `${join(folder, 'bin')}${delimiter}${process.env.PATH}`,
      CHECKPOINT_DISABLE: '1',
      // Generating runs no schema engine, but Prisma would download a missing one unless given a path.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    },
  });
  return folder;
}
