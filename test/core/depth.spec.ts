import { Transform } from 'class-transformer';
import { Json, MapField, mapOf, oneOf, recordOf, setOf } from 'nestjs-mapto/core';
import { errorOf, mapperWith } from '../support/mapping.js';

type Wrap = (inner: unknown) => unknown;

const SHAPES: [string, (type: any) => any, Wrap][] = [
  ['a field', (type) => type, (inner) => inner],
  ['a list of a union', (type) => [oneOf('kind', { node: type })], (inner) => [inner]],
  ['a record of lists of lists', (type) => recordOf([[type]]), (inner) => ({ key: [[inner]] })],
  [
    'a Map of Sets of a union',
    (type) => mapOf(setOf(oneOf('kind', { node: type }))),
    (inner) => new Map([['key', new Set([inner])]]),
  ],
];

function chain(depth: number, wrap: Wrap): object {
  let tree: object = { kind: 'node' };
  for (let level = 1; level < depth; level++) tree = { kind: 'node', child: wrap(tree) };
  return tree;
}

function depthOf(tree: any): number {
  let depth = 0;
  for (let part = tree; part !== undefined;) {
    if (part.kind === 'node') depth++;
    if (part.kind === 'node') part = part.child;
    else
      part =
        part instanceof Map || part instanceof Set
          ? part.values().next().value
          : Object.values(part)[0];
  }
  return depth;
}

describe.each(SHAPES)('a target that holds itself in %s', (_, around, wrap) => {
  describe.each(['plain', 'with a getter and hooks'])('%s', (style) => {
    class NodeDto {
      @MapField() kind: string;
      @MapField(() => around(NodeDto), { convert: (value: unknown) => value }) child: unknown;
      get isLeaf() {
        return this.child === undefined;
      }
    }
    if (style !== 'plain') MapField(() => Boolean)(NodeDto.prototype, 'isLeaf');
    const mapperTo = (maxDepth: number) =>
      mapperWith(
        (maps) =>
          style === 'plain' ||
          maps
            .from()
            .to(NodeDto)
            .before(() => {})
            .after(() => {}),
        { maxDepth },
      );

    it.each([500, 3_000])('reaches a maxDepth of %i in every kind of call', async (maxDepth) => {
      const [mapper, tree] = [mapperTo(maxDepth), chain(maxDepth, wrap)];
      expect(depthOf(mapper.map(tree, NodeDto))).toBe(maxDepth);
      expect(depthOf(mapper.toPlain(tree, NodeDto))).toBe(maxDepth);
      expect(depthOf(await mapper.mapAsync(tree, NodeDto))).toBe(maxDepth);
      expect(depthOf(mapper.mapInto(tree, new NodeDto()))).toBe(maxDepth);
    });

    it('names the whole path of the level that is one too deep', () => {
      const [issue] = errorOf(() => mapperTo(1_000).map(chain(1_001, wrap), NodeDto)).issues;
      expect(issue.message).toContain('at most 1000 levels');
      expect(issue.path.match(/child/g)).toHaveLength(1_000);
    });
  });
});

it('counts one level for each object under a transform', () => {
  class NodeDto {
    @MapField() kind: string;
    @MapField(() => [NodeDto]) @Transform(({ value }) => value) child: unknown;
  }
  expect(
    depthOf(
      mapperWith().toPlain(
        chain(500, (inner) => [inner]),
        NodeDto,
      ),
    ),
  ).toBe(500);
});

it('reaches maxDepth in Json', () => {
  class EventDto {
    @MapField(() => Json) payload: unknown;
  }
  const payload = chain(5_000, (inner) => inner);
  expect(
    depthOf(mapperWith(undefined, { maxDepth: 5_000 }).map({ payload }, EventDto).payload),
  ).toBe(5_000);
});
