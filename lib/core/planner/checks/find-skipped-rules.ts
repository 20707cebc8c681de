import type { ClassField } from '../../fields/class-field.js';
import type { MappingIssue } from '../../issues/issue.js';
import { isResponse } from '../../plan/plan.js';
import type { DeclaredMapping } from '../../profile/declared-mapping.js';
import { type Class, nameOf } from '../../values/class.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';

function hasHooks({ before, after }: DeclaredMapping): boolean {
  return before.length + after.length > 0;
}

/** The warnings for what may mask or hash a field, and a mapped type leaves behind. */
export function findSkippedHooks({ layers, source, destination }: Pair): MappingIssue[] {
  if (source.lineage.length + destination.lineage.length <= 2) return [];
  const [from, to] = [nameOf(source.type), nameOf(destination.type)];
  // A mapping of its own, or hooks in that, show that the author has thought of it.
  const isOwn = layers.some(({ relation }) => relation !== 'carried');
  const isHooked = layers.some(({ mapping }) => hasHooks(mapping));
  return layers.flatMap(({ mapping, isWhole, whole }): MappingIssue[] => {
    const code = 'skipped_hook';
    if (whole !== undefined && hasHooks(whole) && !isHooked) {
      const message = `The hooks of the mapping from ${nameOf(whole.source as Class)} to ${to} do not run, since ${from} has a mapping of its own. Turn those that guard a field into field rules, or give this mapping its hooks.`;
      return [{ path: from, code, message }];
    }
    const isLost =
      (hasHooks(mapping) && !isWhole) || mapping.construct || mapping.subtypes.length > 0;
    const message = `The hooks, \`construct\` and subtypes of the mapping to ${nameOf(mapping.destination)} do not hold for its mapped type. Turn those that guard a field into field rules, or declare a mapping to ${to}.`;
    return isLost && !isOwn ? [{ path: to, code, message }] : [];
  });
}

/** The warnings for getters of an original, in place of which a mapped type sends the source's own value. */
export function findSkippedGetters({ models }: PlanningContext, pair: Pair): MappingIssue[] {
  const { node, source, destination, rules } = pair;
  if (destination.lineage.length === 1 || !isResponse(node.intent)) return [];
  const isGetter = ({ name, accessor, originals }: ClassField): boolean =>
    accessor !== undefined || originals.some((type) => isGetter(models.look(type).field(name)));
  return destination.declarations
    .filter((field) => field.accessor === undefined && !field.ignored && isGetter(field))
    .filter(
      ({ name }) =>
        !rules.fields.has(name) && source.fields.has(name) && !source.field(name).accessor,
    )
    .map(({ name }) => ({
      path: `${nameOf(destination.type)}.${name}`,
      code: 'skipped_hook',
      message: `A mapped type does not have its original's getter, so the source's value is sent as it is. Declare the getter again, or use the option \`convert\`.`,
    }));
}

/** The warning for a copy of an instance that the application built, and whose fields have a converter or a rule. */
export function findSkippedRules(
  pair: Pair,
  fields: ReadonlyMap<string, ClassField>,
): MappingIssue | undefined {
  const { node, origin, builder, restrictions, source, destination, isMapped } = pair;
  if (origin !== 'copy' || builder !== undefined) return undefined;
  if (!isResponse(node.intent) && node.intent !== 'map') return undefined;
  const skipped = [...fields.values()].filter((field) => {
    const rules = restrictions.flatMap((each) => each.fields.get(field.name) ?? []);
    const hasRule = rules.some(
      (rule) => rule.source !== undefined || rule.options.convert !== undefined,
    );
    return !field.ignored && isMapped?.(field) && (hasRule || field.options.convert !== undefined);
  });
  if (skipped.length === 0) return undefined;
  const [from, to] = [nameOf(source.type), nameOf(destination.type)];
  const names = skipped.map(({ name }) => name).join(', ');
  return {
    path: to,
    code: 'skipped_rule',
    message: `An instance of ${from} that the mapper did not build counts as mapped, so the converter or rule of ${names} did not run. Return the entity itself, or declare maps.from(${from}).to(${to}) with the rules that should run.`,
  };
}
