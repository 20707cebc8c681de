import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { FileRecord } from './recorder.js';

const STAMP = /nestjs-mapto facts [\da-f]{16}/;

/** Text that a compiled file holds, and that changes with its record. Undefined if nothing is recorded. */
export function stampOf({ recordings, imports }: FileRecord): string | undefined {
  if (recordings.length === 0) return undefined;
  const text = JSON.stringify([
    recordings.map(({ id, facts }) => [id, facts]),
    imports.map((other) => (typeof other === 'string' ? other : basename(other.fileName))),
  ]);
  return `nestjs-mapto facts ${createHash('sha256').update(text).digest('hex').slice(0, 16)}`;
}

export function stampIn(compiled: string): string | undefined {
  return STAMP.exec(compiled)?.[0];
}
