import { existsSync, readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { GeneratorBlock } from './protocol.js';

const CLIENTS = new Set<unknown>(['prisma-client', 'prisma-client-js']);

/** Unless it is told, Prisma works the extension out from tsconfig.json. Its own files show the result. */
function importExtension(own: GeneratorBlock, client: GeneratorBlock, folder: string): string {
  const given = own.config.importFileExtension ?? client.config.importFileExtension;
  if (typeof given === 'string') return given && `.${given}`;
  const file = join(folder, `client.${String(client.config.generatedFileExtension ?? 'ts')}`);
  const found =
    existsSync(file) && /from ["']\.\/enums(\.\w+)?["']/.exec(readFileSync(file, 'utf8'));
  return found ? (found[1] ?? '') : '.js';
}

/** What a file in `folder` imports the Prisma client by. */
export function clientSpecifier(
  folder: string,
  own: GeneratorBlock,
  others: readonly GeneratorBlock[],
): string {
  const client = others.find(({ provider }) => CLIENTS.has(provider.value));
  if (client === undefined) {
    throw new Error(
      'The generator nestjs-mapto takes its types from the Prisma client. Add a generator with provider = "prisma-client", and generate both.',
    );
  }
  const isScript = client.provider.value === 'prisma-client-js';
  const output = client.output?.value;
  if (!output || (isScript && !client.isCustomOutput)) return '@prisma/client';
  if (`${resolve(folder)}${sep}`.startsWith(`${resolve(output)}${sep}`)) {
    throw new Error(
      "Prisma empties the client's folder. Give the generator nestjs-mapto an `output` beside it, not inside it.",
    );
  }
  const path = relative(folder, output).replaceAll(sep, '/');
  const file = isScript ? 'index.js' : `client${importExtension(own, client, output)}`;
  return `${path.startsWith('../') ? '' : './'}${path}/${file}`;
}
