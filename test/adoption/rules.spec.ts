import { createMapper, MapField, MapFrom } from 'nestjs-mapto/core';
import { errorOf, issuesOf, make, mapperWith } from '../support/mapping.js';
import { profile } from './support.js';

class Item {
  id = 7;
  title = 'Lamp';
  cost = 3;
  addedAt = new Date(0);
}
class Line {
  id = 1;
  item: Item | null = new Item();
  offer?: object;
}
class LineDto {
  @MapField() id: number;
  @MapField() title: string;
}
const mapping = (rules: (mapping: any, maps: any) => unknown, target: Function = LineDto) =>
  mapperWith((maps) => rules(maps.from(Line).to(target as typeof LineDto), maps));

describe('create', () => {
  it('gets the source and the context, and its object is filled, hooked and sent', () => {
    class Special extends LineDto {}
    const mapper = mapping((rules) =>
      rules
        .create((line: Line, { mark }: any) => make(Special, { id: 0, title: `${mark}${line.id}` }))
        .after((dto: LineDto) => void (dto.title += '!')),
    );
    const options = { context: { mark: '#' } };
    expect(mapper.map(new Line(), LineDto, options)).toStrictEqual(
      make(Special, { id: 1, title: '#1!' }),
    );
    expect(mapper.toPlain([new Line()], [LineDto], options)).toStrictEqual([
      { id: 1, title: '#1!' },
    ]);
  });

  it('cannot put in a key that is undeclared or hidden', () => {
    const mapper = mapping((rules) =>
      rules
        .field('title', { groups: ['staff'] })
        .create(() => Object.assign(new LineDto(), { title: 'SECRET', hash: 'SECRET' })),
    );
    expect(mapper.toPlain(new Line(), LineDto)).toEqual({ id: 1 });
  });

  it('is not called for an object that is updated', () => {
    const mapper = mapping((rules) => rules.create(() => make(LineDto, { title: 'new' })));
    expect(mapper.mapInto(new Line(), make(LineDto, { title: 'old' }))).toEqual({
      id: 1,
      title: 'old',
    });
  });

  it.each<[string, (line: Line) => unknown]>([
    ['nothing', () => undefined],
    ['a promise', async () => new LineDto()],
    ['its source', (line) => line],
    ['an error', () => JSON.parse('')],
  ])('is an issue if it gives %s', (_, create) => {
    const { issues } = errorOf(() =>
      mapping((rules) => rules.create(create)).map(new Line(), LineDto),
    );
    expect(issues).toHaveLength(1);
    expect(issues[0].code).toMatch(/rule_failed|async_value/);
  });

  it('is refused beside `construct`', () => {
    const build = () => new LineDto();
    expect(issuesOf(() => mapping((rules) => rules.create(build).construct(build)))).toEqual([
      'LineDto invalid_option',
    ]);
  });
});

describe('include', () => {
  it("takes a nested object's fields after the source's own, in the order given", () => {
    const mapper = mapping((rules) => rules.include('offer', 'item'));
    const lines = [
      new Line(),
      make(Line, { offer: { id: 9, title: 'Sale' } }),
      make(Line, { item: null }),
    ];
    const wanted = [{ id: 1, title: 'Lamp' }, { id: 1, title: 'Sale' }, { id: 1 }];
    expect(mapper.map(lines, [LineDto])).toEqual(wanted);
    expect(mapper.toPlain(lines, [LineDto])).toStrictEqual(wanted);
  });

  it("goes by that object's mapping, with what it hides", () => {
    class PricedDto extends LineDto {
      @MapField() cost: number;
      @MapFrom('addedAt') since: string;
    }
    const mapper = mapping((rules, maps) => {
      rules.include('item');
      maps
        .from(Item)
        .to(PricedDto)
        .field('title', ({ title }: Item) => title.toUpperCase())
        .field('cost', { groups: ['staff'] });
    }, PricedDto);
    const open = { id: 1, title: 'LAMP', since: '1970-01-01T00:00:00.000Z' };
    expect(mapper.toPlain(new Line(), PricedDto)).toEqual(open);
    expect(mapper.toPlain(new Line(), PricedDto, { groups: ['staff'] })).toEqual({
      ...open,
      cost: 3,
    });
  });

  it('yields to a rule and to `ignore`, and comes before a default', () => {
    const titleWith = (rule: (rules: any) => unknown, line = new Line()) =>
      mapping((rules) => rule(rules.include('item'))).toPlain(line, LineDto).title;
    expect(titleWith((rules) => rules.field('title', () => 'ruled'))).toBe('ruled');
    expect(titleWith((rules) => rules.ignore('title'))).toBeUndefined();
    expect(titleWith((rules) => rules.field('title', { default: 'none' }))).toBe('Lamp');
    expect(
      titleWith((rules) => rules.field('title', { default: 'none' }), make(Line, { item: null })),
    ).toBe('none');
  });

  it('awaits a lazy relation', async () => {
    const line = make(Line, { item: Promise.resolve(new Item()) as never });
    expect(await mapping((rules) => rules.include('item')).mapAsync(line, LineDto)).toEqual({
      id: 1,
      title: 'Lamp',
    });
  });

  it('counts as filling a field at start-up, and a misspelt one is named', () => {
    const starting = (path: string) => () =>
      createMapper({
        unmapped: 'error',
        ...profile((maps) => maps.from(Line).to(LineDto).include(path)),
      });
    expect(starting('item')).not.toThrow();
    expect(starting('itme')).toThrow(/no 'itme' to include.*'item'/);
  });
});

describe("a mapping's own converter", () => {
  class ItemDto {
    @MapField() addedAt: string;
    @MapField(() => [String]) days: string[];
  }
  class HolderDto {
    @MapField() addedAt: string;
    @MapField(() => ItemDto) item: ItemDto;
  }
  const year = (date: Date) => String(date.getUTCFullYear());
  const iso = '1970-01-01T00:00:00.000Z';

  it('holds for its fields and their items, over a shared one, and not for nested objects', () => {
    const item = Object.assign(new Item(), { days: [new Date(0)] });
    const own = mapperWith((maps) => {
      maps.converter(Date, String, () => 'shared');
      maps.from(Item).to(ItemDto).converter(Date, String, year);
    });
    const outer = mapperWith((maps) => maps.from().to(HolderDto).converter(Date, String, year));
    const holder = { addedAt: new Date(0), item };
    expect(own.toPlain(holder, HolderDto)).toEqual({
      addedAt: 'shared',
      item: { addedAt: '1970', days: ['1970'] },
    });
    expect(outer.toPlain(holder, HolderDto)).toEqual({
      addedAt: '1970',
      item: { addedAt: iso, days: [iso] },
    });
  });

  it('may give a class, and runs once for a DTO that is sent later', () => {
    const mapper = mapperWith((maps) =>
      maps
        .from()
        .to(HolderDto)
        .converter(String, String, (text) => `<${text}>`)
        .converter(Date, ItemDto, (date) => make(ItemDto, { addedAt: year(date) })),
    );
    const source = { addedAt: 'a', item: new Date(0) };
    const wanted = { addedAt: '<a>', item: { addedAt: '1970' } };
    expect(mapper.toPlain([source, mapper.map(source, HolderDto)], [HolderDto])).toEqual([
      wanted,
      wanted,
    ]);
  });
});
