import { isNil, isObject } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { keyOf } from '../values/value-objects.js';
import { contentKey } from './content-key.js';
import { haveSameContent } from './diff.js';

/** The old items, then the new ones that are not among them: by id, or else by content. */
export function unite(old: readonly unknown[], added: readonly unknown[]): unknown[] {
  const ids = new Set<unknown>();
  const byContent = new Map<string, unknown[]>();
  const isNew = (item: unknown): boolean => {
    if (isObject(item) && !isNil(item.id)) return ids.size < ids.add(keyOf(item.id)).size;
    const alike = remember(byContent, contentKey(item), () => []);
    return !alike.some((other) => haveSameContent(other, item)) && alike.push(item) > 0;
  };
  for (const item of old) isNew(item);
  return [...old, ...added.filter(isNew)];
}
