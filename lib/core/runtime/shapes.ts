import type { MatchRead } from '../plan/plan.js';
import type { Candidate } from '../policies/candidates.js';
import type { PolicyChain } from '../policies/policy-chain.js';
import { samePath } from '../values/path.js';
import { keysOf } from '../values/properties.js';

/** For each field, where to read it in sources that have one list of keys. */
export type Shape = readonly (readonly Candidate[] | undefined)[];

const MOST_BRANCHES = 20_000;
const MOST_KEYS = 1_000;
const LONGEST_KEY = 200;

/** A tree of key lists. Most branches have one or two children, so those need no look-up. */
class Branch {
  key: string | undefined = undefined;
  next: Branch | undefined = undefined;
  otherKey: string | undefined = undefined;
  otherNext: Branch | undefined = undefined;
  rest: Map<string, Branch> | undefined = undefined;
  shape: Shape | undefined = undefined;

  find(key: string): Branch | undefined {
    if (key === this.key) return this.next;
    return key === this.otherKey ? this.otherNext : this.rest?.get(key);
  }

  add(key: string): Branch {
    const child = new Branch();
    if (this.next === undefined) [this.key, this.next] = [key, child];
    else if (this.otherNext === undefined) [this.otherKey, this.otherNext] = [key, child];
    else (this.rest ??= new Map()).set(key, child);
    return child;
  }
}

/** Asks the policies once for each list of keys that the sources of one class turn out to have. */
export class Shapes {
  #root = new Branch();
  #branches = 0;

  constructor(
    private readonly policies: PolicyChain,
    private readonly reads: readonly MatchRead[],
    /** Whether the caller has read the probes itself, and wants only what goes beyond them. */
    private readonly probed: boolean,
  ) {}

  /** For sources whose keys `for...in` lists quickly and truly. */
  of(source: object): Shape {
    let branch: Branch | undefined = this.#root;
    for (const key in source) {
      branch = key === branch.key ? branch.next : branch.find(key);
      if (branch === undefined) break;
    }
    if (branch?.shape !== undefined) return branch.shape;
    const listed: string[] = [];
    for (const key in source) listed.push(key);
    return this.#learn(listed, keysOf(source));
  }

  ofAny(source: object): Shape {
    const keys = keysOf(source);
    let branch: Branch | undefined = this.#root;
    for (const key of keys) branch = branch?.find(key);
    return branch?.shape ?? this.#learn(keys, keys);
  }

  #learn(listed: readonly string[], keys: readonly string[]): Shape {
    const shape = this.reads.map((read) => this.#candidates(read, keys));
    if (listed.length > MOST_KEYS || listed.some((key) => key.length > LONGEST_KEY)) return shape;
    if (this.#branches > MOST_BRANCHES) [this.#root, this.#branches] = [new Branch(), 0];
    let branch = this.#root;
    for (const key of listed) {
      const known = branch.find(key);
      if (known === undefined) this.#branches++;
      branch = known ?? branch.add(key);
    }
    this.#branches += shape.length >> 3;
    return (branch.shape = shape);
  }

  #candidates(
    { search, probes, outranking }: MatchRead,
    keys: readonly string[],
  ): readonly Candidate[] | undefined {
    const isProbe = ({ path }: Candidate): boolean =>
      probes.some((probe) => samePath(probe.path, path));
    const found = this.policies.all(search, keys);
    const isCovered = (candidate: Candidate): boolean =>
      isProbe(candidate) && (candidate.path.length <= 1 || !candidate.spelling);
    if (this.probed && found.every(isCovered)) return undefined;
    // In the order of the generated code, so that a result does not depend on which way it was found.
    const better = found.filter(
      ({ path }) => path.length === 1 && outranking.includes(path[0] as string),
    );
    return [...probes.slice(0, 1), ...better, ...probes.slice(1), ...found];
  }
}
