import { NO_OPTIONS } from '../../declarations/field-options.js';
import { scalarTypeOf } from '../../declarations/target-kinds.js';
import { type ClassField, isMethod, reflectedTypeOf } from '../../fields/class-field.js';
import { NO_FACTS } from '../../fields/field-facts.js';
import { type FieldPlan, UNTYPED } from '../../plan/plan.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { buildField } from './build-field.js';
import type { FieldContext } from './field-context.js';

function declaresNothing(field: ClassField): boolean {
  const { options, aliases, facts, accessor, ignored } = field;
  return (
    options === NO_OPTIONS &&
    aliases.length === 0 &&
    facts === NO_FACTS &&
    accessor === undefined &&
    !ignored &&
    !isMethod(field)
  );
}

/**
 * A fast path for start-up. Most fields are a scalar with a name that the source's class has too,
 * and an application has thousands of them. Nothing needs to be found out about those.
 */
export function sameNameFieldPlanner({
  planning,
  pair,
  source,
  scope,
}: FieldContext): ((field: ClassField, index: number) => FieldPlan | undefined) | undefined {
  const { node, rules, destination } = pair;
  const { implicit, fallThrough = planning.fallThrough } = rules.options;
  const via = planning.policies.leadingRoles.find((role) => role !== 'alias');
  const isByNameAlone =
    implicit !== false && !fallThrough && (via === 'same name' || via === 'exact name');
  const isWholeSource =
    pair.reverse === undefined &&
    pair.isMapped === undefined &&
    source.hidden.length === 0 &&
    !pair.looseKeys;
  const isOrdinaryPlan =
    node.entry === undefined &&
    node.transformer === undefined &&
    planning.keyCase === undefined &&
    scope.length + rules.included.length + rules.converters.length === 0 &&
    !destination.usesTransformer &&
    !pair.source.usesTransformer;
  if (!isByNameAlone || !isWholeSource || !isOrdinaryPlan) return undefined;

  const { keys } = source;
  const known = remember(planning.sameNameFields, destination, (): (FieldPlan | undefined)[] => []);
  return (field, index) => {
    const { name } = field;
    if (rules.fields.has(name) || (keys[index] !== name && !keys.includes(name))) return undefined;
    // Every plan to the class that finds the name in its source has the same field.
    if (known[index]?.name === name) return known[index];
    if (!declaresNothing(field)) return undefined;
    const reflected = reflectedTypeOf(field);
    const type = scalarTypeOf(reflected);
    if (type === undefined && reflected !== undefined && reflected !== Object) return undefined;
    const value = type === undefined ? UNTYPED : planning.scalarNode(type, reflected);
    const path = [name];
    const skipsLists = type !== undefined;
    const probes = [{ path, via, skipsLists }];
    const search = {
      name,
      aliases: NONE,
      fallThrough,
      hidden: NONE,
      aliasesOnly: false,
      skipsLists,
    };
    const read = { kind: 'match', search, probes, outranking: NONE, expected: probes } as const;
    return (known[index] = buildField({ path, field, read, value, options: NO_OPTIONS }));
  };
}
