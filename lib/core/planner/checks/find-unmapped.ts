import type { MappingIssue } from '../../issues/issue.js';
import { suggest } from '../../issues/suggest.js';
import { type Class, nameOf } from '../../values/class.js';
import { type FieldPlan, pathsOf } from '../../plan/plan.js';

/** The name that the source's class lacks, if the field cannot be filled without it. */
function missingName(
  { name, read }: FieldPlan,
  source: Class,
  keys: readonly string[],
): string | undefined {
  if (read.kind === 'none')
    return read.reason === 'unmapped' || read.reason === 'not mapped back' ? name : undefined;
  if (read.kind === 'match') return read.search.aliases[0] ?? name;
  return pathsOf(read)
    .map(([head]) => head)
    .find(
      (head): head is string =>
        typeof head === 'string' && !keys.includes(head) && !(head in source.prototype),
    );
}

export function findUnmapped(
  source: Class,
  keys: readonly string[],
  destination: Class,
  fields: readonly FieldPlan[],
): MappingIssue[] {
  return fields
    .filter(({ read }) => read.kind !== 'match' || read.expected.length === 0)
    .flatMap((field): MappingIssue | [] => {
      const missing = missingName(field, source, keys);
      if (missing === undefined || field.options.default !== undefined || field.onlyObjects)
        return [];
      const reason =
        field.read.kind === 'none' && field.read.reason === 'not mapped back'
          ? `'${missing}' of ${nameOf(source)} is computed, conditional or ignored in the opposite mapping, so it is not mapped back.`
          : `${nameOf(source)} has no '${missing}' to fill it.${suggest(missing, keys)}`;
      const message = `${reason} Give the field a rule or @MapFrom, or ignore it.`;
      return { path: `${nameOf(destination)}.${field.name}`, code: 'unmapped', message };
    });
}
