import { jest } from '@jest/globals';
import { createMapper, expr, MapField, MapFrom, type MappingBuilder } from 'nestjs-mapto/core';
import { errorOf, issuesOf, mapperWith } from '../support/mapping.js';

class User {
  id: number;
  email: string;
}
class UserDto {
  @MapField() id: number;
  @MapField() emial: string;
}

describe('the start-up check', () => {
  it('reports every fault at once', () => {
    class Empty {}
    class Faulty {
      @MapField(() => undefined as never) early: object;
      @MapField(() => [Empty]) empty: Empty[];
      @MapField(User as never) bare: User;
      @MapField({ convert: 'cent' }) price: number;
      @MapField({ group: ['staff'] } as never) margin: number;
      @MapFrom('a..b') alias: string;
      @MapField(() => [UserDto], { collection: { key: 'uuid' } }) users: UserDto[];
      @MapField(() => UserDto, { mapId: 'nope' }) named: UserDto;
      computed: string;
    }
    const configure = (maps: MappingBuilder) => {
      maps.converter('cents', (value) => value).converter('cents', (value) => value);
      maps.from(User).to(UserDto);
      maps.from(User).to(UserDto);
      maps.from(User).to(undefined as unknown as typeof User);
      maps
        .from(User)
        .to(Faulty)
        .field('computed', expr('nope(id)'))
        .field('computed', 'id')
        .ignore('margn' as never, 'users.emil' as never);
    };
    expect(issuesOf(() => mapperWith(configure)).sort()).toEqual([
      'Empty no_fields',
      'Faulty.alias invalid_path',
      'Faulty.bare invalid_target',
      'Faulty.computed duplicate',
      'Faulty.computed unknown_name',
      'Faulty.early undefined_target',
      'Faulty.margin invalid_option',
      'Faulty.margn unknown_name',
      'Faulty.named unknown_name',
      'Faulty.price unknown_name',
      'Faulty.users unknown_name',
      'Faulty.users.emil unknown_name',
      'UserDto duplicate',
      'cents duplicate',
      'undefined_target',
    ]);
  });

  it('warns of, fails on or ignores a field that cannot be filled', () => {
    const profiles = [(maps: MappingBuilder) => void maps.from(User).to(UserDto)];
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    try {
      createMapper({ profiles, unmapped: 'ignore' });
      createMapper({ profiles });
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching(/UserDto\.emial: .*Did you mean 'email'\?/)],
      ]);
    } finally {
      warn.mockRestore();
    }
    expect(issuesOf(() => createMapper({ profiles, unmapped: 'error' }))).toEqual([
      'UserDto.emial unmapped',
    ]);
  });

  it('refuses what is no profile, and an async one', () => {
    const profiles = [undefined as never, { configure: async () => {} }];
    expect(issuesOf(() => createMapper({ profiles }))).toEqual([
      'invalid_profile',
      'invalid_profile',
    ]);
    expect(errorOf(() => createMapper({ maxDeph: 5 } as never)).message).toContain("'maxDepth'");
  });

  it('adds all of a registered profile or none, also to targets already in use', () => {
    const mapper = mapperWith();
    const source = { id: 1, email: 'a@b.c' };
    expect(mapper.map(source, UserDto).emial).toBeUndefined();
    const rename = (maps: MappingBuilder) => maps.from(User).to(UserDto).field('emial', 'email');
    expect(
      issuesOf(() => mapper.register((maps) => void rename(maps).field('id', expr('nope(id)')))),
    ).toEqual(['UserDto.id unknown_name']);
    expect(mapper.map(source, UserDto).emial).toBeUndefined();
    mapper.register({ configure: rename });
    expect(mapper.map(source, UserDto).emial).toBe('a@b.c');
  });
});

describe('register', () => {
  class Row {
    name = 'a';
    at = new Date(0);
  }
  class NameDto {
    @MapField() name: string;
    @MapField() at: string;
  }

  it('changes a target that was already used', () => {
    const mapper = mapperWith();
    expect(mapper.toPlain(new Row(), NameDto).name).toBe('a');
    mapper.register((maps) =>
      maps
        .from(Row)
        .to(NameDto)
        .field('name', () => 'b'),
    );
    expect(mapper.toPlain(new Row(), NameDto).name).toBe('b');
    mapper.register((maps) => maps.converter(Date, String, () => 'then'));
    expect(mapper.toPlain(new Row(), NameDto).at).toBe('then');
  });

  it('leaves no trace of a profile that it refused', () => {
    const mapper = mapperWith();
    const register = (convert?: string) => () =>
      mapper.register((maps) => maps.from(Row).to(NameDto).field('name', 'at', { convert }));
    expect(issuesOf(register('unknown'))).toEqual(['NameDto.name unknown_name']);
    expect(mapper.toPlain(new Row(), NameDto).name).toBe('a');
    register()();
    expect(mapper.toPlain(new Row(), NameDto).name).toBe('1970-01-01T00:00:00.000Z');
  });
});
