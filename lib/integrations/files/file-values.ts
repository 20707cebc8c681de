import { checkOptions, type OptionChecks } from '../../core/door/declarations.js';
import { suggest } from '../../core/door/helpers.js';
import type { SourceFile } from './source-file.js';

/** Parsed data that knows its place in the file. */
export type Value = { readonly at: number } & (
  | { readonly kind: 'scalar'; readonly scalar: unknown }
  | { readonly kind: 'list'; readonly items: readonly Value[] }
  | { readonly kind: 'map'; readonly entries: Entries }
);

/** `at` is the place of the key. */
export interface Entry {
  readonly at: number;
  readonly value: Value;
}

export type Entries = ReadonlyMap<string, Entry>;

const CODE_KEYS = new Set([
  'when',
  'set',
  'parse',
  'construct',
  'create',
  'before',
  'after',
  'batch',
  'converters',
]);

export function dataOf(value: Value): unknown {
  if (value.kind === 'scalar') return value.scalar;
  if (value.kind === 'list') return value.items.map(dataOf);
  return Object.fromEntries([...value.entries].map(([key, entry]) => [key, dataOf(entry.value)]));
}

export function textOf(file: SourceFile, value: Value, what: string): string | undefined {
  if (value.kind === 'scalar' && typeof value.scalar === 'string') return value.scalar;
  const isMissing = value.kind === 'scalar' && value.scalar === null;
  const fix = isMissing ? 'Write one here.' : 'If this is meant as one, put quotes around it.';
  return file.report(value.at, `Expected ${what}. ${fix}`);
}

export function itemsOf(file: SourceFile, entries: Entries, key: string): readonly Value[] {
  const value = entries.get(key)?.value;
  if (value?.kind === 'list') return value.items;
  if (value) file.report(value.at, `\`${key}\` must be a list. Write [a, b], or [] for none.`);
  return [];
}

/** The keys and values of `what`, after reporting each key that it cannot have. */
export function entriesOf(
  file: SourceFile,
  value: Value,
  what: string,
  keys: readonly string[],
): Entries | undefined {
  const allowed = `The keys are ${keys.join(', ')}.`;
  if (value.kind !== 'map')
    return file.report(value.at, `Expected keys and values for ${what}. ${allowed}`);
  for (const [key, { at }] of value.entries) {
    if (keys.includes(key)) continue;
    const fix = CODE_KEYS.has(key)
      ? ' A file holds no code: declare this in a profile.'
      : suggest(key, keys) || ` ${allowed}`;
    file.report(at, `There is no key '${key}' in ${what}.${fix}`, 'invalid_option');
  }
  return value.entries;
}

/** The options among some entries, judged by the same checks as those of a code profile. */
export function optionsOf(
  file: SourceFile,
  entries: Entries | undefined,
  checks: OptionChecks,
): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const [key, { value }] of entries ?? []) {
    if (!Object.hasOwn(checks, key)) continue;
    options[key] = dataOf(value);
    for (const { message, code } of checkOptions({ [key]: options[key] }, checks))
      file.report(value.at, message, code);
  }
  return options;
}
