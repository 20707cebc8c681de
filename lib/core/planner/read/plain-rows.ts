import type { FieldOptions } from '../../declarations/field-options.js';
import { holdsJson, isModelClass, itemOf } from '../../declarations/target-kinds.js';
import type { ClassField } from '../../fields/class-field.js';
import { prismaModelOf, type PrismaRelation } from '../../interop/orm/prisma-schema.js';
import { Problem } from '../../issues/problem.js';
import { candidatesOf, containsNode, type Read, type ValueNode } from '../../plan/plan.js';
import type { Class } from '../../values/class.js';
import { type Path, withoutIndexes } from '../../values/path.js';
import type { Pair } from '../mapping/pair.js';
import { chooseSource } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';

// Prisma's rows are plain objects, so only the plan can know that one is a row, and of which model.

const RELATION_AS_JSON = new Problem(
  'no_target',
  'This is a relation, and as Json every column of its rows would pass. Give the field a class as its target: () => SomeDto.',
);

interface Reading {
  readonly field: ClassField;
  readonly options: FieldOptions;
}

function relationAt(type: Class, path: Path): PrismaRelation | undefined {
  let relation: PrismaRelation | undefined;
  let model = prismaModelOf(type);
  for (const name of withoutIndexes(path)) {
    relation = model?.relations.get(name as string);
    model = relation?.related;
  }
  return relation;
}

/** For each path that the field hands to its target unchanged, the relation that it ends at. */
function relationsRead(
  { source }: Pair,
  { field, options }: Reading,
  read: Read,
): (PrismaRelation | undefined)[] {
  const isChanged = options.convert !== undefined || field.facts.transformer.transforms.length > 0;
  if (prismaModelOf(source.type) === undefined || isChanged) return [];
  return candidatesOf(read).map(({ path }) => relationAt(source.type, path));
}

/** `dtoTarget` is that of the DTO's field, on the way to an entity. */
export function relationAsJson(
  pair: Pair,
  reading: Reading,
  read: Read,
  value: ValueNode,
  dtoTarget: unknown,
): Problem | undefined {
  const isSent = relationsRead(pair, reading, read).some(Boolean) && containsNode(value, 'json');
  const isWritten =
    relationAt(pair.destination.type, [reading.field.name]) !== undefined && holdsJson(dtoTarget);
  return isSent || isWritten ? RELATION_AS_JSON : undefined;
}

/** The model that the rows which a field reads stand for, unless its DTO is mapped from other classes alone. */
export function modelRead(
  context: PlanningContext,
  pair: Pair,
  reading: Reading,
  read: Read,
  target: unknown,
): Class | undefined {
  const [first, ...others] = relationsRead(pair, reading, read).map((found) => found?.related.type);
  if (first === undefined || others.some((other) => other !== first)) return undefined;
  const dto = itemOf(target) ?? target;
  const fits =
    isModelClass(dto) && chooseSource(context, first, dto, reading.options.mapId) === first;
  return fits ? first : undefined;
}
