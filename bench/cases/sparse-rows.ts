import assert from 'node:assert/strict';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { compare, type Result, timesHand } from '../measure.js';

type Row = Record<string, unknown>;

const OPTIONAL = (
  'email phone homePage jobTitle age isVerified city postalCode country locale timeZone company ' +
  'department managerId birthYear nickname bio avatarUrl lastLogin loginCount plan seats isTrial referrer'
).split(' ');

/** A class and its hand-written mapper, as a compiler would emit them. Each case gets its own, and so its own type feedback. */
function makeProfile(): { Dto: new () => Row; byHand: (row: Row) => Row } {
  const names = ['id', ...OPTIONAL];
  const source = `class Profile { ${names.join(';')} }
    return { Dto: Profile, byHand(row) { const dto = new Profile(); ${names.map((name) => `dto.${name} = row.${name};`).join('')} return dto; } };`;
  // oxlint-disable-next-line typescript/no-implied-eval -- made of the names above
  const made = (new Function(source) as () => ReturnType<typeof makeProfile>)();
  for (const name of names)
    MapField(() => (name === 'id' ? Number : String))(made.Dto.prototype, name);
  return made;
}

/** Parsed from JSON, as a request's or a document store's rows are. */
function makeRows(keysOf: (id: number) => readonly string[]): Row[] {
  const rows = Array.from({ length: 1_000 }, (_, id) => ({
    id,
    ...Object.fromEntries(keysOf(id).map((key) => [key, `${key} ${id}`])),
  }));
  return JSON.parse(JSON.stringify(rows)) as Row[];
}

export async function manyOptionalFields(): Promise<Result[]> {
  let seed = 1;
  const rows = makeRows(() =>
    OPTIONAL.filter(() => (seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0) >>> 31),
  );
  const { Dto, byHand } = makeProfile();
  const mapper = createMapper();
  const time = await compare({
    hand: () => rows.map(byHand),
    mapto: () => mapper.map(rows, [Dto]),
  });
  return [
    timesHand('rows that each hold a random half of 24 optional fields', time.mapto / time.hand, 2),
  ];
}

export async function newKeys(): Promise<Result[]> {
  const present = OPTIONAL.slice(1);
  const [one, each] = [
    makeRows(() => [...present, 'trace']),
    makeRows((id) => [...present, `trace${id}`]),
  ];
  const [first, second] = [makeProfile(), makeProfile()];
  const [third, fourth] = [makeProfile(), makeProfile()];
  const mapper = createMapper();
  const time = await compare({
    one: () => mapper.map(one, [first.Dto]),
    each: () => mapper.map(each, [second.Dto]),
    oneByHand: () => one.map(third.byHand),
    eachByHand: () => each.map(fourth.byHand),
  });
  assert.equal(mapper.map(one[0], first.Dto).email, undefined);
  const work = 'a new, unread key on every row, and one field missing';
  const unit = '× rows of one shape';
  return [
    { work, ratio: time.each / time.one, unit, goal: ['at most', 5] },
    { work: 'the same, written by hand', ratio: time.eachByHand / time.oneByHand, unit },
    timesHand(work, time.each / time.eachByHand),
  ];
}
