import fc from 'fast-check';
import { createMapper, Json, MapField, recordOf } from 'nestjs-mapto';
import { PlanReader } from '../../lib/core/door/plan-reader.js';
import { Comparison } from '../../lib/nest/audit/comparison.js';
import { Spot } from '../../lib/nest/audit/spots.js';

class LeafDto {
  @MapField() a: string;
  @MapField() b: number;
}
class RootDto extends LeafDto {
  @MapField(() => [LeafDto]) list: LeafDto[];
  @MapField(() => recordOf(LeafDto)) byKey: unknown;
  @MapField(() => Json) free: unknown;
}

const scalar = fc.constantFrom<unknown>(
  0,
  7,
  -7,
  1.5,
  1e21,
  2 ** 53,
  true,
  null,
  '',
  '7',
  'null',
  'a"',
  '\\n',
  '\n',
  '},',
  'é😀',
);
const some = (fields: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(fields, { requiredKeys: ['a'], noNullPrototype: true });
const leaf = some({
  a: scalar,
  b: scalar,
  'x"y': scalar,
  'x@y': scalar,
  other: fc.jsonValue({ maxDepth: 2 }),
});
const root = some({
  a: scalar,
  b: scalar,
  list: fc.array(leaf, { maxLength: 3 }),
  byKey: fc.dictionary(fc.constantFrom('k', 'l', 'constructor'), leaf, { noNullPrototype: true }),
  free: fc.jsonValue({ maxDepth: 1 }),
});

/** Takes out a key here and there, and more rarely puts in another value. */
function altered(value: any, dice: Iterator<number>, odd: unknown): unknown {
  if (typeof value !== 'object' || value === null) return dice.next().value === 0 ? odd : value;
  if (Array.isArray(value)) return value.map((item) => altered(item, dice, odd));
  const kept = Object.entries(value).filter(() => dice.next().value % 10 !== 1);
  return Object.fromEntries(kept.map(([key, part]) => [key, altered(part, dice, odd)]));
}

it('finds by skimming a body what it finds by parsing it, or gives up', () => {
  const reader = PlanReader.of(createMapper());
  const [forText, forData] = [0, 1].map(() =>
    Spot.root(reader, reader.resolve(RootDto, 'send').node, ''),
  );
  const ends = { givenUp: 0, same: 0, different: 0 };
  const dice = fc.infiniteStream(fc.noBias(fc.nat(49)));
  const property = fc.property(root, dice, scalar, (original, rolls, odd) => {
    const [text, mapped] = [
      JSON.stringify(altered(original, rolls, odd)),
      altered(original, rolls, odd),
    ];
    const [skimmed, parsed] = [new Set(), new Set()];
    const isDone = new Comparison({}, (found) => skimmed.add(JSON.stringify(found))).skim(
      text,
      mapped,
      forText,
    );
    new Comparison({}, (found) => parsed.add(JSON.stringify(found))).run(
      JSON.parse(text),
      mapped,
      forData,
    );
    expect(skimmed).toEqual(isDone ? parsed : new Set());
    ends[isDone ? (parsed.size > 0 ? 'different' : 'same') : 'givenUp']++;
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
  for (const count of Object.values(ends)) expect(count).toBeGreaterThan(50);
});
