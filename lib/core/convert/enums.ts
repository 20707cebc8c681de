import type { EnumValue } from '../declarations/targets.js';
import { expected } from '../issues/problem.js';
import { unboxNumber } from '../values/value-objects.js';
import type { Conversion } from './scalars.js';

export interface EnumRules {
  /** Names and values. */
  readonly members: readonly (readonly [string, EnumValue])[];
  /** Source values, each with its result. They win over the members. */
  readonly pairs: readonly (readonly [unknown, unknown])[];
  /** Whether only the pairs count: another enum's value must not be taken for one of this enum. */
  readonly pairsOnly: boolean;
  readonly fallback: EnumValue | undefined;
}

function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value.trim();
  const isScalar =
    typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint';
  return isScalar ? String(value) : undefined;
}

export function enumConversion({ members, pairs, pairsOnly, fallback }: EnumRules): Conversion {
  const own = pairsOnly ? [] : members;
  const byValue = new Map<string | undefined, unknown>([
    ...own,
    ...own.map(([, value]) => [textOf(value), value] as const),
    ...pairs.map(([source, result]) => [textOf(source), result] as const).reverse(),
  ]);
  const byName = new Map(own.map(([name, value]) => [name.toLowerCase(), value]));
  const allowed = new Set([...pairs.map(([source]) => source), ...own.map(([, value]) => value)]);
  const unknown = expected(
    `one of ${[...allowed].map(String).join(', ')}`,
    'Add the value to the `table` of enumOf, or give it a `fallback`.',
  );
  return (value) => {
    const text = textOf(unboxNumber(value));
    if (text === undefined) return unknown;
    return byValue.get(text) ?? byName.get(text.toLowerCase()) ?? fallback ?? unknown;
  };
}
