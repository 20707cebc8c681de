import { mayHideFields } from '../../fields/class-model.js';
import type { MappingIssue } from '../../issues/issue.js';
import { suggest } from '../../issues/suggest.js';
import { type FieldPlan, hasStep, pathsOf } from '../../plan/plan.js';
import { type Class, extendsClass, nameOf } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';

/** The name that the source's class lacks, if the field cannot be filled without it. */
function missingName(
  { name, read }: FieldPlan,
  source: Class,
  keys: readonly string[],
): string | undefined {
  if (read.kind === 'none')
    return read.reason === 'unmapped' || read.reason === 'not mapped back' ? name : undefined;
  if (read.kind === 'match')
    return read.expected.length > 0 ? undefined : (read.search.aliases[0] ?? name);
  return pathsOf(read)
    .map(([head]) => head)
    .find(
      (head): head is string =>
        typeof head === 'string' && !keys.includes(head) && !(head in source.prototype),
    );
}

/** A hook may fill any field, and a class that shows only some of its keys may have any other. */
function canTell({ source, destination, rules, isMapped }: Pair, keys: readonly string[]): boolean {
  const showsItsKeys =
    source.sampled ||
    source.entityMembers.size > 0 ||
    source.declarations.some(({ accessor }) => !accessor);
  return (
    isMapped === undefined &&
    keys.length > 0 &&
    showsItsKeys &&
    !extendsClass(source.type, Map) &&
    !mayHideFields(source, destination) &&
    rules.options.implicit !== false &&
    rules.after.length === 0 &&
    (rules.construct ?? rules.create) === undefined
  );
}

/** Only a base of the destination has a mapping, so a field that it adds may be for a subclass of the source. */
function isAddedBelowMappings(
  { models }: PlanningContext,
  { layers, node }: Pair,
  name: string,
): boolean {
  return (
    node.from === undefined &&
    layers.length > 0 &&
    layers.every(
      ({ relation, mapping }) =>
        relation !== 'own' && !models.look(mapping.destination).fields.has(name),
    )
  );
}

export function findUnmapped(
  planning: PlanningContext,
  pair: Pair,
  keys: readonly string[],
  fields: readonly FieldPlan[],
): readonly MappingIssue[] {
  if (!canTell(pair, keys)) return NONE;
  const source = pair.source.type;
  const unmapped = pair.rules.included
    .map(([head]) => String(head))
    .filter((head) => !keys.includes(head) && !(head in source.prototype))
    .map((head): MappingIssue => ({
      path: nameOf(pair.destination.type),
      code: 'unmapped',
      message: `${nameOf(source)} has no '${head}' to include.${suggest(head, keys)}`,
    }));
  for (const field of fields) {
    const missing = missingName(field, source, keys);
    if (missing === undefined || field.absence.fallback || field.absenceInHolder?.fallback)
      continue;
    if (field.inclusions.length > 0 || hasStep(field, 'objects only', 'transform')) continue;
    // A transform that reads its `obj` needs no source field of its own.
    if (pair.destination.field(field.name).facts.transformer.transforms.length > 0) continue;
    if (isAddedBelowMappings(planning, pair, field.name)) continue;
    const reason =
      field.read.kind === 'none' && field.read.reason === 'not mapped back'
        ? `'${missing}' of ${nameOf(source)} is computed, conditional or ignored in the reverse mapping, so it is not mapped back.`
        : `${nameOf(source)} has no '${missing}' to fill it.${suggest(missing, keys)}`;
    const message = `${reason} Give the field a rule or @MapFrom, or ignore it.`;
    unmapped.push({
      path: `${nameOf(pair.destination.type)}.${field.name}`,
      code: 'unmapped',
      message,
    });
  }
  return unmapped;
}
