import { orThrow, Problem, ProblemError } from '../issues/problem.js';
import { classOf } from '../values/class.js';
import { parsePath, type Path } from '../values/path.js';
import { type Candidate, isHidden } from './candidates.js';
import {
  isPolicyClass,
  type MapperPolicy,
  type PolicyEntry,
  type PolicyRole,
  roleOf,
} from './policy.js';
import { caseKey } from './words.js';

/** A field that the policies are to find a source for. */
export interface Search {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly fallThrough: boolean;
  /** Source paths that the policies must not offer. */
  readonly hidden: readonly Path[];
  /** Only the aliases count, as under `implicit: false`. */
  readonly aliasesOnly: boolean;
  /** Keys that the destination holds as scalars. Flattening does not read through them. */
  readonly scalarKeys?: readonly Path[];
  /** In an update, flattening is a guess that must not clear a field. */
  readonly guessesNoNull?: boolean;
  /** The field cannot hold the list that a path through a list gives. */
  readonly skipsLists?: boolean;
}

const NOT_A_POLICY = new Problem(
  'invalid_option',
  'An entry of `policies` must be an object with `match`, a function that returns one, or a class.',
);

function propose(policy: MapperPolicy, search: Search, keys: readonly string[]): readonly string[] {
  const { name, aliases } = search;
  const proposals = policy.match({ name, aliases }, keys);
  if (!Array.isArray(proposals)) {
    throw new ProblemError(
      new Problem('invalid_option', "A policy's `match` must return a list of paths."),
    );
  }
  const mayUseName = !search.aliasesOnly && (aliases.length === 0 || search.fallThrough);
  if (mayUseName || roleOf(policy) === 'alias' || proposals.length === 0) return proposals;
  // What the policy would also say without the aliases comes from the name, which must stay unread.
  const byName = policy.match({ name, aliases: [] }, keys);
  const isAlias = (path: string): boolean =>
    aliases.some((alias) => caseKey(alias) === caseKey(path));
  return proposals.filter((path: string) => isAlias(path) || !byName.includes(path));
}

export class PolicyChain {
  readonly #entries: readonly PolicyEntry[];
  readonly #resolved: MapperPolicy[] = [];
  /** The roles of the policies ahead of the first one whose behaviour the planner cannot know. */
  readonly leadingRoles: readonly PolicyRole[];
  /** Whether every policy finds a field only under some spelling of its name or its aliases. */
  readonly isByName: boolean;

  constructor(entries: readonly PolicyEntry[]) {
    this.#entries = entries;
    const roles = entries.map(roleOf);
    const unknown = roles.findIndex((role) => role === undefined || role === 'global alias');
    this.leadingRoles = (unknown < 0 ? roles : roles.slice(0, unknown)) as PolicyRole[];
    this.isByName = unknown < 0;
  }

  /** Every policy's candidates, in the order in which they are to be read. */
  all(search: Search, keys: readonly string[]): Candidate[] {
    return this.#entries.flatMap((_, index) => this.#candidatesOf(index, search, keys));
  }

  /** The candidates of the first policy that has any which `accept` keeps. */
  first(
    search: Search,
    keys: readonly string[],
    accept: (found: Candidate) => Candidate | undefined,
  ): Candidate[] {
    const accepted: Candidate[] = [];
    for (let index = 0; index < this.#entries.length; index++) {
      accepted.push(
        ...this.#candidatesOf(index, search, keys).flatMap((found) => accept(found) ?? []),
      );
      if (accepted.length > 0 && !search.fallThrough) break;
    }
    return accepted;
  }

  #candidatesOf(index: number, search: Search, keys: readonly string[]): Candidate[] {
    const policy = (this.#resolved[index] ??= resolve(this.#entries[index]));
    const role = roleOf(policy);
    const paths = propose(policy, search, keys)
      .map((text) => (keys.includes(text) ? [text] : orThrow(parsePath(text))))
      .filter((path) => !isHidden(path, search.hidden))
      .filter((path) => role !== 'flatten' || !isHidden(path, search.scalarKeys ?? []));
    return paths.map((path, position) => ({
      path,
      via: role ?? (classOf(policy) === Object ? 'custom policy' : classOf(policy).name),
      spelling:
        role === 'alias' || role === 'global alias'
          ? 'case'
          : role === 'flatten'
            ? 'words'
            : undefined,
      pastNull: search.fallThrough || role === 'alias' || role === 'global alias',
      skipsNull: role === 'flatten' && search.guessesNoNull,
      skipsLists: role === 'flatten' || search.skipsLists,
      last: !search.fallThrough && position === paths.length - 1,
    }));
  }
}

function resolve(entry: PolicyEntry): MapperPolicy {
  const policy = isPolicyClass(entry) ? new entry() : typeof entry === 'function' ? entry() : entry;
  return orThrow(typeof policy?.match === 'function' ? policy : NOT_A_POLICY);
}
