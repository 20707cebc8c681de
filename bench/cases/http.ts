import assert from 'node:assert/strict';
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { asFastAs, assertSameOutput, median, type Result } from '../measure.js';

interface Server {
  readonly child: ChildProcess;
  readonly address: string;
}

interface Load {
  readonly requestsASecond: number;
  /** The server's own, so that the client's share does not hide a difference. */
  readonly cpuTimeARequest: number;
}

async function cpuTimeOf({ child }: Server): Promise<number> {
  child.send('cpu');
  return (await once(child, 'message'))[0] as number;
}

async function load(server: Server, path: string, seconds: number): Promise<Load> {
  const before = await cpuTimeOf(server);
  const { requests, duration, non2xx, errors } = await autocannon({
    url: new URL(path, server.address).href,
    connections: 8,
    duration: seconds,
    sampleInt: 100,
  });
  assert.equal(non2xx + errors, 0);
  return {
    requestsASecond: requests.total / duration,
    cpuTimeARequest: ((await cpuTimeOf(server)) - before) / requests.total,
  };
}

/** Checks that the routes answer alike, then loads them in turn so that drift hits all alike. */
export async function loadInRounds<Path extends string>(
  server: Server,
  paths: readonly Path[],
  rounds: number,
  seconds: number,
): Promise<Record<Path, Load>[]> {
  const text = async (path: Path): Promise<string> =>
    (await fetch(new URL(path, server.address))).text();
  await assertSameOutput(Object.fromEntries(paths.map((path) => [path, () => text(path)])));
  for (const path of paths) await load(server, path, 2);
  const results: Record<Path, Load>[] = [];
  for (let round = 0; round < rounds; round++) {
    const loads = {} as Record<Path, Load>;
    for (const path of round % 2 === 0 ? paths : paths.toReversed())
      loads[path] = await load(server, path, seconds);
    results.push(loads);
  }
  return results;
}

async function onPlatform(platform: 'Fastify' | 'Express'): Promise<Result[]> {
  const child = fork(new URL('../http-server.js', import.meta.url), [platform]);
  try {
    const server = { child, address: (await once(child, 'message'))[0] as string };
    const small = await loadInRounds(server, ['small-empty', 'small-mapto'], 21, 0.3);
    const large = await loadInRounds(server, ['hand', 'mapto', 'json', 'serializer'], 9, 1);
    const rate = (path: 'mapto' | 'json', rival: 'hand' | 'serializer'): number =>
      median(large.map((round) => round[path].requestsASecond / round[rival].requestsASecond));
    const goal = (least: number): number | undefined =>
      platform === 'Fastify' ? least : undefined;
    const name = platform === 'Fastify' ? 'a Fastify route' : 'an Express route';
    const work = `${name} with 100 orders`;
    return [
      asFastAs(work, 'a hand-mapped route', rate('mapto', 'hand'), goal(1)),
      asFastAs(work, 'ClassSerializerInterceptor', rate('mapto', 'serializer'), goal(10)),
      asFastAs(
        `${work} and output: 'json'`,
        'a hand-mapped route',
        rate('json', 'hand'),
        goal(1.8),
      ),
      {
        work: `${name} with one small object, in CPU time`,
        ratio: median(
          small.map(
            (round) => round['small-mapto'].cpuTimeARequest / round['small-empty'].cpuTimeARequest,
          ),
        ),
        unit: '× an empty interceptor',
        goal: ['at most', 1.05],
      },
    ];
  } finally {
    child.kill();
  }
}

export async function route(): Promise<Result[]> {
  return [...(await onPlatform('Fastify')), ...(await onPlatform('Express'))];
}
