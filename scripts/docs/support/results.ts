import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';

const lines: string[] = [];
let value: unknown;

export function log(line: unknown): void {
  lines.push(String(line).replace(/^\[nestjs-mapto\] /, ''));
}

// A mapper outside Nest warns on the console.
console.warn = log;

/** The warnings and errors that were logged since the last call. A page must show each of them. */
export function logged(): string {
  return lines.splice(0).join('\n');
}

/** The message of the error that the function must throw. */
export async function failureOf(attempt: () => unknown): Promise<string> {
  try {
    await attempt();
  } catch (error) {
    return (error as Error).message;
  }
  return assert.fail('Expected an error.');
}

export function $keep(result: unknown): void {
  value = result;
}

const words = (text: unknown): string => String(text).trim().split(/\s+/).join(' ');

/** A page may wrap text where it likes, and shorten it with `…`. */
function matches(actual: string, shown: string): boolean {
  const parts = shown.split('…').map((part) => part.replace(/[^\w ]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's').test(actual);
}

/** A difference fails the page, after the rest of it has run. */
export function $expect(language: 'json' | 'text', shown: string): void {
  const actual = language === 'json' ? JSON.stringify(value) : String(value);
  const isEqual =
    language === 'json'
      ? isDeepStrictEqual(JSON.parse(actual ?? 'null'), JSON.parse(shown))
      : matches(words(actual), words(shown));
  if (isEqual) return;
  const place = new Error().stack?.split('\n')[2].trim();
  console.error(`The result ${place} is:\n${actual}`);
  process.exitCode = 1;
}
