import { IsDefined, IsNumber } from 'class-validator';
import { MapBody } from 'nestjs-mapto';
import { serve } from './servers.js';

class PointDto {
  @IsNumber() lat: number;
}

class PlaceDto {
  @IsDefined() point: PointDto;
}

it('validates and filters a nested DTO that only its TypeScript type names', async () => {
  const app = await serve({ places: MapBody(PlaceDto) }, { root: { validate: true } });
  try {
    expect(await app.send('/places', { point: { lat: 1, more: 2 } })).toEqual({
      point: { lat: 1 },
    });
    expect(JSON.stringify(await app.send('/places', { point: { lat: 'x' } }))).toContain(
      'point.lat must be a number',
    );
    expect(app.logs).toEqual([]);
  } finally {
    await app.close();
  }
});
