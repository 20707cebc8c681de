import { type FieldPlan, type ObjectPlan, pathsOf } from '../plan/plan.js';
import { lettersKey } from '../policies/words.js';
import type { Stepping } from '../runtime/reading.js';
import type { Path } from '../values/path.js';

export const BY_RULE: Stepping = { via: 'rule' };

interface Use {
  readonly path: Path;
  count: number;
  /** What a rule may read, a policy may not, so their results cannot stand in for each other. */
  readonly steppings: Set<string>;
}

function inlineReadsOf({ read, inclusions }: FieldPlan): (Stepping & { path: Path })[] {
  const ruled = (path: Path): Stepping & { path: Path } => ({ ...BY_RULE, path });
  const own =
    read.kind === 'match'
      ? read.probes
      : read.kind === 'paths'
        ? read.candidates
        : pathsOf(read).map(ruled);
  return [...own, ...inclusions.map(({ path }) => ruled(path))];
}

/** Whether a search for the field, beyond what generated code reads itself, may pass through a key. */
function maySearch({ read }: FieldPlan, head: string): boolean {
  if (read.kind === 'paths')
    return read.candidates.some(
      ({ path, spelling }) => path[0] === head && (spelling || read.candidates.length > 1),
    );
  if (read.kind !== 'match') return false;
  const { name, aliases } = read.search;
  if (aliases.length > 0)
    return aliases.some(
      (alias, index) => alias.startsWith(`${head}.`) || (index > 0 && alias === head),
    );
  // Only flattening goes on from a key, and it needs a name of more words.
  return (
    name.length > head.length &&
    name[0].toLowerCase() === head[0]?.toLowerCase() &&
    lettersKey(name) !== lettersKey(head) &&
    lettersKey(name).startsWith(lettersKey(head))
  );
}

const keyOfPath = (path: Path): string =>
  path.length === 1 ? `.${path[0]}` : JSON.stringify(path);

/** Finds what the reads of one plan have in common. Any key may be a getter, and is to be read once. */
export class SharedReads {
  readonly #uses = new Map<string, Use>();
  readonly #searched = new Map<string, boolean>();

  constructor(private readonly plan: ObjectPlan) {
    for (const { path, via, skipsLists } of plan.fields.flatMap(inlineReadsOf)) {
      for (let length = 1; length <= path.length; length++) {
        const prefix = length === path.length ? path : path.slice(0, length);
        const use = this.#uses.get(keyOfPath(prefix)) ?? {
          path: prefix,
          count: 0,
          steppings: new Set(),
        };
        this.#uses.set(keyOfPath(prefix), use);
        use.count++;
        if (length > 1) use.steppings.add(`${via === 'rule'} ${skipsLists === true}`);
      }
    }
  }

  /** Whether a search may read the path too. The two then share a `ReadMemo`. */
  isSearched([head]: Path): boolean {
    let isSearched = this.#searched.get(String(head));
    if (isSearched === undefined)
      this.#searched.set(
        String(head),
        (isSearched = this.plan.fields.some((field) => maySearch(field, String(head)))),
      );
    return isSearched;
  }

  /** Whether reads of different kinds take this step. Only its raw value can be shared, in the `ReadMemo`. */
  isMixed(path: Path): boolean {
    return (this.#uses.get(keyOfPath(path))?.steppings.size ?? 0) > 1;
  }

  /** A name for a path whose value a variable keeps. */
  nameOf(path: Path): string | undefined {
    const isKept =
      !this.isMixed(path) &&
      ((this.#uses.get(keyOfPath(path))?.count ?? 0) > 1 || this.isSearched(path));
    return isKept ? `read ${keyOfPath(path)}` : undefined;
  }

  /** The kept paths that a search for the field may come back to, each after the one that it extends. */
  keptFor(field: FieldPlan): Path[] {
    return [...this.#uses.values()]
      .map(({ path }) => path)
      .filter(
        (path) =>
          this.isSearched(path) &&
          maySearch(field, String(path[0])) &&
          this.nameOf(path) !== undefined,
      );
  }
}
