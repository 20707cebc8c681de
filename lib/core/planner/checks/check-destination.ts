import type { ClassField } from '../../fields/class-field.js';
import { NO_FACTS } from '../../fields/field-facts.js';
import { genericBehind } from '../../fields/generic-of.js';
import { isDescribedBySchema } from '../../interop/schemas/own-schema.js';
import { isNestedInSchema } from '../../interop/schemas/schema-classes.js';
import { isDescribedInline } from '../../interop/swagger/described-classes.js';
import type { MappingIssue } from '../../issues/issue.js';
import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import { type FieldPlan, isResponse } from '../../plan/plan.js';
import { nameOf } from '../../values/class.js';
import type { Pair } from '../mapping/pair.js';
import { unknownMapId } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { lostOriginal } from './find-lost-original.js';

const NO_FIELDS = new Problem(
  'no_fields',
  'The class has no fields that can be seen at run time. Mark them with @MapField(), or name them in rules. If the compiler plugin is meant to record them, it did not run on this class.',
);
const PROTOTYPE_FIELD = new Problem(
  'invalid_path',
  'A field cannot be named __proto__. Rename it.',
);
const DICTIONARY_HOOK = new Problem(
  'invalid_option',
  'A mapping to a dictionary takes no `construct`, `create`, `include` or `after`. Use field rules, or map to a class.',
);
const TWO_WAYS_TO_BUILD = new Problem(
  'invalid_option',
  'The mapping has both `construct` and `create`. Keep `construct` to build the object from its values, or `create` to have it filled.',
);

function problemWithClass(pair: Pair, fields: readonly FieldPlan[]): Problem | undefined {
  const { node, destination, rules, restrictions, origin } = pair;

  if (destination.fields.has('__proto__')) return PROTOTYPE_FIELD;
  const isBuiltElsewhere =
    isResponse(node.intent) ||
    node.role === 'included' ||
    [rules, ...restrictions].some(({ construct, create }) => construct ?? create) ||
    ((origin === 'copy' || origin === 'request') && node.converters.length > 0);
  if (destination.constructorError !== undefined && !isBuiltElsewhere) {
    const message =
      'The constructor throws when it gets no arguments. Give the mapping a `construct` or `create` function.';
    return new Problem('needs_construct', message, destination.constructorError);
  }
  const hasFields =
    fields.length > 0 ||
    node.entry !== undefined ||
    isNestedInSchema(destination.type === Object ? pair.source.type : destination.type) ||
    isDescribedBySchema(destination.type) ||
    isDescribedInline(destination.type) ||
    (rules.construct?.call.length ?? 0) > 1 ||
    rules.create !== undefined;
  return hasFields ? undefined : NO_FIELDS;
}

function problemWithMapping({ node, layers, rules, reverse, isMapped }: Pair): Problem | undefined {
  if (isMapped !== undefined) return undefined;
  if (rules.construct && rules.create) return TWO_WAYS_TO_BUILD;
  if (
    node.entry &&
    (rules.construct || rules.create || rules.after.length + rules.included.length > 0)
  )
    return DICTIONARY_HOOK;
  if (node.mapId === undefined || node.type === Object || reverse?.isDeclared) return undefined;
  const isNamed = layers.some(({ mapping }) => mapping.options.mapId === node.mapId);
  return isNamed ? undefined : unknownMapId(node.type, node.mapId);
}

function unknownIgnores(
  { destination, layers }: Pair,
  fields: ReadonlyMap<string, ClassField>,
): MappingIssue[] {
  if (!destination.complete || layers.every(({ mapping }) => mapping.ignored.length === 0))
    return [];
  return layers
    .flatMap(({ mapping, relation }) => (relation === 'own' ? mapping.ignored : []))
    .map(([head]) => head as string)
    .filter((name) => !fields.has(name) && !destination.keys.includes(name))
    .map((name) => ({
      path: `${nameOf(destination.type)}.${name}`,
      code: 'unknown_name',
      message: `There is no such field to ignore.${suggest(name, fields.keys())}`,
    }));
}

function unknownGenericFields({ destination }: Pair): MappingIssue[] {
  const generic = genericBehind(destination.type);
  if (generic === undefined || !destination.complete) return [];
  const { instanceKeys } = destination;
  return generic.names
    .filter((name) => !instanceKeys.includes(name) && !(name in generic.base.prototype))
    .filter((name) => destination.field(name).facts === NO_FACTS)
    .map((name) => ({
      path: `${nameOf(destination.type)}.${name}`,
      code: 'unknown_name',
      message: `${nameOf(generic.base)} has no such field for genericOf to fill.${suggest(name, instanceKeys)}`,
    }));
}

/** The errors of a plan as a whole, as opposed to those of its fields. */
export function pairFaults(
  planning: PlanningContext,
  pair: Pair,
  declared: ReadonlyMap<string, ClassField>,
  fields: readonly FieldPlan[],
): MappingIssue[] {
  const faults = [...unknownIgnores(pair, declared), ...unknownGenericFields(pair)];
  const lost =
    lostOriginal(planning, pair.destination) ??
    (pair.source.type === Object ? undefined : lostOriginal(planning, pair.source));
  for (const problem of [problemWithMapping(pair), lost ?? problemWithClass(pair, fields)])
    if (problem !== undefined) faults.push(problem.at(nameOf(pair.destination.type)));
  return faults;
}
