import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { manifest, root } from '../support/project.mjs';

const SETTINGS = `
generator client {
  provider            = "prisma-client"
  output              = "./generated"
  moduleFormat        = "esm"
  importFileExtension = "js"
}

datasource db {
  provider = "sqlite"
}
`;

/** Writes a client for the schema's models into `generated`, and runs the schema's own generators. */
export function generatePrismaClient(schema) {
  appendFileSync(schema, SETTINGS);
  // An install would link this library's generator into node_modules/.bin.
  const bin = join(dirname(schema), 'bin');
  mkdirSync(bin);
  for (const [name, path] of Object.entries(manifest.bin))
    symlinkSync(join(root, path), join(bin, name));
  const cli = join(root, 'node_modules/prisma/build/index.js');
  execFileSync(process.execPath, [cli, 'generate', '--schema', schema], {
    stdio: 'pipe',
    // Generating runs no schema engine, but Prisma would download a missing one unless given a path.
    env: {
      ...process.env,
      PATH: `${bin}${delimiter}${process.env.PATH}`,
      CHECKPOINT_DISABLE: '1',
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    },
  });
}
