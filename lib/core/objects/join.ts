import { readKey } from '../access/read-key.js';
import { refuseAny } from '../issues/errors.js';
import { checkOptions, type OptionChecks } from '../profile/check-options.js';
import { KeyIndex, NOT_FOUND } from '../values/key-index.js';

/** How `join()` pairs the items of two lists. */
export interface JoinOptions<Left, Right, Kind extends 'inner' | 'left'> {
  /** A key that both sides have, or the left's and the right's. */
  readonly on:
    (keyof Left & keyof Right & string) | readonly [keyof Left & string, keyof Right & string];
  /** With `left`, a row that has no match is kept, beside null. Default: `inner`. */
  readonly kind?: Kind;
}

const CHECKS: OptionChecks = {
  on: [
    'a key or a pair of keys',
    (on) => typeof on === 'string' || (Array.isArray(on) && on.length === 2),
  ],
  kind: ["'inner' or 'left'", (kind) => kind === 'inner' || kind === 'left'],
};

/**
 * Pairs the rows of two lists that share a key, in linear time. A null key matches nothing.
 * @example mapper.map(join(users, stats, { on: ['id', 'userId'] }), [SummaryDto])
 */
export function join<Left, Right, Kind extends 'inner' | 'left' = 'inner'>(
  left: Iterable<Left>,
  right: Iterable<Right>,
  options: JoinOptions<Left, Right, Kind>,
): { left: Left; right: Kind extends 'left' ? Right | null : Right }[] {
  const problems = checkOptions({ ...options, on: options?.on ?? null }, CHECKS);
  refuseAny(problems);
  const [leftKey, rightKey] =
    typeof options.on === 'string' ? [options.on, options.on] : options.on;

  // Rows with one key are chained by position, so that no list is made for each key.
  const rows = [...right];
  const first = new KeyIndex(rows.length);
  const next = new Int32Array(rows.length);
  for (let position = rows.length - 1; position >= 0; position--) {
    const key = readKey(rows[position], rightKey);
    next[position] = first.get(key);
    first.set(key, position);
  }
  const pairs: { left: Left; right: Right | null }[] = [];
  for (const row of left) {
    let position = first.get(readKey(row, leftKey));
    if (position === NOT_FOUND && options.kind === 'left') pairs.push({ left: row, right: null });
    for (; position !== NOT_FOUND; position = next[position])
      pairs.push({ left: row, right: rows[position] });
  }
  return pairs as never;
}
