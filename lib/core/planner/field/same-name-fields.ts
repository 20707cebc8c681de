import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { NO_OPTIONS } from '../../fields/field-options.js';
import { scalarTypeOf } from '../../fields/target-kinds.js';
import { NONE } from '../../values/kinds.js';
import { fieldPlan } from './build-field.js';
import type { MappingParts } from '../read/build-read.js';
import type { FieldPlan } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import { UNTYPED } from '../target/build-node.js';

function isPlain({ options, aliases, foreign, accessor, ignored }: ClassField): boolean {
  return (
    options === NO_OPTIONS &&
    aliases.length + foreign.length === 0 &&
    accessor === undefined &&
    !ignored
  );
}

/**
 * Most fields are a scalar with the name that the source's class has too, and start-up meets
 * thousands of them. Their plans depend on nothing else, so mappings share them.
 */
export function sameNameFieldPlanner(
  context: PlanningContext,
  { node, rules, source, model }: MappingParts,
): ((field: ClassField) => FieldPlan | undefined) | undefined {
  const { implicit, fallThrough = context.fallThrough } = rules.options;
  const via = context.policies.leadingRoles.find((role) => role !== 'alias');
  const isByNameAlone =
    implicit !== false && !fallThrough && (via === 'same name' || via === 'exact name');
  const isWholeSource =
    source.reverse === undefined && source.hidden.length === 0 && !source.looseKeys;
  if (!isByNameAlone || !isWholeSource || node.entry !== undefined || model.excludesByDefault)
    return undefined;

  return (field) => {
    const { name, hasInitialValue } = field;
    if (!isPlain(field) || rules.fields.has(name) || !source.keys.includes(name)) return undefined;
    const reflected = reflectedTypeOf(field);
    const type = scalarTypeOf(reflected);
    if (type === undefined && reflected !== undefined && reflected !== Object) return undefined;
    const value = type === undefined ? UNTYPED : context.scalarNode(type, reflected);
    const known = context.sameNameFields.get(name);
    if (known?.value === value && known.hasInitialValue === hasInitialValue) return known;

    const path = [name];
    const probes = [{ path, via }];
    const search = { name, aliases: NONE, fallThrough, hidden: NONE, aliasesOnly: false };
    const read = { kind: 'match', search, probes, outranking: NONE, expected: probes } as const;
    const plan = fieldPlan({ path, read, value, options: NO_OPTIONS, hasInitialValue });
    context.sameNameFields.set(name, plan);
    return plan;
  };
}
