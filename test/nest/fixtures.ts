import { setTimeout as sleep } from 'node:timers/promises';
import { MapField, MapFrom, type MappingBuilder } from 'nestjs-mapto';
import { make } from '../support/mapping.js';

export class User {
  id: number;
  login: string;
  passwordHash: string;
  /** How long the async rule takes for this user. */
  delay: number;
}

export class UserDto {
  @MapField() id: number;
  @MapFrom('login') name: string;
  @MapField() label: string;
}

export const userProfile = {
  configure(maps: MappingBuilder) {
    maps
      .from(User)
      .to(UserDto)
      .field('label', ({ id, delay }) => (delay ? sleep(delay, `#${id}`) : `#${id}`));
  },
};

export const user = (id = 1, delay = 0) =>
  make(User, { id, login: `u${id}`, passwordHash: 'SECRET', delay });
export const userDto = (id = 1) => ({ id, name: `u${id}`, label: `#${id}` });
export const badUser = () => Object.assign(user(), { id: 'SECRET' });

/** The first takes longest to map, so only a mapper that keeps order sends it first. */
export const racingUsers = () => [user(1, 30), user(2), user(3, 5), user(4)];
export const racingDtos = [1, 2, 3, 4].map((id) => userDto(id));

/** Waits until the condition holds. The test's own timeout ends a wait that never does. */
export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await sleep(5, undefined, { ref: false });
}
