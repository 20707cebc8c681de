import { Json, MapField, type Ref } from 'nestjs-mapto/core';
import { issuesOf, mapperWith } from '../support/mapping.js';

class AuthorDto {
  @MapField() name: string;
  @MapField(() => [CommentDto]) comments: Ref<CommentDto>[];
}
class CommentDto {
  @MapField() text: string;
  @MapField(() => AuthorDto) author: AuthorDto;
}

const author = { name: 'Ada', comments: [] as object[] };
author.comments.push({ text: 'a', author }, { text: 'b', author });
const cut = {
  name: 'Ada',
  comments: [
    { text: 'a', author: { name: 'Ada' } },
    { text: 'b', author: { name: 'Ada' } },
  ],
};

describe('cycles', () => {
  const mapper = mapperWith();

  it('are cut to scalar fields in plain output', () => {
    expect(mapper.toPlain(author, AuthorDto)).toStrictEqual(cut);
    expect(mapper.toPlain(mapper.map(author, AuthorDto), AuthorDto)).toStrictEqual(cut);
  });

  it('are cut at the same place when a hook needs instances', () => {
    const hooked = mapperWith((maps) =>
      maps
        .from()
        .to(CommentDto)
        .after(() => {}),
    );
    expect(hooked.toPlain(author, AuthorDto)).toStrictEqual(cut);
  });

  it('do not catch an object that merely appears twice', () => {
    const shared = { name: 'Eve', comments: [] };
    const comments = [
      { text: 'a', author: shared },
      { text: 'b', author: shared },
    ];
    expect(mapper.toPlain(comments, [CommentDto])).toStrictEqual(comments);
  });

  it('cannot go through construct, unless the output is plain', () => {
    const building = mapperWith((maps) =>
      maps
        .from()
        .to(AuthorDto)
        .construct((values) => Object.assign(new AuthorDto(), values)),
    );
    expect(issuesOf(() => building.map(author, AuthorDto))).toEqual([
      'comments[0].author cycle',
      'comments[1].author cycle',
    ]);
    expect(building.toPlain(author, AuthorDto)).toStrictEqual(cut);
  });

  it('cost only recursive targets anything', () => {
    class Flat {
      @MapField() name: string;
    }
    expect(mapper.explain(Object, AuthorDto).code).toContain('rememberBuilt');
    expect(mapper.explain(Object, Flat).code).not.toContain('rememberBuilt');
    expect(mapperWith(undefined, { maxObjects: 1 }).map([author, author], [Flat])).toHaveLength(2);
  });
});

describe('limits', () => {
  it('stop at maxDepth and maxObjects, with the path', () => {
    expect(mapperWith(undefined, { maxDepth: 3 }).map([[[1]]], Json)).toEqual([[[1]]]);
    expect(issuesOf(() => mapperWith(undefined, { maxDepth: 2 }).map({ a: [{}] }, Json))).toEqual([
      'a[0] max_depth',
    ]);
    expect(issuesOf(() => mapperWith(undefined, { maxObjects: 2 }).map(author, AuthorDto))).toEqual(
      ['comments[1] max_objects'],
    );
  });

  it('let no input change a prototype', () => {
    class Dto {
      @MapField(() => Json) data: object;
    }
    const source = JSON.parse(
      '{"__proto__":{"x":1},"data":{"__proto__":{"x":1},"constructor":{"prototype":{"x":1}}}}',
    );
    const mapper = mapperWith();
    for (const result of [
      mapper.map(source, Dto),
      mapper.toPlain(source, Dto),
      mapper.mapInto(source, new Dto()),
    ]) {
      expect(['x' in result, 'x' in result.data, 'x' in {}]).toEqual([false, false, false]);
    }
    expect(
      issuesOf(() => mapperWith((maps) => maps.from().to(Dto).field('data.__proto__.x', 'a'))),
    ).toEqual(['Dto.data.__proto__.x invalid_path']);
  });
});
