import type { Path, Segment } from '../values/path.js';

/** `true` stands for a field with all that is inside it. */
type Tree = Map<Segment, Tree | true>;

function treeOf(paths: readonly Path[]): Tree {
  const root: Tree = new Map();
  for (const path of paths) {
    let branch: Tree | true = root;
    for (const [step, key] of path.entries()) {
      if (branch === true) break;
      const next: Tree | true = step === path.length - 1 ? true : (branch.get(key) ?? new Map());
      branch.set(key, next);
      branch = next;
    }
  }
  return root;
}

/** The fields that a call wants. It is read while mapping, so no list of fields causes a compile. */
export class Selection {
  static readonly ALL: Selection = new Selection([], undefined);
  readonly #children = new Map<Segment, Selection | undefined>();

  private constructor(
    private readonly picks: readonly Tree[],
    private readonly omitted: Tree | undefined,
  ) {}

  /** A field must be in every list of `picks`. */
  static of(picks: readonly (readonly Path[])[], omitted: readonly Path[]): Selection {
    if (picks.length === 0 && omitted.length === 0) return Selection.ALL;
    return new Selection(picks.map(treeOf), treeOf(omitted));
  }

  /** What is wanted inside a field, or undefined when the field is not. */
  at(path: Path): Selection | undefined {
    if (this === Selection.ALL) return this;
    if (path.length === 0) return this;
    const [key, ...rest] = path;
    const child = typeof key === 'number' ? this : this.child(key);
    return rest.length === 0 ? child : child?.at(rest);
  }

  private child(key: Segment): Selection | undefined {
    if (!this.#children.has(key)) this.#children.set(key, this.narrow(key));
    return this.#children.get(key);
  }

  private narrow(key: Segment): Selection | undefined {
    const omitted = this.omitted?.get(key);
    const branches = this.picks.map((tree) => tree.get(key));
    if (omitted === true || branches.includes(undefined)) return undefined;
    const picks = branches.filter((branch) => branch instanceof Map);
    return picks.length === 0 && omitted === undefined
      ? Selection.ALL
      : new Selection(picks, omitted);
  }
}
