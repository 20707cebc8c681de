import { remember } from '../values/memo.js';
import type { BuiltInPolicy, MapperPolicy, PolicyRole } from './policy.js';
import { camelCase, caseKey, wordsKey, wordsOf } from './words.js';

type Keys = readonly string[];

/** Indexes a key list once for all the fields that are matched against it. */
function keyFinder(fold: (name: string) => string): (name: string, keys: Keys) => Keys {
  const indexes = new WeakMap<Keys, Map<string, string[]>>();
  return (name, keys) => {
    const index = remember(indexes, keys, () => {
      const groups = new Map<string, string[]>();
      for (const key of keys) remember(groups, fold(key), () => []).push(key);
      return groups;
    });
    const found = index.get(fold(name)) ?? [];
    // Sorted, so that the order of a source's keys never decides.
    return found.includes(name)
      ? [name, ...found.filter((key) => key !== name).sort()]
      : found.toSorted();
  };
}

const ignoringCase = keyFinder(caseKey);
const withSameWords = keyFinder(wordsKey);

function builtIn(builtInRole: PolicyRole, match: MapperPolicy['match']): MapperPolicy {
  const policy: BuiltInPolicy = { builtInRole, match };
  return Object.freeze(policy);
}

/** An alias with its first step as the source spells it. */
function spellingsOf(alias: string, keys: Keys): Keys {
  const head = /^[^.[]*/.exec(alias)?.[0] ?? '';
  if (head === '' || keys.includes(head) || keys.includes(alias)) return [alias];
  return ignoringCase(head, keys).map((key) => key + alias.slice(head.length));
}

/** A field's `@MapFrom` paths, ignoring case. */
export function aliasPolicy(): MapperPolicy {
  return builtIn('alias', ({ aliases }, keys) =>
    aliases.flatMap((alias) => spellingsOf(alias, keys)),
  );
}

/** The same name, letter for letter. */
export function exactNamePolicy(): MapperPolicy {
  return builtIn('exact name', ({ name }, keys) => (keys.includes(name) ? [name] : []));
}

/** The same name: exact first, then ignoring case. */
export function ignoreCasePolicy(): MapperPolicy {
  return builtIn('same name', ({ name }, keys) => ignoringCase(name, keys));
}

/** The same words in snake, kebab, camel or Pascal case. */
export function namingConventionPolicy(): MapperPolicy {
  return builtIn('naming convention', ({ name }, keys) => withSameWords(name, keys));
}

const MOST_FLATTENED_STEPS = 3;

/** Every way to group words into at most `steps` names, with the fewest steps first. */
function groupings(words: readonly string[], steps: number): string[] {
  const paths = [camelCase(words)];
  for (let cut = words.length - 1; cut > 0 && steps > 1; cut--) {
    const head = camelCase(words.slice(0, cut));
    paths.push(...groupings(words.slice(cut), steps - 1).map((rest) => `${head}.${rest}`));
  }
  return paths;
}

/** `customerName` from `customer.name`. */
export function flattenPolicy(): MapperPolicy {
  return builtIn('flatten', ({ name }, keys) => {
    const paths: string[] = [];
    if (!wordsKey(name).includes('_')) return paths;
    const words = wordsOf(name);
    for (let cut = words.length - 1; cut > 0; cut--) {
      for (const key of withSameWords(camelCase(words.slice(0, cut)), keys)) {
        paths.push(
          ...groupings(words.slice(cut), MOST_FLATTENED_STEPS).map((rest) => `${key}.${rest}`),
        );
      }
    }
    return paths;
  });
}

/**
 * Aliases for a field name in every class. A function is called when it is first needed.
 * @example globalAliasPolicy({ id: ['_id', 'uuid'] })
 */
export function globalAliasPolicy(
  aliases: Readonly<
    Record<string, string | readonly string[] | (() => string | readonly string[])>
  >,
): MapperPolicy {
  const resolved = new Map<string, Keys>();
  return builtIn('global alias', ({ name }, keys) => {
    if (!Object.hasOwn(aliases, name)) return [];
    const entry = aliases[name];
    const paths = remember(resolved, name, () =>
      [typeof entry === 'function' ? entry() : entry].flat(),
    );
    // An alias that no key spells is still offered, since a getter on a proxy is no key.
    return paths.flatMap((alias) => {
      const spellings = spellingsOf(alias, keys);
      return spellings.length > 0 ? spellings : alias;
    });
  });
}

/** Aliases, then the same name in any case, then other case styles, then flattened names. Spread it into `policies` to add your own. */
export const defaultPolicies: readonly MapperPolicy[] = Object.freeze([
  aliasPolicy(),
  ignoreCasePolicy(),
  namingConventionPolicy(),
  flattenPolicy(),
]);
