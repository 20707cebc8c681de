import assert from 'node:assert/strict';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { makePair } from '../fixtures/generated-classes.js';
import { median, type Result, sink, timeEach } from '../measure.js';

function tenfold(work: string, ratio: number, of: 'time' | 'memory' = 'time'): Result {
  return { work, ratio, unit: `× the ${of} of a tenth`, goal: ['at most', 15] };
}

interface Category {
  name: string;
  child: Category | null;
}

class CategoryDto {
  @MapField() name: string;
  @MapField() label: string;
  @MapField(() => CategoryDto) child: CategoryDto | null;
}

const depthOf = (node: CategoryDto | null): number => (node === null ? 0 : 1 + depthOf(node.child));

/** The memory that a call holds while all of its rules wait. */
async function heldBy(start: () => Promise<unknown>): Promise<number> {
  const samples: number[] = [];
  for (let round = 0; round < 5; round++) {
    gc?.();
    const before = process.memoryUsage().heapUsed;
    const calls = Array.from({ length: 20 }, start);
    gc?.();
    samples.push(process.memoryUsage().heapUsed - before);
    sink.value = await Promise.all(calls);
  }
  return median(samples);
}

async function asyncTree(): Promise<Result[]> {
  const mapper = createMapper({
    profiles: [
      (maps) =>
        maps
          .from<Category>()
          .to(CategoryDto)
          .field('label', async ({ name }) => name.toUpperCase()),
    ],
  });
  const mapping = (depth: number): (() => Promise<CategoryDto>) => {
    let tree: Category = { name: 'leaf', child: null };
    for (let level = 1; level < depth; level++) tree = { name: `level ${level}`, child: tree };
    return async () => mapper.mapAsync(tree, CategoryDto);
  };
  const work = { small: mapping(45), large: mapping(450) };
  assert.deepEqual([depthOf(await work.small()), depthOf(await work.large())], [45, 450]);
  const time = await timeEach(work);
  const name = 'an async tree of depth 450';
  return [
    tenfold(name, time.large / time.small),
    tenfold(name, (await heldBy(work.large)) / (await heldBy(work.small)), 'memory'),
  ];
}

async function setters(): Promise<Result> {
  const mapper = createMapper();
  const updating = (count: number): (() => object) => {
    const names = Array.from({ length: count }, (_, index) => `field${index}`);
    const members = names.map(
      (name) =>
        `_${name} = 0; get ${name}() { return this._${name}; } set ${name}(value) { this._${name} = value; }`,
    );
    const source = `return class Entity { ${members.join('\n')} }`;
    // oxlint-disable-next-line typescript/no-implied-eval -- made of numbers only
    const Entity = (new Function(source) as () => new () => object)();
    const [entity, patch] = [
      new Entity(),
      JSON.parse(JSON.stringify(Object.fromEntries(names.map((name) => [name, 7])))) as object,
    ];
    assert.deepEqual(Object.values(mapper.mapInto(patch, entity)), Object.values(patch));
    return () => mapper.mapInto(patch, entity);
  };
  const time = await timeEach({ small: updating(20), large: updating(200) });
  return tenfold('mapInto through 200 setters', time.large / time.small);
}

/** A mapping that was there from the start is used after each call, as a running application would use it. */
function registering(count: number): number {
  const [first, ...pairs] = Array.from({ length: count + 1 }, () => makePair(8, 'shared'));
  const mapper = createMapper({ profiles: [(maps) => maps.from(first.Source).to(first.Ours)] });
  gc?.();
  const began = performance.now();
  for (const { Source, Ours } of pairs) {
    mapper.register((maps) => maps.from(Source).to(Ours));
    sink.value = mapper.map(first.source, first.Ours);
  }
  const time = performance.now() - began;
  assert.deepEqual({ ...mapper.map(pairs[0].source, pairs[0].Ours) }, { ...pairs[0].source });
  return time;
}

export async function tenTimesTheInput(): Promise<Result[]> {
  const ratios = Array.from({ length: 9 }, () => registering(1_000) / registering(100));
  return [
    ...(await asyncTree()),
    await setters(),
    tenfold('register, called 1,000 times', median(ratios)),
  ];
}
