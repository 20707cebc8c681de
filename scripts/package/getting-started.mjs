// Does what docs/getting-started.md tells a reader to do, block by block, with the packed library.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fileNameOf, readPage } from '../docs/markdown.mjs';
import { manifest, root } from '../support/project.mjs';
import { run } from './run.mjs';

const PAGE = 'docs/getting-started.md';
const NEST_CLI = '@nestjs/cli@12.0.15';
const START_TIME_CAP_MS = 5 * 60_000;

/** The generated app listens on port 3000 of every interface. This moves it to a free one on loopback. */
const ON_LOOPBACK = `
import { Server } from 'node:http';
const { listen } = Server.prototype;
Server.prototype.listen = function (...given) {
  this.once('listening', () => console.log('Moved to 127.0.0.1:' + this.address().port));
  return listen.call(this, 0, '127.0.0.1', given.find((value) => typeof value === 'function'));
};
`;

class Reader {
  #folder;
  #tarball;
  #tools;
  #server;
  #address;
  #log = '';
  #printed;
  results = 0;

  /** `tools` is the folder that has the `nest` command. */
  constructor(tarball, tools) {
    this.#tools = tools;
    this.#tarball = tarball;
    this.#folder = mkdtempSync(join(dirname(dirname(tarball)), 'getting-started-'));
  }

  async follow(block) {
    const [name, text] = [fileNameOf(block), `${block.lines.join('\n')}\n`];
    if (name !== undefined) return writeFileSync(join(this.#folder, name), text);
    if (block.language === 'json') return this.#compare(text);
    assert.equal(block.language, 'sh', `${PAGE}:${block.line}: the block names no file.`);
    for (const command of block.lines) await this.#type(command);
  }

  async stop() {
    if (this.#server?.exitCode !== null) return;
    // The whole group, since npm starts Nest's CLI, and that starts the app.
    process.kill(-this.#server.pid);
    await once(this.#server, 'exit');
  }

  async #type(command) {
    if (command.startsWith('cd ')) this.#folder = join(this.#folder, command.slice(3));
    else if (command === 'npm start') this.#address = await this.#start();
    else {
      const local = command
        .replace(`install ${manifest.name}`, `install "${this.#tarball}"`)
        .replace('localhost:3000', `--noproxy '*' ${this.#address}`);
      this.#printed = run(this.#folder, 'sh', '-c', `PATH="${this.#tools}:$PATH"; ${local}`);
    }
  }

  #start() {
    const preload = join(dirname(this.#folder), 'on-loopback.mjs');
    writeFileSync(preload, ON_LOOPBACK);
    const env = { ...process.env, NODE_OPTIONS: `--import=${pathToFileURL(preload).href}` };
    const server = (this.#server = spawn('npm', ['start'], {
      cwd: this.#folder,
      env,
      detached: true,
    }));
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(new Error(`The app did not start.\n${this.#log}`));
      setTimeout(giveUp, START_TIME_CAP_MS).unref();
      server.on('error', reject).on('exit', giveUp);
      for (const output of [server.stdout, server.stderr]) {
        output.on('data', (chunk) => {
          const address = /Moved to (\S+)\n/.exec((this.#log += chunk))?.[1];
          if (address) resolve(address);
        });
      }
    });
  }

  #compare(shown) {
    assert.deepEqual(JSON.parse(this.#printed), JSON.parse(shown));
    assert.doesNotMatch(this.#log, /WARN|ERROR/);
    this.results++;
  }
}

export async function followGettingStarted(workspace) {
  const tools = mkdtempSync(join(dirname(dirname(workspace.tarball())), 'nest-cli-'));
  run(tools, 'npm', 'install', '--prefix', tools, '--prefer-offline', '--no-audit', NEST_CLI);
  const reader = new Reader(workspace.tarball(), join(tools, 'node_modules/.bin'));
  try {
    for (const block of readPage(join(root, PAGE)).blocks) {
      if (!block.hidden) await reader.follow(block);
    }
  } finally {
    await reader.stop();
  }
  assert.ok(reader.results > 0, `${PAGE} shows no result to compare with.`);
}
