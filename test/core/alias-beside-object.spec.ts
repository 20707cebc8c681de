import { createMapper, Json, MapField, MapFrom } from 'nestjs-mapto/core';

// A DTO has a nested field and an alias into it, and the entity's field has no known class.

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
