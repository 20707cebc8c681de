import { MapBody, MapField, type MapperProfile, type MappingBuilder } from 'nestjs-mapto';
import { serve } from './servers.js';

class NameDto {
  @MapField() name: string;
}
class User {
  login: string;
}

function configure(maps: MappingBuilder): void {
  maps.from(NameDto).to(User).field('login', 'name');
}
class PropertyProfile implements MapperProfile {
  configure = configure;
}

it.each([configure, (maps: MappingBuilder) => configure(maps), PropertyProfile])(
  'forRoot takes %p as a profile',
  async (profile) => {
    const app = await serve({ users: MapBody(NameDto, User) }, { root: { profiles: [profile] } });
    const outcome = await app.send('/users', { name: 'ada' });
    await app.close();
    expect(outcome).toEqual({ login: 'ada' });
  },
);

it('the log names perRequest when its answer is at fault', async () => {
  const root = { perRequest: () => ({ groups: [undefined as unknown as string] }) };
  const app = await serve({ users: MapBody(NameDto) }, { root });
  const outcome = await app.send('/users', { name: 'ada' });
  await app.close();
  expect(outcome).toMatchObject({ status: 500 });
  expect(app.logs).toContainEqual(expect.stringMatching(/Routes\.post: `perRequest` .*`groups`/));
});
