import type { FieldOptions } from '../../declarations/field-options.js';
import {
  asBuiltIn,
  holdsJson,
  isModelClass,
  itemOf,
  scalarTypeOf,
} from '../../declarations/target-kinds.js';
import type { ClassField } from '../../fields/class-field.js';
import { foreignKeysOf, keyFieldsOf } from '../../interop/orm/entities.js';
import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import type { Holder } from '../../plan/plan.js';
import { findSpelling } from '../../policies/candidates.js';
import { nameOf } from '../../values/class.js';
import type { Path, Segment } from '../../values/path.js';
import type { PlanningContext } from '../planning-context.js';
import { entityTarget, targetOf } from '../target/find-target.js';

/** A dotted destination, followed through the declared classes. */
export interface DestinationPath {
  readonly path: Path;
  readonly holders: readonly Holder[];
  /** The fields that it passes through, the last one included. */
  readonly fields: readonly ClassField[];
  readonly target: unknown;
}

export const INSIDE_JSON: Problem = new Problem(
  'invalid_path',
  'Json is sent whole, so nothing inside it can be ignored or given options. Give the field a class as its target.',
);

interface Walk {
  /** The entity's own metadata counts, and spelling may differ in case, as it may in an alias. */
  readonly inverted: boolean;
  /** The path only names fields, as for `ignore`, so it may pass through lists. */
  readonly namesOnly: boolean;
}

export function followDestination(
  context: PlanningContext,
  head: ClassField,
  options: FieldOptions,
  given: Path,
  walk: Walk,
): DestinationPath | Problem {
  const targetIn = (field: ClassField, own: FieldOptions): unknown =>
    targetOf(context, field, own) ?? (walk.inverted ? entityTarget(context, field) : undefined);
  const path: Segment[] = [head.name];
  const holders: Holder[] = [];
  const fields = [head];
  let target = targetIn(head, options);
  for (const segment of given.slice(1)) {
    while (walk.namesOnly && typeof segment === 'string' && itemOf(target) !== undefined)
      target = itemOf(target);
    if (walk.namesOnly && holdsJson(target)) return INSIDE_JSON;
    const key = path.at(-1) as Segment;
    if (
      scalarTypeOf(target) !== undefined ||
      (Array.isArray(target) && typeof segment === 'string')
    ) {
      return new Problem(
        'invalid_path',
        `'${key}' has no field '${segment}'. For an element of a list, give its index.`,
      );
    }
    if (typeof segment === 'number' || !isModelClass(target)) {
      const type =
        typeof segment === 'number' ? Array : asBuiltIn(target)?.kind === 'map' ? Map : Object;
      holders.push({ key, type, keyFields: keyFieldsOf(Object), foreignKeys: [], when: undefined });
      path.push(segment);
      target = itemOf(target);
      continue;
    }
    const model = context.models.look(target);
    const name = walk.inverted ? (findSpelling(model.keys, segment, 'case') ?? segment) : segment;
    if (model.complete && !model.keys.includes(name)) {
      return new Problem(
        'unknown_name',
        `${nameOf(target)} has no field '${name}'.${suggest(name, model.keys)}`,
      );
    }
    const field = model.field(name);
    holders.push({
      key,
      type: target,
      keyFields: keyFieldsOf(target),
      foreignKeys: foreignKeysOf(target),
      when: field.options.when,
    });
    path.push(name);
    fields.push(field);
    target = targetIn(field, field.options);
  }
  return { path, holders, fields, target };
}
