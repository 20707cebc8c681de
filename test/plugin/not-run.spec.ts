import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Controller, Get } from '@nestjs/common';
import { MapperModule } from 'nestjs-mapto';
import { startApp } from '../support/apps.js';

@Controller()
class PlainController {
  @Get() read() {}
}

const plugins = ['nestjs-mapto'];
const app = (root: string, compilerOptions?: object) => ({ root, compilerOptions });

async function logsWith(config: object | string): Promise<string[]> {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'not-run-'))];
  const text = typeof config === 'string' ? config : JSON.stringify(config);
  writeFileSync(join(folder, 'nest-cli.json'), text);
  process.chdir(folder);
  try {
    const imports = [MapperModule.forRoot({ strict: true })];
    const started = await startApp({ imports, controllers: [PlainController] });
    await started.app.close();
    return started.logs;
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
}

describe('an app that was compiled without the plugin', () => {
  it.each([
    [{ compilerOptions: { plugins } }, /Build with `nest build`/],
    [
      { compilerOptions: { plugins: [{ name: plugins[0] }], builder: { type: 'swc' } } },
      /swc runs no/,
    ],
    [
      { compilerOptions: { plugins, builder: 'rspack' }, projects: { a: app('a') } },
      /rspack runs no/,
    ],
  ])('starts, and is told of %j', async (config, fix) => {
    const logs = await logsWith(config);
    expect(logs).toEqual([expect.stringMatching(/\[plugin_not_run]$/)]);
    expect(logs[0]).toMatch(fix);
  });

  it.each([
    { compilerOptions: { plugins: ['@nestjs/swagger'] } },
    { projects: { a: app('apps/a', { plugins }), b: app('apps/b') } },
    '{ broken',
    'null',
  ])('is told nothing of %j', async (config) => {
    expect(await logsWith(config)).toEqual([]);
  });
});
