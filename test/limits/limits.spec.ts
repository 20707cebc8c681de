import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';

const BUNDLE = 'build/limits/hostile-inputs.mjs';
const WAYS = ['map', 'mapAsync', 'toPlain', 'mapInto', 'json', 'merge', 'diff'];
const all = (outcome: string) => Object.fromEntries(WAYS.map((way) => [way, outcome]));

beforeAll(() => {
  buildSync({
    entryPoints: ['test/limits/hostile-inputs.ts'],
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
  });
});

it.each<[string, unknown]>([
  ['deep', all('max_depth')],
  ['doubling', { ...all('ok'), toPlain: 'max_objects', json: 'max_objects' }],
  ['clique', { ...all('ok'), toPlain: 'max_objects', json: 'max_depth' }],
  ['large clique', all('max_depth')],
  ['no depth limit', 'max_depth'],
  ['new keys', 'flat'],
  ['a million calls', 'flat'],
  ['large JSON', 'flat'],
  [
    'huge text',
    {
      index: 'invalid_path',
      alias: 'invalid_path',
      path: 'invalid_path',
      expression: 'invalid_expression',
      nested: 'ok',
      number: 'invalid_value',
      bigint: 'invalid_value',
      date: 'invalid_value',
      key: 'ok',
    },
  ],
])('gives a result or a clear error under a 512 MB heap: %s', (name, wanted) => {
  // The cap only catches a hang; speed is the benchmark's business.
  const output = execFileSync(
    process.execPath,
    ['--max-old-space-size=512', '--expose-gc', BUNDLE, name],
    { encoding: 'utf8', timeout: 55_000 },
  );
  expect(JSON.parse(output)).toEqual(wanted);
});
