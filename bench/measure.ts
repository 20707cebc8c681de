import assert from 'node:assert/strict';
import { GCProfiler } from 'node:v8';
import { Bench } from 'tinybench';

export type Work = () => unknown;

export interface Result {
  readonly work: string;
  readonly ratio: number;
  /** Such as `at most 1.25`. Left out for a figure that is only reported. */
  readonly goal?: readonly ['at most' | 'at least', number];
  readonly unit: string;
}

const ROUNDS = 9;
const ROUND_MS = 80;

/** Holds each result, so that the optimiser cannot drop the work. */
export const sink: { value: unknown } = { value: undefined };

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Data as JSON would carry it, so that contenders with classes of their own can be compared. */
function asData(output: unknown): unknown {
  const isJson = typeof output === 'string' || Buffer.isBuffer(output);
  return JSON.parse(isJson ? output.toString() : JSON.stringify(output));
}

export async function assertSameOutput(contenders: Record<string, Work>): Promise<void> {
  const [first, ...others] = Object.entries(contenders);
  const wanted = asData(await first[1]());
  for (const [name, work] of others)
    assert.deepEqual(asData(await work()), wanted, `${name} differs from ${first[0]}`);
}

/** The median time of each, over rounds that take them in turn so that drift hits all alike. */
export async function timeEach<Name extends string>(
  contenders: Record<Name, Work>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Work>(contenders);
  const times = entries.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    const bench = new Bench({
      time: ROUND_MS,
      iterations: 3,
      warmupTime: round === 0 ? 300 : 5,
      warmupIterations: 1,
      throws: true,
    });
    for (const [name, work] of entries) {
      const isAsync = work.constructor.name === 'AsyncFunction';
      bench.add(name, isAsync ? work : () => void (sink.value = work()), { async: isAsync });
    }
    for (const [index, { result }] of (await bench.run()).entries()) {
      assert(result.state === 'completed');
      times[index].push(result.latency.mean);
    }
  }
  return Object.fromEntries(entries.map(([name], index) => [name, median(times[index])])) as Record<
    Name,
    number
  >;
}

/** Checks that all give the same output, then times them. */
export async function compare<Name extends string>(
  contenders: Record<Name, Work>,
): Promise<Record<Name, number>> {
  await assertSameOutput(contenders);
  return timeEach(contenders);
}

/** The bytes that one call allocates: the heap's growth, plus what each collection on the way freed. */
export function allocatedBy(work: Work, calls: number): number {
  const samples = Array.from({ length: 5 }, () => {
    gc?.();
    const profiler = new GCProfiler();
    profiler.start();
    const before = process.memoryUsage().heapUsed;
    for (let call = 0; call < calls; call++) sink.value = work();
    const grown = process.memoryUsage().heapUsed - before;
    const freed = profiler
      .stop()
      .statistics.map(
        ({ beforeGC, afterGC }) =>
          beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      );
    return freed.reduce((sum, bytes) => sum + bytes, grown) / calls;
  });
  return median(samples);
}

export function timesHand(work: string, ratio: number, limit?: number): Result {
  return {
    work,
    ratio,
    unit: '× hand-written',
    goal: limit === undefined ? undefined : ['at most', limit],
  };
}

export function asFastAs(work: string, rival: string, ratio: number, least?: number): Result {
  return {
    work,
    ratio,
    unit: `× as fast as ${rival}`,
    goal: least === undefined ? undefined : ['at least', least],
  };
}
