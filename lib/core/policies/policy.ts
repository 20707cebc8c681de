/** Proposes where a field's value may be, given the keys of a source. */
export interface MapperPolicy {
  /** Source paths, best first. It is asked once for each field and set of keys. */
  match(
    field: { name: string; aliases: readonly string[] },
    sourceKeys: readonly string[],
  ): readonly string[];
}

/** A policy, a function that returns one when it is first needed, or an injectable class. */
export type PolicyEntry =
  MapperPolicy | (() => MapperPolicy) | (new (...args: never[]) => MapperPolicy);

export type PolicyRole =
  'alias' | 'global alias' | 'exact name' | 'same name' | 'naming convention' | 'flatten';

/** @internal The planner knows what these do, and so can read their first choice with no search. */
export interface BuiltInPolicy extends MapperPolicy {
  readonly builtInRole: PolicyRole;
}

export function roleOf(entry: PolicyEntry): PolicyRole | undefined {
  return (entry as Partial<BuiltInPolicy>).builtInRole;
}

export function isPolicyClass(entry: PolicyEntry): entry is new (...args: never[]) => MapperPolicy {
  return typeof entry === 'function' && typeof entry.prototype?.match === 'function';
}
