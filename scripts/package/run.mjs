import { spawnSync } from 'node:child_process';

const TIME_CAP_MS = 15 * 60_000;

/** Runs a command and gives what it printed. If it fails, the error holds all of its output. */
export function run(cwd, command, ...args) {
  // NODE_PATH would let a consumer find packages that it has not installed.
  const env = { ...process.env, NODE_PATH: '' };
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: TIME_CAP_MS,
  });
  if (status === 0) return stdout;
  const output = [error?.message, stdout, stderr].filter(Boolean).join('\n');
  throw new Error(`${[command, ...args].join(' ')} failed in ${cwd}\n${output}`);
}

export const node = (cwd, ...args) => run(cwd, process.execPath, ...args);
