import type { FieldOptions } from '../../declarations/field-options.js';
import { holdsJson, isModelClass, itemOf } from '../../declarations/target-kinds.js';
import type { ClassField } from '../../fields/class-field.js';
import { hasPlainRows } from '../../interop/orm/entities.js';
import { Problem } from '../../issues/problem.js';
import { candidatesOf, type Read } from '../../plan/field-plan.js';
import { containsNode, type ValueNode } from '../../plan/nodes.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { Path } from '../../values/path.js';
import { FieldContext } from '../field/field-context.js';
import { chooseSource } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { classesAlong } from '../target/find-target.js';

// Where an ORM's rows are plain objects, only the plan can know that one is a row, and of which entity.

const RELATION_AS_JSON = new Problem(
  'no_target',
  'This is a relation, and as Json every column of its rows would pass. Give the field a class as its target: () => SomeDto.',
);

interface Reading {
  readonly field: ClassField;
  readonly options: FieldOptions;
}

/** The class of the rows at the path, if it ends at a relation. */
function relatedAt(planning: PlanningContext, type: Class, path: Path): Class | undefined {
  const related =
    hasPlainRows(type) && path.length > 0 ? classesAlong(planning, type, path).at(-1) : undefined;
  return related && hasPlainRows(related) ? related : undefined;
}

/** For each path that the field hands to its target unchanged, the class of the rows there. */
function rowsRead(
  { planning, pair }: FieldContext,
  { field, options }: Reading,
  read: Read,
): readonly (Class | undefined)[] {
  const isChanged = options.convert !== undefined || field.facts.transformer.transforms.length > 0;
  if (isChanged || !hasPlainRows(pair.source.type)) return NONE;
  return candidatesOf(read).map(({ path }) => relatedAt(planning, pair.source.type, path));
}

/** `dtoTarget` is that of the DTO's field, on the way to an entity. */
export function relationAsJson(
  context: FieldContext,
  reading: Reading,
  read: Read,
  value: ValueNode,
  dtoTarget: unknown,
): Problem | undefined {
  const { planning, pair } = context;
  const isSent = rowsRead(context, reading, read).some(Boolean) && containsNode(value, 'json');
  const isWritten =
    holdsJson(dtoTarget) &&
    relatedAt(planning, pair.destination.type, [reading.field.name]) !== undefined;
  return isSent || isWritten ? RELATION_AS_JSON : undefined;
}

/** The entity that the rows which a field reads stand for, unless its DTO is mapped from other classes alone. */
export function entityRead(
  context: FieldContext,
  reading: Reading,
  read: Read,
  target: unknown,
): Class | undefined {
  const [first, ...others] = rowsRead(context, reading, read);
  if (first === undefined || others.some((other) => other !== first)) return undefined;
  const dto = itemOf(target) ?? target;
  return isModelClass(dto) &&
    chooseSource(context.planning, first, dto, reading.options.mapId) === first
    ? first
    : undefined;
}
