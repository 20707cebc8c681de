import { lacksPath } from '../access/lacks-path.js';
import { entityMembers, isEntity } from '../interop/orm/entities.js';
import type { FieldPlan } from '../plan/field-plan.js';
import { type Class, nameOf } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { formatPath, type Path } from '../values/path.js';
import { gettersOf } from '../values/properties.js';
import type { Compilation } from './compilation.js';
import type { Site } from './site.js';

export function fieldNeedsWatcher(
  { compilation, plan, sourceClass }: Site,
  { name, watchedNeeds }: FieldPlan,
): ((source: unknown) => void) | undefined {
  return needsWatcher(
    compilation,
    `${nameOf(plan.destination)}.${name}`,
    watchedNeeds,
    sourceClass,
  );
}

/** Warns once if a source lacks a path that a function says it reads. Undefined if there is nothing to watch. */
export function needsWatcher(
  compilation: Compilation,
  place: string,
  needs: readonly Path[],
  sourceClass: Class,
): ((source: unknown) => void) | undefined {
  if (needs.length === 0) return undefined;
  // The function is about to read it, and a getter must run only once. An ORM's own accessors cost nothing.
  const getters =
    isEntity(sourceClass) && entityMembers(sourceClass).size === 0
      ? NONE
      : gettersOf(sourceClass.prototype);
  let watched = needs.filter(([head]) => !getters.some((name) => name === head));
  if (watched.length === 0) return undefined;
  return (source) => {
    for (const path of watched) {
      if (!lacksPath(source, path, false)) continue;
      watched = watched.filter((other) => other !== path);
      const message = `A source has no '${formatPath(path)}', which \`needs\` names, so the function ran without it. Load it in the query, or take it out of \`needs\`.`;
      compilation.warn({ path: place, code: 'missing_need', message });
    }
  };
}
