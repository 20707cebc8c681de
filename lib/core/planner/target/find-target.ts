import type { FieldOptions } from '../../declarations/field-options.js';
import {
  asBuiltIn,
  holdsJson,
  isModelClass,
  itemOf,
  scalarTypeOf,
} from '../../declarations/target-kinds.js';
import {
  claimedTarget,
  type ClaimedTarget,
  type FieldUse,
  isOfScalars,
} from '../../fields/claimed-target.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import type { Path } from '../../values/path.js';
import type { PlanningContext } from '../planning-context.js';
import { embeddedTarget } from './embedded-target.js';

export const UNDEFINED_TARGET = new Problem(
  'undefined_target',
  'The target is undefined, probably because of a circular import. Name it inside a function, () => SomeDto, and type the field as Ref<SomeDto>.',
);
const NOT_A_THUNK = new Problem(
  'invalid_target',
  'Give the target inside a function: () => SomeDto.',
);

function explicitTarget(thunk: () => unknown): unknown {
  if (typeof thunk !== 'function' || scalarTypeOf(thunk) !== undefined) return NOT_A_THUNK;
  try {
    return thunk() ?? UNDEFINED_TARGET;
  } catch (error) {
    // A class cannot be called; a binding that is not ready yet cannot be read.
    return (error as Error).name === 'TypeError' && thunk.prototype !== undefined
      ? NOT_A_THUNK
      : UNDEFINED_TARGET;
  }
}

/** A field's target or a `Problem`, with the source that claimed it. */
export function findTarget(
  context: PlanningContext,
  field: ClassField,
  options: FieldOptions,
  use: FieldUse = ANY_USE,
): ClaimedTarget {
  const own =
    options.type === undefined
      ? claimedTarget(context, field, use)
      : { target: explicitTarget(options.type), source: undefined };
  const isOpen = own.target === undefined || holdsJson(own.target);
  if (!isOpen || options.type !== field.options.type) return own;
  for (const original of field.originals) {
    const behind = context.models.look(original).field(field.name);
    const found = findTarget(context, behind, behind.options, use);
    if (isProtection(context, original, found.target)) return found;
  }
  return own;
}

/** Whether a target in a mapped type's original does more than convert: it filters, or selects a converter. */
function isProtection(
  { registry, models }: PlanningContext,
  original: Class,
  target: unknown,
): boolean {
  if (target === undefined || holdsJson(target)) return false;
  if (!isOfScalars(target)) return true;
  const type = (itemOf(target) ?? target) as Class;
  const mappings = models.look(original).lineage.flatMap((link) => registry.mappingsTo(link));
  return (
    registry.convertersTo(type).length > 0 ||
    mappings.some(({ converters }) => converters.some(({ to }) => to === type))
  );
}

const ANY_USE: FieldUse = {};

/** A field's target, a `Problem`, or undefined when none is known. */
export function targetOf(
  context: PlanningContext,
  field: ClassField,
  options: FieldOptions,
  use?: FieldUse,
): unknown {
  return findTarget(context, field, options, use).target;
}

/** What an entity's own metadata says that a field holds. It counts only on the way in. */
export function entityTarget(context: PlanningContext, field: ClassField): unknown {
  const reflected = reflectedTypeOf(field);
  return (
    context.models.look(field.owner).entityMembers.get(field.name)?.() ??
    embeddedTarget(context, field) ??
    (isModelClass(reflected) ? reflected : undefined)
  );
}

/** The class before each step of a source path and after the last, as far as the classes tell. */
export function classesAlong(
  context: PlanningContext,
  source: Class,
  path: Path,
): (Class | undefined)[] {
  const classes = [isModelClass(source) ? source : undefined];
  for (const key of path) {
    const owner = classes.at(-1);
    if (owner === undefined || typeof key === 'number') {
      classes.push(owner);
      continue;
    }
    const field = context.models.look(owner).field(key);
    const target = entityTarget(context, field);
    const next = itemOf(target) ?? target;
    classes.push(isModelClass(next) ? next : undefined);
  }
  return classes;
}

/** Whether a field is known to hold a scalar: by its type, as an ORM's column, or by its initial value. */
export function holdsScalar(context: PlanningContext, field: ClassField): boolean {
  const target = targetOf(context, field, field.options);
  if (target !== undefined)
    return scalarTypeOf(target) !== undefined || asBuiltIn(target)?.kind === 'enum';
  const { entityMembers, scalarKeys } = context.models.look(field.owner);
  if (entityMembers.has(field.name)) return entityMembers.get(field.name) === undefined;
  // With no target the field takes no object, so only an entity's reflected class says otherwise.
  return (
    scalarKeys.includes(field.name) ||
    (field.decorated && entityTarget(context, field) === undefined)
  );
}
