import { createMapper, MapField } from 'nestjs-mapto/core';
import { toFindOptions } from 'nestjs-mapto/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { asFastAs, compare, type Result } from '../measure.js';

const COLUMNS = Array.from({ length: 40 }, (_, index) => `text${index}`);

class SummaryDto {
  @MapField() id: number;
  @MapField() text0: string;
  @MapField() text1: string;
}

export async function projection(): Promise<Result[]> {
  const texts = Object.fromEntries(COLUMNS.map((name) => [name, { type: String }]));
  const Wide = new EntitySchema<Record<string, unknown>>({
    name: 'Wide',
    columns: { id: { type: Number, primary: true }, ...texts },
  });
  const database = await new DataSource({
    type: 'sqljs',
    entities: [Wide],
    synchronize: true,
  }).initialize();
  const repository = database.getRepository(Wide);
  const filler = Object.fromEntries(COLUMNS.map((name) => [name, name.repeat(30)]));
  await repository.insert(Array.from({ length: 200 }, (_, id) => ({ id, ...filler })));

  const mapper = createMapper();
  const time = await compare({
    full: async () => mapper.toPlain(await repository.find(), [SummaryDto]),
    projected: async () =>
      mapper.toPlain(await repository.find(toFindOptions(mapper, repository, SummaryDto)), [
        SummaryDto,
      ]),
  });
  await database.destroy();
  return [
    asFastAs(
      'projection: 3 of 41 columns, 200 rows, sql.js',
      'a full load',
      time.full / time.projected,
    ),
  ];
}
