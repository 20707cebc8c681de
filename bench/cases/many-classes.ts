import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { makePair, type Pair, startOurs, startTheirs } from '../fixtures/generated-classes.js';
import { asFastAs, assertSameOutput, compare, median, type Result, type Work } from '../measure.js';

function oneCallEach(
  pairs: readonly Pair[],
  repeats: number,
): Record<'mapto' | 'automapper', Work> {
  const [ours, theirs] = [startOurs(pairs), startTheirs(pairs)];
  const rotation = Array.from({ length: repeats }, () => pairs).flat();
  return {
    mapto: () => rotation.map(({ source, Ours }) => ours.map(source, Ours)),
    automapper: () =>
      rotation.map(({ theirSource, TheirSource, Theirs }) =>
        theirs.map(theirSource as never, TheirSource, Theirs),
      ),
  };
}

export async function singleCalls(): Promise<Result[]> {
  const time = await compare(
    oneCallEach(
      Array.from({ length: 20 }, () => makePair(8, 'distinct')),
      10,
    ),
  );
  return [
    asFastAs(
      'one flat object a call, through 20 DTO classes',
      '@automapper',
      time.automapper / time.mapto,
      8,
    ),
  ];
}

function startUpTime(contender: string, names: string): Record<'started' | 'used', number> {
  const script = fileURLToPath(new URL('../start-up-process.js', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', script, contender, names], { encoding: 'utf8' }),
  ) as Record<'started' | 'used', number>;
}

export async function startUp(): Promise<Result[]> {
  const results: Result[] = [];
  for (const names of ['shared', 'distinct'] as const) {
    await assertSameOutput(
      oneCallEach(
        Array.from({ length: 5 }, () => makePair(20, names)),
        1,
      ),
    );
    const rounds = Array.from({ length: 11 }, () => [
      startUpTime('automapper', names),
      startUpTime('mapto', names),
    ]);
    const ratio = (stage: 'started' | 'used'): number =>
      median(rounds.map(([theirs, ours]) => theirs[stage] / ours[stage]));
    results.push(
      asFastAs(
        `start-up with 500 mappings of 20 fields, ${names} names`,
        '@automapper',
        ratio('started'),
        1,
      ),
      asFastAs(
        `the same, and the first use of each, ${names} names`,
        '@automapper',
        ratio('used'),
        1,
      ),
    );
  }
  return results;
}

export function memory(): Result[] {
  const script = fileURLToPath(new URL('../memory-process.js', import.meta.url));
  const kilobytes = (count: number, uses: number): number =>
    Number(
      execFileSync(process.execPath, ['--expose-gc', script, `${count}`, `${uses}`], {
        encoding: 'utf8',
      }),
    ) / 1024;
  return [
    {
      work: 'memory for each DTO of 20 fields, after a map and a toJson',
      ratio: kilobytes(2000, 1),
      unit: ' KB',
      goal: ['at most', 50],
    },
    { work: 'the same, once both are compiled', ratio: kilobytes(200, 150), unit: ' KB' },
  ];
}
