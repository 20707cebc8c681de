// Packs the library, installs it outside the checkout and uses it as apps of several kinds do.
// Usage: npm run check:package [-- [--list] [--keep] case ...]
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CASES } from './package/cases.mjs';
import { Workspace } from './package/workspace.mjs';
import { fail, report } from './support/project.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { list: { type: 'boolean' }, keep: { type: 'boolean' } },
});
const known = Object.keys(CASES);
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) fail(`There is no case "${unknown}". The cases are: ${known.join(', ')}.`);

if (values.list) {
  console.log(known.join('\n'));
} else {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'nestjs-mapto-')));
  if (values.keep) console.log(`Working in ${folder}`);
  else process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

  const workspace = new Workspace(folder);
  for (const name of positionals.length > 0 ? positionals : known) {
    const start = performance.now();
    const faults = [];
    try {
      await CASES[name](workspace);
    } catch (error) {
      faults.push(error.message);
    }
    report(`${name} (${Math.round((performance.now() - start) / 1000)} s)`, faults);
  }
}
