import { memoizeText } from '../values/memo.js';

const LONGEST_NAME = 200;
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{N}+|[^\p{L}\p{N}_\-\s]+|\p{L}/gu;

/** `customerID2`, `customer_id_2` and `Customer-Id2` all give `customer`, `id`, `2`. */
export function wordsOf(name: string): string[] {
  // A key that long is data, not a name.
  if (name.length > LONGEST_NAME) return [name];
  return (name.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** Equal for names that have the same words. */
export const wordsKey: (name: string) => string = memoizeText((name) => wordsOf(name).join('_'));

export function caseKey(name: string): string {
  return name.toLowerCase();
}

export function snakeCase(name: string): string {
  return wordsKey(name).replaceAll(/_(?=\d)/g, '');
}

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export type KeyCase = 'snake' | 'kebab' | 'pascal';

/** A field's name as a key outside. A leading `_` or `$` stays, and so does a digit with its word. */
export function inKeyCase(name: string, keyCase: KeyCase | undefined): string {
  if (keyCase === undefined) return name;
  const [, prefix, rest] = /^([_$]*)(.*)$/s.exec(name) as RegExpExecArray;
  if (keyCase === 'pascal') return prefix + rest.split(/[_-]/).map(capitalize).join('');
  return prefix + snakeCase(rest).replaceAll('_', keyCase === 'kebab' ? '-' : '_');
}

export function camelCase(words: readonly string[]): string {
  return words.map((word, index) => (index === 0 ? word : capitalize(word))).join('');
}

/** Equal for any two spellings that a built-in policy could take for each other. */
export const lettersKey: (name: string) => string = memoizeText((name) => wordsOf(name).join(''));
