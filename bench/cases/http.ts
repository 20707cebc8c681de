import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { asFastAs, assertSameOutput, median, type Result } from '../measure.js';

const ROUTES = ['hand', 'mapto', 'serializer'] as const;
const ROUNDS = 5;

async function requestsASecond(url: string): Promise<number> {
  const { requests, duration, non2xx, errors } = await autocannon({
    url,
    connections: 8,
    duration: 2,
  });
  assert.equal(non2xx + errors, 0);
  return requests.total / duration;
}

export async function route(): Promise<Result[]> {
  const server = fork(new URL('../http-server.js', import.meta.url));
  try {
    const [address] = (await once(server, 'message')) as [string];
    await assertSameOutput(
      Object.fromEntries(
        ROUTES.map((name) => [name, async () => (await fetch(`${address}/${name}`)).text()]),
      ),
    );
    const rates = ROUTES.map((): number[] => []);
    // The first round only warms up.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [index, name] of ROUTES.entries())
        rates[index].push(await requestsASecond(`${address}/${name}`));
    }
    const [hand, mapto, serializer] = rates.map((values) => median(values.slice(1)));
    const work = 'a Fastify route with 100 orders';
    return [
      asFastAs(work, 'a hand-mapped route', mapto / hand, 1),
      asFastAs(work, 'ClassSerializerInterceptor', mapto / serializer, 10),
    ];
  } finally {
    server.kill();
  }
}
