import { Column, Entity, ManyToMany, ManyToOne, PrimaryColumn } from 'typeorm';
import { createMapper, Json, MapField, MapFrom } from 'nestjs-mapto/core';
import { make } from '../support/mapping.js';

// A DTO has a nested field and an alias into it. A client may send either.

class LookDto {
  @MapField() size?: number;
}
class SettingsDto {
  @MapField() look?: LookDto;
  @MapFrom('look.font') font?: string;
}
class FreeSettingsDto {
  @MapField(() => Json) look?: object;
  @MapFrom('look.font') font?: string;
}
class Settings {
  look: any = { size: 1, font: 'serif', theme: 'dark' };
}
const mapper = createMapper();

it.each([
  [{ look: { size: 2 } }, { size: 2, font: 'serif', theme: 'dark' }],
  [{ font: 'mono' }, { size: 1, font: 'mono', theme: 'dark' }],
  [
    { look: { size: 2, theme: 'undeclared' }, font: 'mono' },
    { size: 2, font: 'mono', theme: 'dark' },
  ],
])('writes what %j sends, and nothing else', (patch, look) => {
  expect(mapper.mapInto(patch, new Settings(), { from: SettingsDto }).look).toEqual(look);
});

it('writes the alias into a copy of free-form data', () => {
  const patch = { look: { size: 2 }, font: 'mono' };
  const { look } = mapper.map(patch, Settings, { from: FreeSettingsDto });
  expect([look, patch.look]).toEqual([{ size: 2, font: 'mono' }, { size: 2 }]);
});

describe('a relation beside its key', () => {
  @Entity()
  class Role {
    @PrimaryColumn() id: number;
    @Column() name: string;
  }
  @Entity()
  class User {
    @PrimaryColumn() id: number;
    @ManyToOne(() => Role) main: Role;
    @ManyToMany(() => Role) roles: Role[];
  }
  class RoleDto {
    @MapField() id: number;
    @MapField() name?: string;
  }
  class UserDto {
    @MapField() main?: RoleDto;
    @MapFrom('main.id') mainId?: number;
    @MapField(() => [RoleDto]) roles?: RoleDto[];
    @MapFrom('roles.id') @MapField(() => [Number]) roleIds?: number[];
  }
  const from = { from: UserDto };
  const admin = { id: 1, name: 'admin' };

  it.each([
    [{ main: { id: 2, name: 'guest' } }, { main: { id: 2, name: 'guest' }, roles: [admin] }],
    [{ mainId: 2 }, { main: { id: 2 }, roles: [admin] }],
    [
      { main: admin, mainId: 2 },
      { main: { id: 2 }, roles: [admin] },
    ],
    [{ roles: [{ id: 2 }] }, { main: admin, roles: [{ id: 2 }] }],
    [
      { roles: [admin], roleIds: [1, 3] },
      { main: admin, roles: [admin, { id: 3 }] },
    ],
  ])('takes %j, and leaves the loaded row as it was', (patch, wanted) => {
    const loaded = make(Role, admin);
    const user = make(User, { main: loaded, roles: [loaded] });
    expect([mapper.mapInto(patch, user, from), loaded]).toEqual([wanted, admin]);
  });

  it('writes the list once in JSON', () => {
    class Team {
      @MapField(() => [RoleDto]) roles: RoleDto[];
    }
    const both = { roles: [admin], roleIds: [3] };
    expect(mapper.toJson(both, Team, from)).toBe('{"roles":[{"id":3}]}');
  });
});
