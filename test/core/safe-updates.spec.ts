import { Json, MapField, MapFrom, merge } from 'nestjs-mapto/core';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

const mapper = mapperWith();

describe('a guess', () => {
  class User {
    password?: string | null;
    passwordHash = 'hash';
    name = 'Ada';
    nameLength = 99;
    addressCity: string | null = 'Oslo';
    firstName: string | null = 'Ada';
  }
  class AddressPatch {
    @MapField(() => String) city?: string | null;
  }
  class UserPatch {
    @MapField(() => String) password?: string | null;
    @MapField() name?: string;
    @MapField(() => AddressPatch) address?: AddressPatch | null;
  }

  describe.each([
    ['plain data', (values: object) => values],
    ['a DTO', (values: object) => make(UserPatch, values)],
  ])('from %s', (_, patch) => {
    it.each([mapper, mapperWith(undefined, { mapNull: true, maxDepth: 9 })])(
      'never clears a field',
      (using) => {
        const body = { password: null, address: null };
        const wanted = make(User, { password: null });
        expect(using.mapInto(patch(body), new User())).toEqual(wanted);
      },
    );

    it('does not read through a key that the destination holds as a scalar', () => {
      expect(mapper.mapInto(patch({ name: 'Grace' }), new User()).nameLength).toBe(99);
      expect(mapper.mapInto(patch({ name: null }), new User()).nameLength).toBe(99);
    });

    it('writes a value at the end of its path, but no null', () => {
      const after = (city: unknown) => mapper.mapInto(patch({ address: { city } }), new User());
      expect([after('Bergen').addressCity, after(null).addressCity]).toEqual(['Bergen', 'Oslo']);
    });
  });

  it('is not what another spelling or a declared path is, so those clear', () => {
    const declared = mapperWith((maps) =>
      maps.from(UserPatch).to(User).field('addressCity', 'address.city'),
    );
    expect(mapper.mapInto({ first_name: null }, new User()).firstName).toBeNull();
    expect(declared.mapInto(make(UserPatch, { address: null }), new User()).addressCity).toBeNull();
  });

  it("does not flatten into a Buffer's memory", () => {
    class PhotoDto {
      @MapField() photoBuffer: string;
      @MapField() photoByteOffset: number;
      @MapField(() => Json) photoParent: unknown;
    }
    class Row {
      photo = Buffer.from('a');
    }
    for (const row of [new Row(), { photo: Buffer.from('a') }, { photo: new Uint8Array(1) }]) {
      expect(mapper.toPlain(row, PhotoDto)).toEqual({});
      expect(mapper.map(row, PhotoDto)).toEqual({});
    }
  });
});

describe('what cannot be undone', () => {
  class Money {
    constructor(readonly cents = 0) {}
  }
  const format = ({ cents }: Money) => (cents / 100).toFixed(2);

  it.each([0, 1, 5, null])('is not mapped back: a length of %p', (count) => {
    class Order {
      lines = [{ id: 1 }, { id: 2 }];
      note = 'text';
      box = { items: ['a', 'b'] };
    }
    class OrderDto {
      @MapFrom('lines.length') lineCount: number | null = count;
      @MapFrom('note.length') noteSize: number | null = count;
      @MapFrom('box.items.length') itemCount: number | null = count;
    }
    expect(mapper.mapInto(new OrderDto(), new Order())).toStrictEqual(new Order());
    expect(mapper.map(new OrderDto(), Order)).toStrictEqual(new Order());
  });

  it('makes no list or object from a length, and writes a field that is named so', () => {
    class Parcel {
      lines?: object[];
      size = { length: 1 };
    }
    class ParcelDto {
      @MapFrom('lines.length') lineCount: number = 3;
      @MapFrom('size.length') length: number = 7;
    }
    expect(mapper.map(new ParcelDto(), Parcel)).toEqual({ size: { length: 7 } });
    expect(mapper.mapInto(new ParcelDto(), new Parcel())).toEqual({ size: { length: 7 } });
  });

  class Reflected {
    @MapField() price: Money = new Money(150);
    name = 'Pen';
  }
  class Targeted {
    @MapField(() => Money) price: Money | null = new Money(150);
    name = 'Pen';
  }
  class Bare {
    price = new Money(150);
    name?: string;
  }
  class ProductDto {
    @MapField() price: string;
    @MapField() name: string;
  }
  const edited = make(ProductDto, { price: '9.00', name: 'Ink' });

  describe.each([Reflected, Targeted, Bare])('a type converter for %p', (Product) => {
    it.each([
      ['for all mappings', () => mapperWith((maps) => maps.converter(Money, String, format))],
      [
        'for one mapping',
        () =>
          mapperWith((maps) => maps.from(Product).to(ProductDto).converter(Money, String, format)),
      ],
    ])('is not mapped back where it is one-way, %s', (_, create) => {
      const oneWay = create();
      expect(oneWay.map(new Product(), ProductDto).price).toBe('1.50');
      const wanted = { price: new Money(150), name: 'Ink' };
      expect({ ...oneWay.mapInto(edited, new Product()) }).toStrictEqual(wanted);
    });
  });

  it.each([Reflected, Targeted])('is mapped back to %p by the opposite converter', (Product) => {
    const twoWay = mapperWith((maps) =>
      maps
        .converter(Money, String, format)
        .converter(String, Money, (text) => new Money(Number(text) * 100)),
    );
    expect(twoWay.mapInto(edited, new Product()).price).toStrictEqual(new Money(900));
  });

  it('is not mapped back for the items of a list', () => {
    class Offer {
      @MapField(() => [Money]) prices = [new Money(150)];
    }
    class OfferDto {
      @MapField(() => [String]) prices: string[];
    }
    const oneWay = mapperWith((maps) => maps.converter(Money, String, format));
    const dto = oneWay.map(new Offer(), OfferDto);
    expect(dto.prices).toEqual(['1.50']);
    expect(oneWay.mapInto(dto, new Offer())).toStrictEqual(new Offer());
  });
});

describe('a path through a list', () => {
  class Tag {
    id: number;
    name = 'initial';
    aliases?: { text: string }[];
  }
  class Post {
    @MapField(() => [Tag]) tags: Tag[] | null;
  }
  class PostDto {
    @MapFrom('tags.id') @MapField(() => [Number]) tagIds?: number[] | null;
    @MapFrom('tags.name') @MapField(() => [String]) tagNames?: string[];
    @MapFrom('tags.aliases.text') @MapField(() => [String]) aliases?: string[];
  }
  const stored = () =>
    make(Post, {
      tags: [
        make(Tag, { id: 1, name: 'a', aliases: [{ text: 'x' }, { text: 'y' }] }),
        make(Tag, { id: 2, name: 'b', aliases: [{ text: 'z' }] }),
      ],
    });

  it('gives a flat list, from an array or a Set', () => {
    const wanted = { tagIds: [1, 2], tagNames: ['a', 'b'], aliases: ['x', 'y', 'z'] };
    for (const source of [stored(), { tags: new Set(stored().tags) }]) {
      expect(mapper.toPlain(source, PostDto)).toEqual(wanted);
      expect(mapper.map(source, PostDto)).toEqual(wanted);
    }
  });

  it('tells an empty list from a null and a missing one', () => {
    const ids = [[], null, undefined].map((tags) => mapper.toPlain({ tags }, PostDto).tagIds);
    expect(ids).toEqual([[], null, undefined]);
  });

  it('gives references on the way back, with no initial values', () => {
    const { tags } = mapper.map(make(PostDto, { tagIds: [3], tagNames: ['c'] }), Post);
    expect(tags).toEqual([{ id: 3 }]);
    expect(tags?.[0]).toBeInstanceOf(Tag);
  });

  it('keeps the loaded items that stay in an update', () => {
    const post = stored();
    const second = post.tags?.[1];
    mapper.mapInto(make(PostDto, { tagIds: [2, 3] }), post);
    expect(post.tags).toEqual([stored().tags?.[1], { id: 3 }]);
    expect(post.tags?.[0]).toBe(second);
  });

  it('takes the order that was sent', () => {
    const { tags } = mapper.mapInto(make(PostDto, { tagIds: [3, 2, 1] }), stored());
    expect(tags?.map(({ id }) => id)).toEqual([3, 2, 1]);
  });

  it('empties, clears or leaves the list, as sent', () => {
    const after = (tagIds?: number[] | null) =>
      mapper.mapInto(make(PostDto, { tagIds }), stored()).tags;
    expect([after([]), after(null), after()]).toEqual([[], null, stored().tags]);
  });

  it('is not mapped back where it does not end in the key', () => {
    const dto = make(PostDto, { tagNames: ['c'], aliases: [] });
    expect(mapper.mapInto(dto, stored())).toStrictEqual(stored());
  });

  it('refuses a repeated key, and changes nothing', () => {
    const post = stored();
    const issues = issuesOf(() => mapper.mapInto(make(PostDto, { tagIds: [2, 2] }), post));
    expect(issues).toEqual(['tags[1] invalid_value']);
    expect(post).toStrictEqual(stored());
  });

  it('survives a round trip', () => {
    expect(mapper.mapInto(mapper.map(stored(), PostDto), stored())).toStrictEqual(stored());
  });
});

describe("`unknown: 'refuse'`", () => {
  class Line {
    id?: number;
    sku?: string;
    quantity?: number;
  }
  class Order {
    note = 'old';
    lines?: Line[] = [make(Line, { id: 1, sku: 'a', quantity: 1 })];
  }
  const keyedBy = (key: string) =>
    mapperWith((maps) =>
      maps
        .from<object>()
        .to(Order)
        .field('lines', { type: () => [Line], collection: { key, unknown: 'refuse' } }),
    );

  it('edits a known item and adds one with no key', () => {
    const lines = [{ id: 1, quantity: 2 }, { sku: 'b' }, { id: null, sku: 'c' }];
    expect(keyedBy('id').mapInto({ lines }, new Order()).lines).toEqual([
      { id: 1, sku: 'a', quantity: 2 },
      { sku: 'b' },
      { id: null, sku: 'c' },
    ]);
  });

  it.each([
    ['id', { id: 3 }],
    ['sku', { sku: 'z' }],
    // The list's key is fine in these, but a save goes by the primary key.
    ['sku', { sku: 'a', id: 3 }],
    ['sku', { id: 3 }],
  ])('by %s refuses %j, and changes nothing', (key, line) => {
    const [order, body] = [new Order(), { note: 'new', lines: [{ quantity: 5 }, line] }];
    expect(issuesOf(() => keyedBy(key).mapInto(body, order))).toEqual(['lines[1] invalid_value']);
    expect(order).toStrictEqual(new Order());
  });

  it("accepts an item's own primary key beside another key", () => {
    const lines = [{ sku: 'a', id: 1, quantity: 2 }];
    expect(keyedBy('sku').mapInto({ lines }, new Order()).lines).toEqual(lines);
  });

  it('still refuses once updates of the same shape have succeeded', () => {
    const [using, order] = [keyedBy('sku'), new Order()];
    const update = (id: number) =>
      using.mapInto({ lines: [{ id, sku: 'a', quantity: id }] }, order);
    for (let count = 0; count < 3; count++) update(1);
    expect(issuesOf(() => update(3))).toEqual(['lines[0] invalid_value']);
    expect(order).toStrictEqual(new Order());
  });

  it('refuses every key where the list was not loaded', () => {
    const order = make(Order, { lines: undefined });
    expect(issuesOf(() => keyedBy('id').mapInto({ lines: [{ id: 1 }] }, order))).toEqual([
      'lines[0] invalid_value',
    ]);
  });

  it('holds in `merge`, which also refuses a repeated key', () => {
    const base = { lines: [{ id: 1 }] };
    const collection = { key: 'id', unknown: 'refuse' } as const;
    for (const lines of [
      [{ id: 1 }, { id: 3 }],
      [{ id: 1 }, { id: 1 }],
    ]) {
      const wanted = ['lines[1] invalid_value'];
      expect(issuesOf(() => merge(base, { lines }, { collection }))).toEqual(wanted);
      expect(issuesOf(() => keyedBy('id').mapInto({ lines }, new Order()))).toEqual(wanted);
    }
  });
});
