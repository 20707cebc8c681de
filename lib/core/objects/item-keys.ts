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

export const INCOMPLETE_ITEM: Problem = expected(
  'a whole item, as none in the list has its key',
  'Send all its required fields.',
  'required',
);

export function isAboutItemKey({ message }: MappingIssue): boolean {
  return [REPEATED_KEY, UNKNOWN_KEY, INCOMPLETE_ITEM].some(
    (problem) => problem.message === message,
  );
}
