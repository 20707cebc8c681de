import type { Class } from '../../core/door/helpers.js';
import {
  declareEntity,
  linkPrismaModels,
  prismaEntity,
  type PrismaModelSchema,
} from '../../core/door/rows.js';

/** Makes each class stand for its model. The generated file calls this; an application does not. */
export function declarePrismaModels(
  nulls: { readonly DbNull: unknown; readonly JsonNull: unknown },
  classes: Readonly<Record<string, Class>>,
  schemas: Readonly<Record<string, object>>,
): void {
  const models = linkPrismaModels(nulls, classes, schemas as Record<string, PrismaModelSchema>);
  for (const model of models) declareEntity(model.type, prismaEntity(model));
}
