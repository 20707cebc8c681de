import { keysOf } from '../access/read-key.js';
import type { MatchRead } from '../plan/plan.js';
import type { Candidate } from '../policies/candidates.js';
import type { PolicyChain } from '../policies/policy-chain.js';
import { NONE } from '../values/kinds.js';
import { samePath } from '../values/path.js';
import { NameTree } from './name-tree.js';

/** Where else a field may be, beyond the probes that generated code reads itself. */
export interface Lookup {
  /** Spellings that win over every probe but the first. */
  readonly better: readonly Candidate[];
  /** With no probe, every candidate. With one, that probe and then the others. With several, only the others. */
  readonly rest: readonly Candidate[];
}

/** What a source's keys say about its fields. */
export interface Shape {
  readonly lookups: readonly (Lookup | undefined)[];
  /** Whether any key is one that a later probe, such as the snake-case one, reads. */
  readonly hasGuesses: boolean;
}

/** What a key means to the fields, as bits. */
const IDLE = 0;
/** A later probe reads it. */
const GUESSED = 1;
/** It is an alias as written, which rules out that alias's other spellings. */
const EXACT = 2;
/** It offers a field something that no probe reads. */
const TELLING = 4;

const SCANS_BEFORE_FAST_PATH = 100;
/** Generated code compares each key with all that it knows. */
const MOST_KNOWN_KEYS = 32;
const MOST_BRANCHES = 20_000;
const MOST_KEYS = 1_000;
const LONGEST_KEY = 200;

/** Without guessed keys, and with them. */
type ShapePair = readonly [Shape, Shape];

type Scan = (source: object) => Shape;

/** Makes a scan for sources that have only the given keys. It hands any other to `otherwise`. */
export type ScanCompiler = (
  idle: readonly string[],
  guessed: readonly string[],
  shapes: ShapePair,
  otherwise: Scan,
) => Scan;

/** A tree of the lists of telling keys. */
interface Branch {
  next?: Map<string, Branch>;
  shapes?: ShapePair;
}

/**
 * Asks the policies about a source's keys as seldom as it can. Most keys say nothing that the probes
 * do not, so rows with any mix of those share one answer.
 */
export class Shapes {
  #root: Branch = {};
  #branches = 0;
  #scans = 0;
  #names: NameTree | undefined;
  #usual: ShapePair | undefined;
  #hasTellingGetter: boolean | undefined;
  readonly #kinds = new Map<string, number>();
  /** The last source's keys and their kinds, by position. Rows of one shape need no look-up. */
  readonly #lastKeys: string[] = [];
  readonly #lastKinds: number[] = [];

  constructor(
    private readonly policies: PolicyChain,
    private readonly reads: readonly MatchRead[],
    /** Whether the caller reads the probes itself. */
    private readonly probed: boolean,
    /** The getters of the sources' class, which `for...in` does not list. */
    private readonly getters: readonly string[],
    private readonly compileScan: ScanCompiler | undefined,
  ) {}

  /** For sources whose keys `for...in` lists quickly and truly. Once it has proved to be needed often, generated code takes its place. */
  of = (source: object): Shape => {
    if (++this.#scans === SCANS_BEFORE_FAST_PATH) this.#compile();
    return this.#scan(source);
  };

  #compile(): void {
    const known = [...new Set([...this.#lastKeys, ...this.#kinds.keys()])].filter(
      (key) => key !== '' && this.#kindOf(key) < TELLING,
    );
    const scan = (source: object): Shape => this.#scan(source);
    const isFew =
      known.length <= MOST_KNOWN_KEYS && this.#lastKeys.every((key) => known.includes(key));
    if (!isFew || this.#usual === undefined || this.compileScan === undefined) this.of = scan;
    else {
      const isGuessed = (key: string): boolean => (this.#kindOf(key) & GUESSED) !== 0;
      this.of = this.compileScan(
        known.filter((key) => !isGuessed(key)),
        known.filter(isGuessed),
        this.#usual,
        scan,
      );
    }
  }

  #scan(source: object): Shape {
    const lastKeys = this.#lastKeys;
    let branch: Branch | undefined = this.#root;
    let kinds = IDLE;
    let position = 0;
    for (const key in source) {
      const isSame = position < lastKeys.length && lastKeys[position] === key;
      const kind = isSame ? this.#lastKinds[position] : this.#kindAt(position, key);
      position++;
      kinds |= kind;
      if (kind >= EXACT) branch = branch?.next?.get(key);
    }
    if (kinds < TELLING && this.#usual !== undefined) return this.#usual[kinds & GUESSED];
    if (
      kinds < TELLING &&
      !(this.#hasTellingGetter ??= this.getters.some((key) => this.#kindOf(key) >= TELLING))
    )
      return (this.#usual = this.#shapesFor(NONE))[kinds & GUESSED];
    return (branch?.shapes ?? this.#learnListed(source))[kinds & GUESSED];
  }

  ofAny(source: object): Shape {
    const keys = keysOf(source).filter((key) => this.#kindOf(key) >= EXACT);
    let branch: Branch | undefined = this.#root;
    for (const key of keys) branch = branch?.next?.get(key);
    return (branch?.shapes ?? this.#learn(keys, keys))[GUESSED];
  }

  #kindAt(position: number, key: string): number {
    const kind = this.#kindOf(key);
    if (position < MOST_KEYS && position <= this.#lastKeys.length) {
      this.#lastKeys[position] = key.length > LONGEST_KEY ? '' : key;
      this.#lastKinds[position] = key.length > LONGEST_KEY ? TELLING | GUESSED : kind;
    }
    return kind;
  }

  #kindOf(key: string): number {
    // Only the built-in policies are known to judge each key by itself.
    if (!this.policies.isByName) return TELLING | GUESSED;
    let kind = this.#kinds.get(key);
    if (kind !== undefined) return kind;
    const owners = (this.#names ??= this.#nameTree()).ownersOf(key);
    // Rows with a new key each must not push the useful keys out.
    if (owners.length === 0 && this.#kinds.size >= MOST_KEYS / 2) return IDLE;
    kind = IDLE;
    for (const owner of owners) {
      const read = this.reads[owner];
      if (read.probes.slice(1).some(({ path }) => path[0] === key)) kind |= GUESSED;
      if (read.search.aliases.some((alias) => alias.startsWith(key))) kind |= EXACT;
      if (this.#beyondProbes(read, [key]).some(({ path }) => path[0] === key)) kind |= TELLING;
    }
    if (this.#kinds.size >= MOST_KEYS) this.#kinds.clear();
    if (key.length <= LONGEST_KEY) this.#kinds.set(key, kind);
    return kind;
  }

  #nameTree(): NameTree {
    const tree = new NameTree();
    for (const [index, { search }] of this.reads.entries())
      for (const name of [search.name, ...search.aliases]) tree.add(name, index);
    return tree;
  }

  #learnListed(source: object): ShapePair {
    const listed: string[] = [];
    for (const key in source) if (this.#kindOf(key) >= EXACT) listed.push(key);
    return this.#learn(
      listed,
      keysOf(source).filter((key) => this.#kindOf(key) >= EXACT),
    );
  }

  #shapesFor(keys: readonly string[]): ShapePair {
    const lookups = this.reads.map((read) => this.#lookup(read, keys));
    const hasGuesses = this.getters.some((key) => (this.#kindOf(key) & GUESSED) !== 0);
    return [
      { lookups, hasGuesses },
      { lookups, hasGuesses: true },
    ];
  }

  #learn(listed: readonly string[], keys: readonly string[]): ShapePair {
    const shapes = this.#shapesFor(keys);
    if (listed.length > MOST_KEYS || listed.some((key) => key.length > LONGEST_KEY)) return shapes;
    if (this.#branches > MOST_BRANCHES) [this.#root, this.#branches] = [{}, 0];
    let branch = this.#root;
    for (const key of listed) {
      const next = (branch.next ??= new Map());
      if (!next.has(key)) this.#branches++;
      next.set(key, (branch = next.get(key) ?? {}));
    }
    this.#branches += this.reads.length >> 3;
    return (branch.shapes = shapes);
  }

  #beyondProbes({ search, probes }: MatchRead, keys: readonly string[]): Candidate[] {
    const isProbed = ({ path, spelling }: Candidate): boolean =>
      this.probed &&
      (path.length <= 1 || !spelling) &&
      probes.some((probe) => samePath(probe.path, path));
    return this.policies.all(search, keys).filter((candidate) => !isProbed(candidate));
  }

  #lookup(read: MatchRead, keys: readonly string[]): Lookup | undefined {
    const { probes, outranking } = read;
    const found = this.#beyondProbes(read, keys);
    if (this.probed && found.length === 0) return undefined;
    const isBetter = ({ path }: Candidate): boolean =>
      path.length === 1 && outranking.includes(path[0] as string);
    const [better, others] = [
      found.filter(isBetter),
      found.filter((candidate) => !isBetter(candidate)),
    ];
    if (this.probed && probes.length > 1) return { better, rest: others };
    // In the order of the generated code, so that a result does not depend on which way it was found.
    const all = [...probes.slice(0, 1), ...better, ...probes.slice(1), ...others];
    const isRepeat = ({ path, spelling }: Candidate, index: number): boolean =>
      (path.length <= 1 || !spelling) &&
      all.findIndex((other) => samePath(other.path, path)) < index;
    return { better: NONE, rest: all.filter((candidate, index) => !isRepeat(candidate, index)) };
  }
}
