import { keyOf } from './value-objects.js';

export const NOT_FOUND = -1;

/** Below this, making a table costs more than it saves. */
const SMALLEST_TABLE = 64;
const NO_SLOTS = new Int32Array(0);

/**
 * Finds a position by a key. Integer ids, the usual kind, go in a table of their own: a `Map` of
 * thousands is rebuilt again and again as it grows, and its time per key grows with it.
 */
export class KeyIndex {
  /** Pairs of an id and its position plus one, so that 0 marks a free slot. */
  readonly #slots: Int32Array;
  readonly #shift: number;
  readonly #others = new Map<unknown, number>();

  /** `capacity` is the most keys that will be set. */
  constructor(capacity: number) {
    this.#shift = Math.clz32(capacity * 2 + 1);
    this.#slots = capacity < SMALLEST_TABLE ? NO_SLOTS : new Int32Array(2 ** (33 - this.#shift));
  }

  get(given: unknown): number {
    const key = keyOf(given);
    const slot = this.#slotOf(key);
    return slot === NOT_FOUND ? (this.#others.get(key) ?? NOT_FOUND) : this.#slots[slot + 1] - 1;
  }

  /** Null and undefined name nothing, so they are not kept. */
  set(given: unknown, position: number): void {
    const key = keyOf(given);
    const slot = this.#slotOf(key);
    if (slot !== NOT_FOUND) {
      this.#slots[slot] = key as number;
      this.#slots[slot + 1] = position + 1;
    } else if (key !== null && key !== undefined) this.#others.set(key, position);
  }

  #slotOf(key: unknown): number {
    const slots = this.#slots;
    if (slots === NO_SLOTS || typeof key !== 'number' || (key | 0) !== key) return NOT_FOUND;
    let slot = (Math.imul(key, 0x9e3779b1) >>> this.#shift) * 2;
    // Ids chosen to collide go to the Map, so that they cannot make a look-up slow.
    for (let probes = 0; probes < 16; probes++) {
      if (slots[slot + 1] === 0 || slots[slot] === key) return slot;
      slot = (slot + 2) & (slots.length - 1);
    }
    return NOT_FOUND;
  }
}
