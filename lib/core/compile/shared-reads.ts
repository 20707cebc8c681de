import { type FieldPlan, type ObjectPlan, pathsOf } from '../plan/plan.js';
import type { Candidate } from '../policies/candidates.js';
import { type Path, samePath, type Segment } from '../values/path.js';

function distinctPaths(candidates: readonly Candidate[]): Path[] {
  const paths = candidates.map(({ path }) => path);
  return paths.filter((path, index) => paths.findIndex((other) => samePath(other, path)) === index);
}

function pathsTouchedBy({ read, inclusions }: FieldPlan): Path[] {
  const own =
    read.kind === 'match' ? distinctPaths([...read.probes, ...read.expected]) : pathsOf(read);
  return inclusions.length === 0 ? own : [...own, ...inclusions.map(({ path }) => path)];
}

const keyOfPath = (path: Path): string =>
  path.length === 1 ? `.${path[0]}` : JSON.stringify(path);

/** Finds what several reads of one plan have in common. Any key may be a getter, and is to be read once. */
export class SharedReads {
  /** The getters of the source's class that a search may come back to. Their values go in a `ReadMemo`. */
  readonly getters: ReadonlySet<Segment>;
  readonly #uses = new Map<string, number>();

  constructor({ fields }: ObjectPlan, getters: readonly string[]) {
    const paths = fields.flatMap(pathsTouchedBy);
    for (const path of paths) {
      for (let length = 1; length <= path.length; length++) {
        const key = keyOfPath(path.slice(0, length));
        this.#uses.set(key, (this.#uses.get(key) ?? 0) + 1);
      }
    }
    const isPassedThrough = (name: string): boolean =>
      paths.some((path) => path.length > 1 && path[0] === name);
    this.getters = new Set(
      getters.filter((name) => this.nameOf([name]) !== undefined || isPassedThrough(name)),
    );
  }

  /** A name for a path that is read more than once. */
  nameOf(path: Path): string | undefined {
    const key = keyOfPath(path);
    return (this.#uses.get(key) ?? 0) > 1 ? `read ${key}` : undefined;
  }
}
