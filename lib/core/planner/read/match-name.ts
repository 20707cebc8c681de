import { reflectedType } from '../../declarations/reflection.js';
import { isModelClass, scalarTypeOf } from '../../declarations/target-kinds.js';
import type { ClassModel } from '../../fields/class-model.js';
import type { MatchRead } from '../../plan/plan.js';
import { type Candidate, findSpelling, isHidden } from '../../policies/candidates.js';
import type { Search } from '../../policies/policy-chain.js';
import { capitalize, snakeCase } from '../../policies/words.js';
import { NONE } from '../../values/kinds.js';
import { parsePath, type Path, samePath, type Segment } from '../../values/path.js';
import { findProperty } from '../../values/properties.js';
import type { PlanningContext } from '../planning-context.js';
import { entityTarget } from '../target/find-target.js';

/** The path as the source's classes spell it, or undefined where they show that it leads nowhere. */
function confirm(
  context: PlanningContext,
  source: ClassModel,
  found: Candidate,
): Candidate | undefined {
  const path: Segment[] = [...found.path];
  let model = source;
  for (const [step, segment] of path.entries()) {
    if (typeof segment === 'number') break;
    const spelling = step > 0 ? found.spelling : undefined;
    const key = spelling
      ? findSpelling(model.keys, segment, spelling)
      : model.keys.find((known) => known === segment);
    if (key === undefined) return step > 0 && !model.complete ? found : undefined;
    path[step] = key;
    if (step + 1 === path.length) break;
    if (scalarTypeOf(reflectedType(model.type, key)) !== undefined && path[step + 1] !== 'length')
      return undefined;
    const next = entityTarget(context, model.field(key));
    if (!isModelClass(next)) break;
    model = context.models.look(next);
  }
  return { ...found, path };
}

function isMethod({ type, keys }: ClassModel, key: Segment): boolean {
  return (
    !keys.includes(key as string) && typeof findProperty(type.prototype, key)?.value === 'function'
  );
}

function firstProbe({ policies }: PlanningContext, search: Search): Candidate | undefined {
  const { name, aliases, fallThrough } = search;
  const roles = policies.leadingRoles;
  if (aliases.length > 0) {
    const path = parsePath(aliases[0]);
    const leads = roles[0] === 'alias' || (!fallThrough && roles.includes('alias'));
    const pastNull = fallThrough || aliases.length > 1;
    return leads && Array.isArray(path)
      ? { path: path as Path, via: 'alias', pastNull }
      : undefined;
  }
  const role = roles.find((leading) => leading !== 'alias');
  return role === undefined || role === 'flatten'
    ? undefined
    : { path: [name], via: role, pastNull: fallThrough };
}

/** Whether the chain begins as the default one does, so that its likely later choices are known. */
function leadsWithConventions({ policies }: PlanningContext): boolean {
  const [first, second] = policies.leadingRoles.filter((role) => role !== 'alias');
  return first === 'same name' && second === 'naming convention';
}

/**
 * Looking at a source's keys costs more than mapping it, so the likely spellings are read first:
 * the exact one, the snake-case one, and the one that the source's class is known to have.
 */
export function planMatch(
  context: PlanningContext,
  source: ClassModel,
  search: Search,
  looseKeys: boolean,
): MatchRead {
  const { name, hidden } = search;
  const first = firstProbe(context, search);

  const usable =
    first !== undefined && !isHidden(first.path, hidden) && !isMethod(source, first.path[0]);
  const probes = usable ? [first] : [];
  const isKnown =
    usable && first.path.length === 1 && source.keys.includes(first.path[0] as string);

  const expected =
    isKnown && !first.pastNull
      ? probes.slice()
      : source.keys.length === 0
        ? NONE
        : context.policies.first(search, source.keys, (found) =>
            found.path.length === 0 ? found : confirm(context, source, found),
          );

  const guesses =
    usable && search.aliases.length === 0 && !search.fallThrough && leadsWithConventions(context);
  if (!guesses || (isKnown && !looseKeys))
    return { kind: 'match', search, probes, outranking: NONE, expected };

  const snake: Candidate = { path: [snakeCase(name)], via: 'naming convention' };
  const known = expected
    .slice(0, 1)
    .filter(
      ({ via }) => via === 'naming convention' || (via === 'flatten' && !search.guessesNoNull),
    );
  for (const probe of [snake, ...known]) {
    if (probe.path[0] !== '' && !probes.some(({ path }) => samePath(path, probe.path)))
      probes.push(probe);
  }
  const spellings = new Set([name.toLowerCase(), capitalize(name), name.toUpperCase()]);
  const outranking = [...spellings].filter(
    (key) => !probes.some(({ path }) => samePath(path, [key])),
  );
  return {
    kind: 'match',
    search,
    probes,
    outranking: probes.length > 1 ? outranking : NONE,
    expected,
  };
}
