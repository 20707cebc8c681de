// Starts MongoDB, MariaDB and Redis on loopback, runs test/servers/*.server.ts, and stops them.
// Usage: npm run test:servers [-- options for Jest]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from './support/project.mjs';

const HOST = '127.0.0.1';
const LONGEST_START = 120_000;
const LONGEST_STOP = 20_000;

const mariadbOptions = (folder) => [
  '--no-defaults',
  `--user=${userInfo().username}`,
  `--datadir=${join(folder, 'data')}`,
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-log-file-size=8M',
];

const SERVERS = [
  {
    program: 'mongod',
    install: 'micromamba create -p DIR -c conda-forge mongodb, then add DIR/bin to PATH',
    variable: 'MAPTO_MONGODB_URL',
    url: (port) => `mongodb://${HOST}:${port}`,
    options: (folder, port) => [
      `--dbpath=${folder}`,
      `--bind_ip=${HOST}`,
      `--port=${port}`,
      '--nounixsocket',
      '--wiredTigerCacheSizeGB=0.25',
    ],
  },
  {
    program: 'mariadbd',
    install: 'apt-get install mariadb-server',
    variable: 'MAPTO_MARIADB_URL',
    url: (port) => `mysql://root@${HOST}:${port}`,
    setUp: {
      program: 'mariadb-install-db',
      options: (folder) => [
        ...mariadbOptions(folder),
        '--auth-root-authentication-method=normal',
        '--skip-test-db',
      ],
    },
    options: (folder, port) => [
      ...mariadbOptions(folder),
      `--bind-address=${HOST}`,
      `--port=${port}`,
      `--socket=${join(folder, 'socket')}`,
    ],
  },
  {
    program: 'redis-server',
    install: 'apt-get install redis-server',
    variable: 'MAPTO_REDIS_URL',
    url: (port) => `redis://${HOST}:${port}`,
    options: (folder, port) => ['--bind', HOST, '--port', `${port}`, '--dir', folder, '--save', ''],
  },
];

/** Debian puts servers in /usr/sbin, which is on the PATH of root alone. */
function find(program) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function isListening(port) {
  const socket = connect(port, HOST);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

const children = new Set();
let isStopping = false;

function run(program, options, settings) {
  if (isStopping) throw new Error('Stopped.');
  const child = spawn(program, options, settings);
  const running = { child, output: '', exit: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (text) => (running.output = (running.output + text).slice(-4_000)));
  children.add(running);
  return running;
}

async function start({ program, setUp, options, variable, url }, scratch) {
  const folder = join(scratch, program);
  mkdirSync(folder);
  if (setUp !== undefined) {
    const setting = run(find(setUp.program), setUp.options(folder));
    if ((await setting.exit) !== 0) throw new Error(`${setUp.program} failed:\n${setting.output}`);
  }
  const port = await freePort();
  const server = run(find(program), options(folder, port));
  const deadline = Date.now() + LONGEST_START;
  while (!(await isListening(port))) {
    const hasEnded = server.child.exitCode !== null || server.child.signalCode !== null;
    if (hasEnded || Date.now() > deadline)
      throw new Error(`${program} did not start:\n${server.output}`);
    await sleep(100);
  }
  return [variable, url(port)];
}

async function stopAll() {
  isStopping = true;
  const stop = async ({ child, exit }) => {
    child.kill();
    const timer = setTimeout(() => child.kill('SIGKILL'), LONGEST_STOP);
    await exit.finally(() => clearTimeout(timer));
  };
  await Promise.allSettled([...children].map(stop));
}

const missing = SERVERS.flatMap(({ program, setUp, install }) =>
  [program, setUp?.program]
    .filter((name) => name !== undefined && find(name) === undefined)
    .map((name) => `${name} was not found. Install it: ${install}`),
);
if (missing.length > 0) {
  console.error(missing.join('\n'));
  process.exit(1);
}

const scratch = mkdtempSync(join(tmpdir(), 'mapto-servers-'));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stopAll());
try {
  const addresses = await Promise.all(SERVERS.map((server) => start(server, scratch)));
  const jest = [
    '--experimental-vm-modules',
    '--disable-warning=ExperimentalWarning',
    join(root, 'node_modules/jest/bin/jest.js'),
    String.raw`--testRegex=\.server\.ts$`,
    ...process.argv.slice(2),
  ];
  const env = { ...process.env, ...Object.fromEntries(addresses) };
  process.exitCode =
    (await run(process.execPath, jest, { cwd: root, env, stdio: 'inherit' }).exit) ?? 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await stopAll();
  rmSync(scratch, { recursive: true, force: true });
}
