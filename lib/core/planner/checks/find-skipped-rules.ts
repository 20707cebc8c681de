import type { ClassField } from '../../fields/class-field.js';
import type { MappingIssue } from '../../issues/issue.js';
import { isResponse } from '../../plan/plan.js';
import { nameOf } from '../../values/class.js';
import type { Pair } from '../mapping/pair.js';

/** The warnings for hooks, which may mask a field, that a mapped type leaves behind. A mapping of its own shows that its author knows. */
export function findSkippedHooks({ layers, destination }: Pair): MappingIssue[] {
  const parts = layers.filter(({ relation }) => relation === 'carried');
  if (parts.length < layers.length) return [];
  const to = nameOf(destination.type);
  return parts
    .filter(({ isWhole, mapping }) => !isWhole && mapping.before.length + mapping.after.length > 0)
    .map(({ mapping }) => ({
      path: to,
      code: 'skipped_hook',
      message: `The hooks of the mapping to ${nameOf(mapping.destination)} do not run, since ${to} has only some of its fields. Turn them into field rules, or declare a mapping to ${to} with the hooks that it needs, if any.`,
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
