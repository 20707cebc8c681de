import { classes } from '@automapper/classes';
import * as automapper from '@automapper/core';
import { createMapper, MapField, type Mapper } from 'nestjs-mapto/core';
import { declareForAutomapper } from '../fixtures/rivals.js';
import { asFastAs, assertSameOutput, compare, median, type Result } from '../measure.js';

type Model = new () => Record<string, unknown>;

interface Pair {
  readonly Source: Model;
  readonly Ours: Model;
  readonly Theirs: Model;
  readonly source: object;
}

let classesMade = 0;

/** Classes as a compiler would emit them, each with its own code and its own field names. */
function makePair(fieldCount: number): Pair {
  const id = classesMade++;
  const names = Array.from({ length: fieldCount }, (_, field) => `field${field}Of${id}`);
  const make = (role: string): Model =>
    // oxlint-disable-next-line typescript/no-implied-eval -- made of numbers only
    (new Function(`return class ${role}${id} { ${names.join(';')} }`) as () => Model)();
  const [Source, Ours, Theirs] = [make('Source'), make('Ours'), make('Theirs')];
  const types = Object.fromEntries(names.map((name, field) => [name, field % 2 ? String : Number]));
  for (const name of names) {
    Reflect.defineMetadata('design:type', types[name], Ours.prototype, name);
    MapField()(Ours.prototype, name);
  }
  declareForAutomapper(Source, types);
  declareForAutomapper(Theirs, types);
  const source = Object.assign(
    new Source(),
    Object.fromEntries(names.map((name, field) => [name, types[name](field)])),
  );
  return { Source, Ours, Theirs, source };
}

function startOurs(pairs: readonly Pair[]): Mapper {
  return createMapper({
    profiles: [(maps) => pairs.forEach(({ Source, Ours }) => maps.from(Source).to(Ours))],
  });
}

function startTheirs(pairs: readonly Pair[]): automapper.Mapper {
  const mapper = automapper.createMapper({ strategyInitializer: classes() });
  for (const { Source, Theirs } of pairs) automapper.createMap(mapper, Source, Theirs);
  return mapper;
}

function oneCallEach(
  pairs: readonly Pair[],
  ours: Mapper,
  theirs: automapper.Mapper,
): Record<'mapto' | 'automapper', () => unknown> {
  return {
    mapto: () => pairs.map(({ source, Ours }) => ours.map(source, Ours)),
    automapper: () =>
      pairs.map(({ source, Source, Theirs }) => theirs.map(source as never, Source, Theirs)),
  };
}

export async function singleCalls(): Promise<Result[]> {
  const pairs = Array.from({ length: 20 }, () => makePair(8));
  const rotation = Array.from({ length: 10 }, () => pairs).flat();
  const time = await compare(oneCallEach(rotation, startOurs(pairs), startTheirs(pairs)));
  return [
    asFastAs(
      'one flat object a call, through 20 DTO classes',
      '@automapper',
      time.automapper / time.mapto,
      8,
    ),
  ];
}

function timed<T>(start: () => T): [milliseconds: number, result: T] {
  gc?.();
  const began = performance.now();
  const result = start();
  return [performance.now() - began, result];
}

export async function startUp(): Promise<Result[]> {
  const ratios: number[] = [];
  for (let round = 0; round < 9; round++) {
    const pairs = Array.from({ length: 500 }, () => makePair(20));
    // Whichever goes first pays for the heap's growth, so they take turns.
    const theirsFirst = round % 2 === 1 ? timed(() => startTheirs(pairs)) : undefined;
    const [ourTime, ours] = timed(() => startOurs(pairs));
    const [theirTime, theirs] = theirsFirst ?? timed(() => startTheirs(pairs));
    await assertSameOutput(oneCallEach(pairs.slice(0, 20), ours, theirs));
    ratios.push(theirTime / ourTime);
  }
  const work = 'start-up with 500 mappings of 20 fields';
  return [
    asFastAs(`${work}, first in the process`, '@automapper', ratios[0], 1),
    asFastAs(`${work}, warm`, '@automapper', median(ratios.slice(1)), 1),
  ];
}
