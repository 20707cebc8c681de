import { MapField, setOf } from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Id {
  @MapField() v1: number;
}
class Source {
  id: number;
  srcValue: string;
  v2: string;
  v3: string;
  nested: Id;
  tags: string[];
}
class Destination {
  @MapField() id: Id;
  @MapField() destValue: string | null;
  @MapField() v2: string | null;
  @MapField() v3: string;
  @MapField() nested: Id;
  @MapField(() => setOf(String)) tags: Set<string>;
}

describe('a class-mapper DSL', () => {
  it('creates a nested id of its class, and reads it back', () => {
    const mapper = mapperWith((maps) => maps.from(Source).to(Destination).field('id.v1', 'id'));
    const mapped = mapper.map(make(Source, { id: 7 }), Destination);
    expect(mapped.id).toStrictEqual(make(Id, { v1: 7 }));
    expect(mapper.map(mapped, Source).id).toBe(7);
    expect(mapper.map({ id: null }, Destination).id).toBeNull();
  });

  it('renames, ignores, and still maps the same names', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Source).to(Destination).field('destValue', 'srcValue').ignore('v3'),
    );
    expect(mapper.map(make(Source, { srcValue: 'a', v2: 'b', v3: 'c' }), Destination)).toEqual({
      destValue: 'a',
      v2: 'b',
    });
  });

  it("lets a field's mapNull win over the mapping's", () => {
    const mapper = mapperWith((maps) =>
      maps.from().to(Destination, { mapNull: false }).field('v2', { mapNull: true }),
    );
    const existing = make(Destination, { destValue: 'a', v2: 'b' });
    expect(mapper.mapInto({ destValue: null, v2: null }, existing)).toEqual({
      destValue: 'a',
      v2: null,
    });
  });

  it('copies a nested object unless it is byReference', () => {
    const source = make(Source, { nested: make(Id, { v1: 1 }) });
    const copy = mapperWith().map(source, Destination).nested;
    expect(copy).not.toBe(source.nested);
    expect(copy).toStrictEqual(source.nested);
    const sharing = mapperWith((maps) =>
      maps.from(Source).to(Destination).field('nested', { byReference: true }),
    );
    expect(sharing.map(source, Destination).nested).toBe(source.nested);
  });

  it('turns an array into a Set, and back', () => {
    const mapper = mapperWith((maps) => maps.from(Source).to(Destination));
    const mapped = mapper.map(make(Source, { tags: ['a', 'b', 'a'] }), Destination);
    expect(mapped.tags).toStrictEqual(new Set(['a', 'b']));
    expect(mapper.map(mapped, Source).tags).toStrictEqual(['a', 'b']);
  });
});
