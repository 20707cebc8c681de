// Packs the library, installs it outside the checkout and uses it as apps of several kinds do.
// Usage: npm run check:package [-- [--list] [--keep] case ...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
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

/** It shares nothing with the others, and takes nearly as long as all of them together. */
const RUNS_APART = 'git';

/** Runs one case in a process of its own, which prints its own outcome. */
async function runApart(name) {
  const flags = values.keep ? ['--keep'] : [];
  const child = spawn(process.execPath, [import.meta.filename, ...flags, name], {
    stdio: 'inherit',
  });
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exitCode = 1;
}

if (values.list) {
  console.log(known.join('\n'));
} else {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'nestjs-mapto-')));
  if (values.keep) console.log(`Working in ${folder}`);
  else process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

  const workspace = new Workspace(folder);
  const names = positionals.length > 0 ? positionals : known;
  const apart = names.length > 1 && names.includes(RUNS_APART) ? runApart(RUNS_APART) : undefined;
  for (const name of names.filter((other) => apart === undefined || other !== RUNS_APART)) {
    const start = performance.now();
    const faults = [];
    try {
      await CASES[name](workspace);
    } catch (error) {
      faults.push(error.message);
    }
    report(`${name} (${Math.round((performance.now() - start) / 1000)} s)`, faults);
  }
  await apart;
}
