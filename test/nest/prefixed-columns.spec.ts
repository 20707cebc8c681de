import { ApiPropertyOptional } from '@nestjs/swagger';
import { MapField, MapFrom, MapTo } from 'nestjs-mapto';
import { ask } from './one-route.js';

class DepotDto {
  @MapField() id: number;
  @MapField() homeTown: string;
  @MapField() @ApiPropertyOptional() note?: string;
  @MapField({ default: 0 }) vans: number;
}

describe('the warning prefixed_column', () => {
  it.each([
    [{ depot_id: 1, depot_home_town: 'Hull', depot_note: '', depot_vans: 1 }],
    [{ 'Depot.id': 1, Depot_homeTown: 'Hull', vans: 1 }],
  ])('names each required field that %j has only behind a prefix', async (row) => {
    const { warnings, logs } = await ask([MapTo([DepotDto])], () => [row], {
      root: { strict: 'all' },
    });
    expect(warnings).toEqual(['DepotDto.id prefixed_column', 'DepotDto.homeTown prefixed_column']);
    expect(logs.join()).not.toContain('Hull');
  });

  it('looks inside a page', async () => {
    class PageDto {
      @MapField(() => [DepotDto]) items: DepotDto[];
    }
    const { warnings } = await ask([MapTo(PageDto)], () => ({
      items: [{ d_id: 1, homeTown: '' }],
    }));
    expect(warnings).toEqual(['DepotDto.id prefixed_column']);
  });

  it('is silent where the field is found, or the key belongs to another field', async () => {
    class VanDto {
      @MapField() id: number;
      @MapField() depotId: number;
      @MapFrom('van_name') name: string;
    }
    const row = { id: null, owner_id: 2, home_town: 'Hull', old_home_town: 'York' };
    expect((await ask([MapTo(DepotDto)], () => row)).logs).toEqual([]);
    expect((await ask([MapTo(VanDto)], () => ({ depot_id: 1, van_name: 'a' }))).logs).toEqual([]);
  });
});
