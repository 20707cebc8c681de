import {
  type Fields,
  formatPath,
  NONE,
  type Path,
  type Segment,
} from '../../../core/door/helpers.js';
import type { IssueCode } from '../../../core/index.js';
import type { RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { type Fault, LONGEST_PATH_SHOWN } from '../refusal.js';
import { pathTo, type Site } from '../walker.js';

/** A property of a class that is read, validated or both. */
export interface Member {
  readonly key: string;
  /** Its position in the order in which class-validator reports. */
  readonly rank: number;
  readonly field: RequestField | undefined;
}

/** What a value's type, and not a validator, has against it. */
export interface Mismatch {
  readonly code: IssueCode;
  /** What follows the key, such as `must be a number`. */
  readonly text: string;
  readonly cause?: unknown;
}

/** A place in a request, with what was found there. A scalar that needed no work gets none. */
export class Spot implements Site {
  readonly depth: number;
  /** How many objects of recursive classes lead here. */
  level: number;
  /** The DTO that was built here. */
  object: Fields | undefined = undefined;
  members: (Spot | undefined)[] | undefined = undefined;
  /** The key of a union's tag, which its class need not declare. */
  tagKey: Segment | undefined = undefined;
  /** What the client sent: as it came, if it had to be decoded, and ready to be converted. */
  encoded: unknown = undefined;
  text: unknown = undefined;
  /** The request may not write the field. */
  isDropped: boolean = false;
  /** A condition has turned the validators off, here and below. */
  isSkipped: boolean = false;
  mismatch: Mismatch | undefined = undefined;
  /** By the name of the validator. */
  messages: Map<string, string> | undefined = undefined;
  /** One of those messages is about the items. */
  explainsItems: boolean = false;
  /** Faults that have their own wording, such as a schema's. */
  faults: Fault[] | undefined = undefined;
  #faulty: Spot[] | undefined = undefined;
  #isListed = false;

  constructor(
    readonly outer: Spot | undefined,
    readonly key: Segment | undefined,
    readonly field: RequestField | undefined,
    readonly rank: number,
  ) {
    this.depth = outer === undefined ? 0 : outer.depth + 1;
    this.level = outer === undefined ? 0 : outer.level;
  }

  memberAt({ key, rank, field }: Member): Spot {
    return ((this.members ??= [])[rank] ??= new Spot(this, key, field, rank));
  }

  /** The same spot again, if a fault was found there before. */
  itemAt(key: Segment, rank: number): Spot {
    return this.#faulty?.find((spot) => spot.key === key) ?? new Spot(this, key, this.field, rank);
  }

  get isBelowSkipped(): boolean {
    return this.isSkipped || this.outer?.isBelowSkipped === true;
  }

  /** Has `collect` come here. */
  markFaulty(): void {
    if (this.#isListed || this.outer === undefined) return;
    this.#isListed = true;
    (this.outer.#faulty ??= []).push(this);
    this.outer.markFaulty();
  }

  /** Adds the faults at and below this spot, in `ValidationPipe`'s order. A validator's word takes the place of the type's. */
  collect(faults: Fault[], mapping: RequestMapping, isExplained = false): Fault[] {
    const { mismatch, messages } = this;
    if ((mismatch ?? messages) !== undefined) {
      const path = pathTo(this);
      const [prefix, name] = wordingOf(path, mapping);
      const add = (message: string): void =>
        void faults.push({
          path,
          code: mismatch?.code ?? 'invalid_value',
          message,
          cause: mismatch?.cause,
          line: prefix + message,
        });
      if (messages !== undefined) for (const message of messages.values()) add(message);
      else if (!isExplained && this.#faulty === undefined) add(`${name} ${mismatch?.text}`);
    }
    faults.push(...(this.faults ?? NONE));
    const explainsItems = this.object === undefined && (isExplained || this.explainsItems);
    for (const spot of this.#faulty?.sort((a, b) => a.rank - b.rank) ?? NONE)
      spot.collect(faults, mapping, explainsItems);
    return faults;
  }
}

/** What comes before a message, and what the value is called in it. As for the pipe, that starts inside the parameter. */
function wordingOf(
  path: Path,
  { key, part, isList }: RequestMapping,
): [prefix: string, name: string] {
  const start = key === undefined ? 0 : 1;
  if (path.length === start) return ['', key ?? part];
  const inside = isList
    ? [formatPath(path.slice(0, start + 1)), ...path.slice(start + 1)]
    : path.slice(start);
  const [outer, name] = [inside.slice(0, -1).join('.'), String(inside.at(-1))];
  return [outer && `${outer.slice(0, LONGEST_PATH_SHOWN)}.`, name.slice(0, LONGEST_PATH_SHOWN)];
}
