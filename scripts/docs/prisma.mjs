import { execFileSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/project.mjs';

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

/** Writes a client for the schema's models into `generated`, beside the schema. */
export function generatePrismaClient(schema) {
  appendFileSync(schema, SETTINGS);
  const cli = join(root, 'node_modules/prisma/build/index.js');
  execFileSync(process.execPath, [cli, 'generate', '--schema', schema], {
    stdio: 'pipe',
    // Generating runs no schema engine, but Prisma would download a missing one unless given a path.
    env: {
      ...process.env,
      CHECKPOINT_DISABLE: '1',
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    },
  });
}
