import { enumOf, MapField, MapFrom } from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Profile {
  role = 'user';
  amount = 0;
}
class User {
  name: string;
  isAdmin: boolean;
  profile: Profile;
}
class ProfileDto {
  @MapField() role: string;
  @MapField() amount: number;
}
class UserDto {
  @MapField() profile: ProfileDto;
}
const stored = () => make(User, { profile: new Profile() });

describe('from a DTO back to an entity', () => {
  it('keeps the groups and the converter that a dotted rule gives', () => {
    const mapper = mapperWith((maps) => {
      maps.converter(
        'cents',
        (cents: number) => cents / 100,
        (amount: number) => amount * 100,
      );
      maps
        .from(User)
        .to(UserDto)
        .field('profile.role', { groups: ['admin'] })
        .field('profile.amount', { convert: 'cents' });
    });
    const body = { profile: { role: 'admin', amount: 12.5 } };
    expect(mapper.mapInto(body, stored(), { from: UserDto }).profile).toEqual({
      role: 'user',
      amount: 1250,
    });
    expect(mapper.mapInto(body, stored(), { from: UserDto, groups: ['admin'] }).profile.role).toBe(
      'admin',
    );
  });

  it("keeps an `ignore` when the nested entity's class cannot be told", () => {
    const mapper = mapperWith((maps) => {
      maps.from(Profile).to(ProfileDto).ignore('role');
      maps.from(class Other extends Profile {}).to(ProfileDto);
    });
    const body = { profile: { role: 'admin', amount: 1 } };
    expect(mapper.mapInto(body, stored(), { from: UserDto }).profile).toEqual({
      role: 'user',
      amount: 1,
    });
  });

  it('holds an undecorated DTO to its fields in an update, also with a mapping declared from it', () => {
    class Input {
      name: string;
    }
    const mapper = mapperWith((maps) => maps.from(Input).to(User));
    const body = { name: 'Ada', isAdmin: true };
    expect(mapper.mapInto(body, new User(), { from: Input })).toEqual({ name: 'Ada' });
    expect(mapper.mapInto(make(Input, body), new User())).toEqual({ name: 'Ada' });
  });

  it("inverts an enum's table under a declared opposite too, with number keys as numbers", () => {
    class Ticket {
      @MapField() state: unknown;
    }
    class TicketDto {
      @MapField(() => enumOf({ Open: 'open' }, { table: { 1: 'open' } })) state: string;
    }
    const mapper = mapperWith((maps) => [
      maps.from(Ticket).to(TicketDto),
      maps.from(TicketDto).to(Ticket),
    ]);
    expect(mapper.map(mapper.map(make(Ticket, { state: 1 }), TicketDto), Ticket).state).toBe(1);
  });

  it('fills an entity whose uninitialised fields do not exist at run time', () => {
    class Order {
      declare ref: string;
      status = 'new';
    }
    class OrderDto {
      @MapFrom('ref') declare reference: string;
    }
    const mapper = mapperWith((maps) => maps.from(Order).to(OrderDto), { unmapped: 'error' });
    expect(mapper.map(make(OrderDto, { reference: 'A' }), Order)).toEqual({
      ref: 'A',
      status: 'new',
    });
  });

  it('does not bring back a relation that a null id cleared', () => {
    class Dto {
      @MapFrom('profile.role') role: string;
      @MapFrom('profile.id') profileId: number | null;
    }
    expect(
      mapperWith().mapInto({ role: 'x', profileId: null }, stored(), { from: Dto }).profile,
    ).toBeNull();
  });
});
