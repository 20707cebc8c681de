import {
  type Fields,
  isPlainObject,
  type Path,
  remember,
  writeKey,
} from '../../../core/door/helpers.js';
import { faultAt, Refusal } from '../refusal.js';

// Parsers differ. Some leave `price[min]` as a key, some nest it, and some stop halfway. This takes
// the output of any of them, and gives one form: objects by key or index, and lists of repeated values.

export const MOST_ITEMS = 1_000;
const MOST_LEVELS = 5;

const BRACKETED = /^([^[\]]*)((?:\[[^[\]]*\])+)$/;

/** All that was sent for one path. */
class Branch {
  readonly values: unknown[] = [];
  readonly children = new Map<string, Branch>();
  isList = false;
  /** The parser gave a list here, so the children's keys are positions. */
  isIndexed = false;

  constructor(readonly path: Path) {}

  child(key: string): Branch {
    this.#checkDepth();
    const child = remember(this.children, key, () => new Branch([...this.path, key]));
    this.#count();
    return child;
  }

  add(segments: readonly string[], value: unknown, start = 0): void {
    if (start === segments.length) return this.#addValue(value);
    const segment = segments[start];
    if (segment !== '') return this.child(segment).add(segments, value, start + 1);
    if (start === segments.length - 1) {
      this.#checkDepth();
      this.isList = true;
      return this.#addValue(Array.isArray(value) ? value : [value]);
    }
    // `lines[][sku]` does not say which line it means, so it can only be the first.
    this.isIndexed = true;
    this.child('0').add(segments, value, start + 1);
  }

  toData(): unknown {
    const { values, children } = this;
    if (children.size === 0 && (this.isList || values.length > 0))
      return this.isList || values.length > 1 ? values : values[0];
    const fields: Fields = {};
    for (const [key, child] of children) writeKey(fields, key, child.toData());
    const isPositional = this.isIndexed && Object.keys(fields).every(isIndex);
    if (isPositional) return [...values, ...Object.values(fields)];
    return values.length > 0 ? [...values, fields] : fields;
  }

  #addValue(value: unknown): void {
    if (Array.isArray(value)) {
      // By its keys, since a parser may have made `ids[999999999]` a list with gaps.
      const keys = Object.keys(value) as `${number}`[];
      if (value.length > MOST_ITEMS) this.#refuseCount();
      this.isList = true;
      const isFlat = keys.every((key) => !Array.isArray(value[key]) && !isPlainObject(value[key]));
      this.isIndexed ||= !isFlat;
      for (const key of keys) {
        if (isFlat && isIndex(key)) this.values.push(value[key]);
        else this.child(key).add([], value[key]);
      }
    } else if (isPlainObject(value)) {
      for (const key of Object.keys(value)) this.add(splitKey(key) ?? [key], value[key]);
    } else this.values.push(value);
    this.#count();
  }

  #checkDepth(): void {
    if (this.path.length > MOST_LEVELS)
      this.#refuse(`at most ${MOST_LEVELS} levels of brackets`, 'max_depth');
  }

  #count(): void {
    if (this.values.length + this.children.size > MOST_ITEMS) this.#refuseCount();
  }

  #refuseCount(): never {
    return this.#refuse(`at most ${MOST_ITEMS} items`, 'max_objects');
  }

  #refuse(wanted: string, code: 'max_depth' | 'max_objects'): never {
    throw new Refusal([faultAt(this.path, wanted, code)]);
  }
}

export function isIndex(key: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(key);
}

/** `a[b][]` gives a, b and an empty string. One past the limit is enough to refuse a key. */
function splitKey(key: string): string[] | undefined {
  const match = key.endsWith(']') ? BRACKETED.exec(key) : null;
  if (match === null) return undefined;
  const segments = match[2].slice(1, -1).split('][', MOST_LEVELS + 3);
  return match[1] === '' ? segments : [match[1], ...segments];
}

/** Unfolds the keys that start with a declared name, and leaves the others as they are. */
export function unfoldBrackets(data: Fields, isDeclared: (key: string) => boolean): Fields {
  const result: Fields = {};
  const branches = new Map<string, Branch>();
  for (const key of Object.keys(data)) {
    const segments = (isDeclared(key) ? undefined : splitKey(key)) ?? [key];
    const [head] = segments;
    if (!isDeclared(head)) writeKey(result, key, data[key]);
    else remember(branches, head, () => new Branch([head])).add(segments, data[key], 1);
  }
  for (const [key, branch] of branches) writeKey(result, key, branch.toData());
  return result;
}
