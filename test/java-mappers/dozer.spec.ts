import {
  type CollectionStrategy,
  enumOf,
  expr,
  Json,
  MapField,
  MapFrom,
  mapOf,
  type Ref,
} from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Item {
  id: number;
  name: string;
  code: string;
}
class ItemDto {
  @MapField() id: string;
  @MapField() name: string;
  @MapField() code: number;
}

describe('Dozer', () => {
  const item = make(Item, { id: 1, name: 'Pen', code: '42' });

  it('converts scalars with no mapping declared', () => {
    expect(mapperWith().map(item, ItemDto)).toStrictEqual(
      make(ItemDto, { id: '1', name: 'Pen', code: 42 }),
    );
  });

  it('maps only listed fields under implicit: false, both ways', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Item).to(ItemDto, { implicit: false }).field('name', 'name'),
    );
    expect(mapper.map(item, ItemDto)).toEqual({ name: 'Pen' });
    expect(mapper.map(make(ItemDto, { id: '1', name: 'Pen' }), Item)).toEqual({ name: 'Pen' });
  });

  it('keeps a cycle a cycle', () => {
    class ParentDto {
      @MapField(() => [ChildDto]) children: Ref<ChildDto>[];
    }
    class ChildDto {
      @MapField(() => ParentDto) parent: ParentDto;
    }
    const parent = { children: [] as object[] };
    parent.children.push({ parent });
    const mapped = mapperWith().map(parent, ParentDto);
    expect(mapped.children[0]).toBeInstanceOf(ChildDto);
    expect(mapped.children[0].parent).toBe(mapped);
  });

  it('reads an element by index, and creates the list on the way back', () => {
    class Box {
      items: string[];
    }
    class BoxDto {
      first: string;
    }
    const mapper = mapperWith((maps) => maps.from(Box).to(BoxDto).field('first', 'items[0]'));
    const dto = mapper.map(make(Box, { items: ['a', 'b'] }), BoxDto);
    expect(dto.first).toBe('a');
    expect(mapper.map(dto, Box).items).toStrictEqual(['a']);
  });

  it('maps an object to a Map and back, with a renamed key, under a mapId', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Item).to(mapOf(Json), { mapId: 'wire' }).field('title', 'name'),
    );
    const map = mapper.map(item, mapOf(Json), { mapId: 'wire' });
    expect(map).toStrictEqual(
      new Map<string, unknown>([
        ['id', 1],
        ['code', '42'],
        ['title', 'Pen'],
      ]),
    );
    expect(mapper.map(map, Item, { mapId: 'wire' })).toStrictEqual(item);
    expect(mapper.map(item, mapOf(Json)).get('name')).toBe('Pen');
  });

  it('builds a class with a private constructor', () => {
    class Hidden {
      @MapField() name: string;
      private constructor() {}
    }
    expect(mapperWith().map(item, Hidden).name).toBe('Pen');
  });

  it('maps to an abstract class through its subtypes, and back', () => {
    class Gift extends Item {
      note: string;
    }
    abstract class BaseDto {
      @MapField() title: string;
    }
    class GiftDto extends BaseDto {
      @MapField() note: string;
    }
    const mapper = mapperWith((maps) =>
      maps.from(Item).to(BaseDto).field('title', 'name').subtype(Gift, GiftDto),
    );
    const gift = make(Gift, { name: 'Pen', note: 'For you' });
    const dto = mapper.map(gift, BaseDto);
    expect(dto).toStrictEqual(make(GiftDto, { title: 'Pen', note: 'For you' }));
    expect(mapper.toPlain(dto, BaseDto)).toEqual({ title: 'Pen', note: 'For you' });
    expect(mapper.map(dto, Item)).toStrictEqual(gift);
  });

  it('maps an enum to another by name, and back', () => {
    enum Stored {
      Open,
      Closed,
    }
    enum Shown {
      Closed,
      Open,
    }
    class Ticket {
      state: Stored;
    }
    class TicketDto {
      @MapField(() => enumOf(Shown, { from: Stored })) state: Shown;
    }
    const mapper = mapperWith();
    const dto = mapper.map({ state: Stored.Open }, TicketDto);
    expect(dto.state).toBe(Shown.Open);
    expect(mapper.toPlain(dto, TicketDto).state).toBe(Shown.Open);
    expect(mapper.map(dto, Ticket).state).toBe(Stored.Open);
  });

  it('makes one field of several', () => {
    const byFunction = mapperWith((maps) =>
      maps
        .from(Item)
        .to(ItemDto)
        .field('name', ({ name, code }) => `${name} ${code}`),
    );
    const byExpression = mapperWith((maps) =>
      maps.from(Item).to(ItemDto).field('name', expr("concat(name, code, ['s'])")),
    );
    expect([byFunction, byExpression].map((mapper) => mapper.map(item, ItemDto).name)).toEqual([
      'Pen 42',
      'Pen 42',
    ]);
  });

  it('formats dates both ways, the nearest format winning', () => {
    class Event {
      @MapField() start: Date;
      @MapField() end: Date;
    }
    class EventDto {
      @MapField() start: string;
      @MapField({ dateFormat: 'dd.MM.yyyy' }) end: string;
    }
    const mapper = mapperWith((maps) => maps.from(Event).to(EventDto), {
      dateFormat: 'MM/dd/yyyy HH:mm',
    });
    const event = make(Event, {
      start: new Date('2024-03-04T05:06Z'),
      end: new Date('2024-03-05T00:00Z'),
    });
    const dto = mapper.map(event, EventDto);
    expect(dto).toEqual({ start: '03/04/2024 05:06', end: '05.03.2024' });
    expect(mapper.map(dto, Event)).toStrictEqual(event);
  });

  it('keeps the old value for blank text', () => {
    const mapper = mapperWith(undefined, { mapEmptyString: false, trimStrings: true });
    expect(mapper.mapInto({ name: '  ', id: ' 2 ' }, make(ItemDto, { name: 'Pen' }))).toEqual({
      name: 'Pen',
      id: '2',
    });
  });

  describe('with stored children 1 and 2, an edited 2 and a new 3', () => {
    function update(collection: CollectionStrategy) {
      class Owner {
        @MapField(() => [Item], { collection }) children: Item[];
      }
      const stored = [make(Item, { id: 1, name: 'one' }), make(Item, { id: 2, name: 'two' })];
      const incoming = {
        children: [
          { id: 2, name: 'TWO' },
          { id: 3, name: 'three' },
        ],
      };
      const { children } = mapperWith().mapInto(incoming, make(Owner, { children: [...stored] }));
      return { names: children.map(({ name }) => name), keptSecond: children.includes(stored[1]) };
    }

    it.each<[CollectionStrategy, string[], boolean]>([
      ['replace', ['TWO', 'three'], false],
      ['append', ['one', 'two', 'TWO', 'three'], true],
      ['union', ['one', 'two', 'three'], true],
      [{ key: 'id' }, ['one', 'TWO', 'three'], true],
      [{ key: 'id', removeOrphans: true }, ['TWO', 'three'], true],
    ])('applies %j', (collection, names, keptSecond) => {
      expect(update(collection)).toEqual({ names, keptSecond });
    });
  });

  it('applies mappings made in a loop at run time', () => {
    const mapper = mapperWith();
    for (const key of ['name', 'code'] as const) {
      mapper.register((maps) => void maps.from(Item).to(ItemDto, { mapId: key }).field('id', key));
    }
    expect(['name', 'code'].map((mapId) => mapper.map(item, ItemDto, { mapId }).id)).toEqual([
      'Pen',
      '42',
    ]);
  });

  it('goes there and back again, also with nothing set', () => {
    class Row {
      ref: string;
      count: number;
    }
    class RowDto {
      @MapFrom('ref') reference: string;
      @MapField() count: number;
    }
    const mapper = mapperWith();
    for (const row of [make(Row, { ref: 'A', count: 0 }), new Row()]) {
      expect(mapper.map(mapper.map(row, RowDto), Row)).toStrictEqual(row);
    }
  });
});
