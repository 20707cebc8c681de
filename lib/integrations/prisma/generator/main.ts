#!/usr/bin/env node
// Prisma starts this program, sends one JSON-RPC request a line, and reads the answers from stderr.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { clientSpecifier } from './find-client.js';
import type { GeneratorOptions } from './protocol.js';
import { writeModels } from './write-models.js';

const MANIFEST = { prettyName: 'nestjs-mapto models', defaultOutput: './generated/mapto' };
const USAGE =
  'This is a Prisma generator. Add it to your schema and run `prisma generate`:\n\ngenerator mapto {\n  provider = "nestjs-mapto"\n  output   = "../src/generated/mapto"\n}';
/** JSON-RPC's code for an error of the server. */
const FAILED = -32_000;

function generate({ generator, otherGenerators, dmmf, datasources }: GeneratorOptions): null {
  const folder = generator.output?.value;
  if (!folder) throw new Error('Give the generator nestjs-mapto an `output` folder.');
  const client = clientSpecifier(folder, generator, otherGenerators);
  const text = writeModels(dmmf, datasources[0]?.activeProvider, client);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'index.ts'), text);
  return null;
}

function answer(method: string, params: GeneratorOptions): object {
  try {
    if (method === 'getManifest') return { result: { manifest: MANIFEST } };
    if (method === 'generate') return { result: generate(params) };
    throw new Error(`The generator nestjs-mapto has no method '${method}'.`);
  } catch (error) {
    return { error: { code: FAILED, message: (error as Error).message, data: {} } };
  }
}

if (process.env.PRISMA_GENERATOR_INVOCATION === undefined) {
  console.error(USAGE);
  process.exitCode = 1;
} else {
  createInterface({ input: process.stdin, crlfDelay: Infinity }).on('line', (line) => {
    const { id, method, params } = JSON.parse(line);
    process.stderr.write(`${JSON.stringify({ jsonrpc: '2.0', id, ...answer(method, params) })}\n`);
  });
}
