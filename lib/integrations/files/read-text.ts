import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Problem } from '../../core/door/helpers.js';
import { MapperConfigError } from '../../core/index.js';
import { SourceFile } from './source-file.js';

const LARGEST_FILE = 1024 * 1024;

/** The decoder's mark for a byte that it cannot read, or a control character that no text has. */
const UNREADABLE = /(?![\t\n])[\p{Cc}\ufffd].*/gu;

function refusal(path: string, message: string, cause?: unknown): MapperConfigError {
  return new MapperConfigError([new Problem('invalid_file', message, cause).at(path)]);
}

function attempt<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const message =
      code === 'ENOENT'
        ? `There is no file at ${resolve(path)}. If the app runs from a build folder, have the build copy the file: list it under \`assets\` in nest-cli.json.`
        : `The file cannot be read (${code}). Check its path and permissions.`;
    throw refusal(path, message, error);
  }
}

function readBytes(path: string): Buffer {
  const stats = attempt(path, () => statSync(path));
  if (!stats.isFile()) throw refusal(path, 'This is not a file. Name a YAML or JSON file.');
  if (stats.size > LARGEST_FILE) {
    const message = `The file has ${stats.size} bytes, and the limit is ${LARGEST_FILE} (1 MiB). Split it into several files.`;
    throw refusal(path, message);
  }
  return attempt(path, () => readFileSync(path));
}

/** Without a byte-order mark, the zero bytes of the first character, which is ASCII, tell. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00))/.test(start)) return 'UTF-32';
  if (/^(feff|00)/.test(start)) return 'UTF-16BE';
  return /^(fffe|..00)/.test(start) ? 'UTF-16LE' : 'UTF-8';
}

/** Gives the same text however the file was saved: no byte-order mark, LF, composed accents. */
export function readText(path: string): SourceFile {
  const bytes = readBytes(path);
  const encoding = encodingOf(bytes);
  if (encoding === 'UTF-32')
    throw refusal(`${path}:1:1`, 'The file is in UTF-32. Save it as UTF-8.');
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\ufeff+/, '')
    .replaceAll(/\r\n?/g, '\n')
    .normalize('NFC');
  const file = new SourceFile(path, text);
  for (const { 0: rest, index } of text.matchAll(UNREADABLE)) {
    file.report(
      index,
      rest.startsWith('\ufffd')
        ? `A byte here is not ${encoding} text. Save the file as UTF-8, and check this character.`
        : `There is a control character here (code ${rest.charCodeAt(0)}). Remove it, and save the file as UTF-8.`,
    );
  }
  file.throwFaults();
  return file;
}
