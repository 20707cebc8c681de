// Run in a process of its own, under a small heap. Each case gives its result or its issue codes.
import {
  createMapper,
  diff,
  expr,
  Json,
  MapField,
  MapFrom,
  MapperConfigError,
  MappingError,
  merge,
  recordOf,
} from '../../lib/core/index.js';

class NodeDto {
  @MapField(() => Number) id: number;
  @MapField(() => [NodeDto]) links: NodeDto[];
}
class RowDto {
  @MapField(() => Number) id: number;
  @MapField(() => String) firstName: string;
}
interface Node {
  id: number;
  links: Node[];
}

const mapper = createMapper();

function chain(length: number, width: number): Node {
  let node: Node = { id: 0, links: [] };
  for (let id = 1; id < length; id++) node = { id, links: Array<Node>(width).fill(node) };
  return node;
}

function clique(size: number): Node {
  const nodes = Array.from({ length: size }, (_, id): Node => ({ id, links: [] }));
  for (const node of nodes) node.links = [...nodes];
  return nodes[0];
}

async function outcome(action: () => unknown): Promise<string> {
  try {
    await action();
    return 'ok';
  } catch (error) {
    if (!(error instanceof MappingError || error instanceof MapperConfigError)) throw error;
    return [...new Set(error.issues.map(({ code }) => code))].join();
  }
}

async function everyWay(make: () => Node): Promise<Record<string, string>> {
  const graph = make();
  return {
    map: await outcome(() => mapper.map(graph, NodeDto)),
    mapAsync: await outcome(() => mapper.mapAsync(graph, NodeDto)),
    toPlain: await outcome(() => mapper.toPlain(graph, NodeDto)),
    mapInto: await outcome(() => mapper.mapInto(graph, new NodeDto())),
    json: await outcome(() => mapper.map(graph, Json)),
    merge: await outcome(() => merge(graph, make())),
    diff: await outcome(() => diff(graph, make())),
  };
}

function heapGrowth(work: () => void): string {
  // Buffers are freed by the collection after the one that finds them unused.
  const used = () => (
    gc!(),
    gc!(),
    process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers
  );
  const before = used();
  work();
  const megabytes = (used() - before) / 2 ** 20;
  return megabytes < 10 ? 'flat' : `grew by ${megabytes} MB`;
}

const withRule = (
  source: Parameters<typeof expr>[0] | ReturnType<typeof expr>,
  destination = 'id',
) =>
  createMapper({
    profiles: [
      (maps) =>
        void maps
          .from()
          .to(RowDto)
          .field(destination, source as string),
    ],
  });

const CASES: Record<string, () => unknown> = {
  deep: () => everyWay(() => chain(100_000, 1)),
  doubling: () => everyWay(() => chain(100, 2)),
  clique: () => everyWay(() => clique(200)),
  'large clique': () => everyWay(() => clique(1_000)),
  'no depth limit': () =>
    outcome(() => createMapper({ maxDepth: Infinity }).map(chain(100_000, 1), NodeDto)),
  'new keys': () =>
    heapGrowth(() => {
      for (let id = 0; id < 200_000; id++) {
        const row = JSON.parse(`{"key${id}": 1, "ID": ${id}}`);
        if (mapper.map(row, RowDto).id !== id || mapper.map(row, recordOf(Number)).ID !== id)
          throw new Error('Wrong result');
      }
    }),
  'large JSON': () =>
    heapGrowth(
      () =>
        void mapper.toJson(
          Array.from({ length: 30 }, () => ({ first_name: 'x'.repeat(1_000_000) })),
          [RowDto],
        ),
    ),
  'a million calls': () =>
    heapGrowth(() => {
      for (let id = 0; id < 1_000_000; id++) {
        mapper.toPlain(
          [{ id, first_name: 'a' }],
          [RowDto],
          id % 10 === 0 ? { groups: [`g${id}`], pick: ['id'] } : undefined,
        );
      }
    }),
  'huge text': async () => {
    class Indexed {
      @MapFrom('rows[4294967294]') id: number;
    }
    const digits = '9'.repeat(50_000_000);
    return {
      index: await outcome(() => withRule('id', 'list[4294967294]')),
      alias: await outcome(() => mapper.map({}, Indexed)),
      path: await outcome(() => withRule('a.'.repeat(1_000_000))),
      expression: await outcome(() =>
        withRule(expr(`${'add('.repeat(1_000_000)}1${')'.repeat(1_000_000)}`)),
      ),
      nested: await outcome(() =>
        withRule(expr(`${'add('.repeat(199)}1${')'.repeat(199)}`)).map({}, RowDto),
      ),
      number: await outcome(() => mapper.map(digits, Number)),
      bigint: await outcome(() => mapper.map(digits, BigInt)),
      date: await outcome(() => mapper.map(digits, Date)),
      key: await outcome(() => mapper.map({ ['aB'.repeat(5_000_000)]: 1 }, RowDto)),
    };
  },
};

console.log(JSON.stringify(await CASES[process.argv[2]]()));
