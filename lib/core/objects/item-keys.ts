import type { MappingIssue } from '../issues/issue.js';
import { expected, type Problem } from '../issues/problem.js';

// What `merge` and `mapInto` both say of a list that is matched by key.

export const REPEATED_KEY: Problem = expected(
  'each key only once in the list',
  'Remove the repeated item.',
);

export const UNKNOWN_KEY: Problem = expected(
  'the key of an item that is in the list, or no key for a new item',
  "To add items that bring their own key, remove `unknown: 'refuse'` from `collection`.",
);

export function isAboutItemKey({ message }: MappingIssue): boolean {
  return message === REPEATED_KEY.message || message === UNKNOWN_KEY.message;
}
