import type { Pending } from '../runtime/pending.js';

const FIRST_SIZE = 16 * 1024;
/** A larger buffer is not kept for the next call. */
const LARGEST_KEPT = 256 * 1024;
/** After `room`, this many bytes may be written with no further check. */
const SLACK = 1024;

/** A place in the text where a value belongs that is still awaited. */
export interface Hole {
  /** Where its key begins, with the comma before it. For an item of a list, the same as `end`. */
  readonly start: number;
  readonly end: number;
  readonly value: Pending;
}

let idle: JsonBuffer | undefined;

/** The bytes of one call's JSON. A call owns its buffer from `take` to `release`, and never awaits in between. */
export class JsonBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(FIRST_SIZE);
  view: DataView = new DataView(this.bytes.buffer);
  /** Generated code keeps this in a variable, and stores it here around each nested object. */
  position = 0;
  isAscii = true;
  holes: Hole[] | undefined = undefined;
  #limit = FIRST_SIZE - SLACK;

  static take(): JsonBuffer {
    const buffer = idle ?? new JsonBuffer();
    idle = undefined;
    return buffer;
  }

  release(): void {
    this.position = 0;
    this.isAscii = true;
    this.holes = undefined;
    // oxlint-disable-next-line typescript/no-this-alias -- it is the pool's one entry
    if (this.bytes.length <= LARGEST_KEPT) idle = this;
  }

  /** Makes sure that the bytes up to `end`, and `SLACK` more, can be written. */
  room(end: number): DataView {
    if (end > this.#limit) this.#grow(end);
    return this.view;
  }

  text(start: number, end: number): string {
    return this.bytes.toString(this.isAscii ? 'latin1' : 'utf8', start, end);
  }

  #grow(end: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, end + SLACK * 2));
    this.bytes.copy(larger);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
    this.#limit = larger.length - SLACK;
  }
}
