import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The entry points that hold code, with the path of each one's ESM declarations. */
export const entries = Object.entries(manifest.exports)
  .filter(([, target]) => typeof target === 'object')
  .map(([subpath, target]) => ({
    name: subpath === '.' ? 'main' : subpath.slice(2),
    specifier: manifest.name + subpath.slice(1),
    types: join(root, target.import.types),
  }));

export function requireBuild() {
  if (!existsSync(join(root, manifest.main))) fail('There is no dist/. Run `npm run build` first.');
}

/**
 * A folder that lasts as long as the process. It is inside the package, so that code in it can
 * import the package by name.
 */
export function scratchFolder(name) {
  mkdirSync(join(root, 'build'), { recursive: true });
  const folder = mkdtempSync(join(root, 'build', `${name}-`));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Prints one check's outcome. Any fault fails the process, once the other checks have run. */
export function report(name, faults) {
  console.log(`${faults.length === 0 ? 'ok  ' : 'FAIL'} ${name}`);
  for (const fault of faults) console.log(fault.trimEnd().replace(/^/gm, '     '));
  if (faults.length > 0) process.exitCode = 1;
}
