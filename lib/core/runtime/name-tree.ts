import { NONE } from '../values/kinds.js';

const IS_SEPARATOR = Uint8Array.from({ length: 128 }, (_, code) =>
  Number('_- '.includes(String.fromCharCode(code))),
);

interface Branch {
  readonly next: (Branch | undefined)[];
  readonly owners: number[];
}

const isUsual = (code: number): boolean => code >= 32 && code < 127;
const slotOf = (code: number): number => (code >= 65 && code <= 90 ? code : code - 32);

/**
 * Finds the names that a key could be a spelling of, or the start of one, without making a string.
 * Case and separators do not count. It may find too many, and never too few.
 */
export class NameTree {
  readonly #root: Branch = { next: [], owners: [] };
  /** The owners of names with letters outside ASCII, whose case is not that simple. */
  readonly #unusual: number[] = [];

  add(name: string, owner: number): void {
    let branch = this.#root;
    branch.owners.push(owner);
    for (let index = 0; index < name.length; index++) {
      const code = name.charCodeAt(index);
      if (!isUsual(code)) return void this.#unusual.push(owner);
      if (IS_SEPARATOR[code] === 1) continue;
      branch = branch.next[slotOf(code)] ??= { next: [], owners: [] };
      branch.owners.push(owner);
    }
  }

  ownersOf(key: string): readonly number[] {
    let branch: Branch | undefined = this.#root;
    for (let index = 0; index < key.length && branch !== undefined; index++) {
      const code = key.charCodeAt(index);
      if (!isUsual(code)) return this.#root.owners;
      if (IS_SEPARATOR[code] === 0) branch = branch.next[slotOf(code)];
    }
    const owners = branch?.owners ?? NONE;
    return this.#unusual.length === 0 ? owners : [...owners, ...this.#unusual];
  }
}
