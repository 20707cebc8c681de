import { type Fields, isObject } from '../../core/door/helpers.js';
import type { KnownKey, Spot } from './spots.js';

// Parsing a body costs more than making it did. Most bodies differ from the mapped data by whole
// keys and scalars alone, and those can be found by reading the text beside it. Any other case is given up.

const QUOTE = 34;
const COMMA = 44;
const ZERO = 48;
const COLON = 58;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

/** Whole numbers of this many digits add up exactly. */
const MOST_DIGITS = 15;

/** A key that only one side has. */
export interface LoneKey {
  readonly kind: 'dropped' | 'added';
  readonly holder: Spot;
  readonly key: string;
}

/** A scalar of the mapped data, and what was sent in its place. */
export interface OtherValue {
  readonly spot: Spot;
  readonly sent: unknown;
  readonly mapped: unknown;
}

export type Skimmed = LoneKey | OtherValue;

function endsValue(code: number): boolean {
  return code === COMMA || code === CLOSE_OBJECT || code === CLOSE_LIST || Number.isNaN(code);
}

class Skimmer {
  readonly found: Skimmed[] = [];
  position = 0;
  readonly #mark = {};
  /** Whether the string that was passed last has an escape. */
  #isEscaped = false;

  constructor(private readonly text: string) {}

  /** Passes a value of the text, and tells whether all that differs from `mapped` has been noted. */
  value(mapped: unknown, spot: Spot): boolean {
    const { text, position: start } = this;
    const first = text.charCodeAt(start);
    if (first === QUOTE) {
      if (typeof mapped !== 'string') return false;
      if (this.#passText(mapped)) return true;
      this.#passString();
      return this.#isEscaped && JSON.parse(text.slice(start, this.position)) === mapped;
    }
    if (first === OPEN_LIST) return Array.isArray(mapped) && this.#list(mapped, spot);
    if (first === OPEN_OBJECT)
      return isObject(mapped) && !Array.isArray(mapped) && this.#object(mapped, spot);
    let end = start;
    let whole = 0;
    for (let code = first; !endsValue(code); code = text.charCodeAt(++end))
      whole = code >= ZERO && code < COLON ? whole * 10 + code - ZERO : Number.NaN;
    this.position = end;
    if (whole === mapped && end > start && end - start <= MOST_DIGITS) return true;
    return (
      !isObject(mapped) && typeof mapped !== 'string' && String(mapped) === text.slice(start, end)
    );
  }

  /** Passes a string that holds just this text, with no escape. */
  #passText(wanted: string): boolean {
    const { text } = this;
    const start = this.position + 1;
    for (let index = 0; index < wanted.length; index++) {
      const code = wanted.charCodeAt(index);
      if (code !== text.charCodeAt(start + index) || code === BACKSLASH || code === QUOTE)
        return false;
    }
    if (text.charCodeAt(start + wanted.length) !== QUOTE) return false;
    this.position = start + wanted.length + 1;
    return true;
  }

  #passString(): void {
    const { text } = this;
    let end = this.position + 1;
    this.#isEscaped = false;
    for (; end < text.length && text.charCodeAt(end) !== QUOTE; end++) {
      if (text.charCodeAt(end) !== BACKSLASH) continue;
      this.#isEscaped = true;
      end++;
    }
    this.position = end + 1;
  }

  #passValue(): void {
    for (let depth = 0; this.position < this.text.length;) {
      const code = this.text.charCodeAt(this.position);
      if (depth === 0 && endsValue(code)) return;
      if (code === OPEN_LIST || code === OPEN_OBJECT) depth++;
      else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
      if (code === QUOTE) this.#passString();
      else this.position++;
    }
  }

  #pass(code: number): boolean {
    if (this.text.charCodeAt(this.position) !== code) return false;
    this.position++;
    return true;
  }

  #list(mapped: readonly unknown[], spot: Spot): boolean {
    this.position++;
    for (let index = 0; index < mapped.length; index++)
      if ((index > 0 && !this.#pass(COMMA)) || !this.value(mapped[index], spot)) return false;
    return this.#pass(CLOSE_LIST);
  }

  #object(mapped: Fields, spot: Spot): boolean {
    this.position++;
    let count = 0;
    let shared = 0;
    for (; !this.#pass(CLOSE_OBJECT); count++) {
      const expected: KnownKey | undefined = spot.lastKeys[count];
      const known = expected && this.#passLead(expected.lead) ? expected : this.#key(spot, count);
      if (known === undefined) return false;
      const value = mapped[known.key];
      if (value !== undefined) {
        const start = this.position;
        const isKnown =
          this.value(value, known.spot) ||
          (!spot.isOpen && this.#otherValue(start, value, known.spot));
        if (!isKnown) return false;
        shared++;
      } else if (this.#note('dropped', spot, known.key, known.spot)) this.#passValue();
      else return false;
    }
    // With no key in common, it may be an envelope or a dictionary.
    if (shared === 0 && count > 0) return false;
    for (const _ in mapped) shared--;
    return shared === 0 || this.#added(mapped, spot, count);
  }

  #otherValue(start: number, mapped: unknown, spot: Spot): boolean {
    if (isObject(mapped)) return false;
    this.position = start;
    this.#passValue();
    if (spot.skimmedBy.changed === this.#mark) return true;
    const sent: unknown = JSON.parse(this.text.slice(start, this.position));
    // Another spelling of the same value, such as `null` for NaN, must not hide a later difference.
    if (JSON.stringify(sent) === JSON.stringify(mapped)) return true;
    spot.skimmedBy.changed = this.#mark;
    this.found.push({ spot, sent, mapped });
    return true;
  }

  /** The objects of one place mostly have the same keys in the same order. */
  #passLead(lead: readonly number[]): boolean {
    const { text, position } = this;
    for (let index = 0; index < lead.length; index++)
      if (text.charCodeAt(position + index) !== lead[index]) return false;
    this.position = position + lead.length;
    return true;
  }

  #key(holder: Spot, index: number): KnownKey | undefined {
    const { text, position: start } = this;
    if ((index > 0 && !this.#pass(COMMA)) || text.charCodeAt(this.position) !== QUOTE)
      return undefined;
    const quote = this.position;
    this.#passString();
    if (!this.#pass(COLON)) return undefined;
    // Not a slice, which would keep the whole text alive, and is slow as a key.
    const [key] = Object.keys(JSON.parse(`{${text.slice(quote, this.position)}0}`) as object);
    if (key in Object.prototype) return undefined;
    const lead: number[] = [];
    for (let at = start; at < this.position; at++) lead.push(text.charCodeAt(at));
    return holder.keyAt(index, key, lead);
  }

  #added(mapped: Fields, holder: Spot, count: number): boolean {
    const sent = holder.lastKeys;
    if (!holder.namesItsKeys || count > sent.length) return false;
    for (const key in mapped) {
      let index = 0;
      while (index < count && sent[index].key !== key) index++;
      if (
        index === count &&
        mapped[key] !== undefined &&
        !this.#note('added', holder, key, holder.child(key))
      )
        return false;
    }
    return true;
  }

  #note(kind: LoneKey['kind'], holder: Spot, key: string, { skimmedBy }: Spot): boolean {
    if (!holder.namesItsKeys) return false;
    if ((kind === 'added' ? skimmedBy.added : skimmedBy.dropped) === this.#mark) return true;
    this.found.push({ kind, holder, key });
    skimmedBy[kind] = this.#mark;
    return true;
  }
}

/** All that differs between JSON text and mapped data, if that is only scalars, and keys which one of them lacks. */
export function skim(text: string, mapped: unknown, root: Spot): readonly Skimmed[] | undefined {
  const skimmer = new Skimmer(text);
  try {
    return skimmer.value(mapped, root) && skimmer.position === text.length
      ? skimmer.found
      : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
