import { AutoMap, classes } from '@automapper/classes';
import * as automapper from '@automapper/core';
import { make, mapperWith } from '../support/mapping.js';

// Where a rule that was carried over from @automapper 9 word for word gives another result.

class Source {
  @AutoMap(() => String) note?: string | null;
  @AutoMap() at: Date;
}
class Note {
  @AutoMap(() => String) note?: string | null;
}
class Stamp {
  @AutoMap(() => String) at: string;
}
class OtherStamp {
  @AutoMap(() => String) at: string;
}

const {
  afterMap,
  condition,
  constructUsing,
  createMap,
  forMember,
  mapFrom,
  nullSubstitution,
  preCondition,
  typeConverter,
  undefinedSubstitution,
} = automapper;
const newMapper = () => automapper.createMapper({ strategyInitializer: classes() });

function theirs(
  source: Partial<Source>,
  ...rules: automapper.MappingConfiguration<Source, Note>[]
) {
  const mapper = newMapper();
  createMap(mapper, Source, Note, ...rules);
  return mapper.map(make(Source, source), Source, Note);
}

function ours(source: Partial<Source>, rules: (mapping: any) => unknown) {
  return mapperWith((maps) => rules(maps.from(Source).to(Note))).map(make(Source, source), Note);
}

const note = (dto: Note) => dto.note;

it('a failed condition gives its default there, and leaves the field out here', () => {
  const source = { note: 'kept back' };
  expect(
    theirs(
      source,
      forMember(
        note,
        condition(() => false, 'none'),
      ),
    ).note,
  ).toBe('none');
  expect(
    theirs(
      source,
      forMember(
        note,
        preCondition(() => false, 'none'),
        mapFrom(note),
      ),
    ).note,
  ).toBe('none');
  expect(
    ours(source, (rules) => rules.field('note', { when: () => false, default: 'none' })).note,
  ).toBeUndefined();
  const chosen = ({ note: text }: Source) => (text === 'shown' ? text : 'none');
  expect(ours(source, (rules) => rules.field('note', chosen)).note).toBe('none');
});

it('each substitution takes one kind of absence there, and `default` takes both here', () => {
  const both = (map: (source: Partial<Source>) => Note) => [map({ note: null }).note, map({}).note];
  expect(both((source) => theirs(source, forMember(note, nullSubstitution('none'))))).toEqual([
    'none',
    undefined,
  ]);
  expect(both((source) => theirs(source, forMember(note, undefinedSubstitution('none'))))).toEqual([
    null,
    'none',
  ]);
  expect(
    both((source) => ours(source, (rules) => rules.field('note', { default: 'none' }))),
  ).toEqual(['none', 'none']);
});

it('constructUsing is `create`, and not `construct`, whose object is final', () => {
  const build = () => make(Note, { note: 'built' });
  const source = { note: 'mapped' };
  expect(theirs(source, constructUsing(build)).note).toBe('mapped');
  expect(ours(source, (rules) => rules.construct(build)).note).toBe('built');
  expect(ours(source, (rules) => rules.create(build)).note).toBe('mapped');
});

it("a type converter is one mapping's there; here only the rule `.converter` is", () => {
  const source = make(Source, { at: new Date(0) });
  const year = (date: Date) => String(date.getUTCFullYear());
  const mapper = newMapper();
  createMap(mapper, Source, Stamp, typeConverter(Date, String, year));
  createMap(mapper, Source, OtherStamp);
  expect(mapper.map(source, Source, Stamp).at).toBe('1970');
  expect(mapper.map(source, Source, OtherStamp).at).not.toBe('1970');

  const stamps = (configure: (maps: any) => unknown) =>
    [Stamp, OtherStamp].map((type) => mapperWith(configure).map(source, type).at);
  expect(stamps((maps) => maps.converter(Date, String, year))).toEqual(['1970', '1970']);
  expect(stamps((maps) => maps.from(Source).to(Stamp).converter(Date, String, year))).toEqual([
    '1970',
    '1970-01-01T00:00:00.000Z',
  ]);
});

it('afterMap takes the source first, and `after` the destination', () => {
  const seen: unknown[] = [];
  const record = (first: object, second: object) =>
    void seen.push([first.constructor, second.constructor]);
  theirs({}, afterMap(record));
  ours({}, (rules) => rules.after(record));
  expect(seen).toEqual([
    [Source, Note],
    [Note, Source],
  ]);
});

it("@AutoMap's type is a target, so a nested entity is filtered in both", () => {
  class Holder {
    @AutoMap(() => [Source]) items: Source[];
  }
  class HolderDto {
    @AutoMap(() => [Note]) items: Note[];
  }
  const holder = make(Holder, { items: [make(Source, { note: 'a', at: new Date(0) })] });
  const mapper = newMapper();
  createMap(mapper, Source, Note);
  createMap(mapper, Holder, HolderDto);
  expect(mapperWith().map(holder, HolderDto)).toStrictEqual(mapper.map(holder, Holder, HolderDto));
});
