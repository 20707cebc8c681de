import { Problem } from '../../issues/problem.js';
import type { ScopeEntry, ValueNode } from '../../plan/plan.js';
import { findSpelling } from '../../policies/candidates.js';
import { lettersKey } from '../../policies/words.js';
import { formatPath } from '../../values/path.js';
import type { FieldContext } from '../field/field-context.js';

/** A path may name an entry of a dictionary, or a field of every entry, but not a field of one entry. */
export function warnOfEntryPaths(
  context: FieldContext,
  name: string,
  value: ValueNode,
  inside: readonly ScopeEntry[],
): void {
  if ((value.kind !== 'map' && value.kind !== 'record') || value.item.kind !== 'object') return;
  const { keys, declarations } = context.planning.models.look(value.item.type);
  const readNames = [...keys, ...declarations.flatMap(({ aliases }) => aliases)].map(lettersKey);
  for (const { path, effect } of inside) {
    const [entry, ...rest] = path;
    if (rest.length === 0 || (effect !== 'hide' && effect !== 'ignore')) continue;
    const mayBeField = readNames.some((read) => read.startsWith(lettersKey(String(entry))));
    if (mayBeField || findSpelling(keys, String(rest[0]), 'words') === undefined) continue;
    const message = `A rule cannot hide a field of the one entry '${entry}', so it is still mapped. Name '${formatPath([name, ...rest])}' for every entry, or '${formatPath([name, entry])}' for all of this one.`;
    context.warn(name, new Problem('ignored_option', message));
  }
}
