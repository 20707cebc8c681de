import { primaryKeyOf } from '../interop/orm/entities.js';
import { classOf } from '../values/class.js';
import { isNil, isObject } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { isIdentifier, keyOf } from '../values/value-objects.js';
import { contentKey } from './content-key.js';
import { haveSameContent } from './diff.js';

/** A MongoDB reference is the same whether it is a document, an ObjectId or its text. */
function mongoIdOf(item: unknown): unknown {
  return keyOf(isObject(item) && !isIdentifier(item) ? (item._id ?? item.id) : item);
}

/** Gives an item's identity, or nothing where it has none. The stored items tell what that is. */
function identifierFor(sample: unknown): (item: unknown) => unknown {
  const declared = isObject(sample) ? primaryKeyOf(classOf(sample)) : [];
  if (declared[0] === '_id' || (isObject(sample) && isIdentifier(sample))) return mongoIdOf;
  const names = declared.length > 0 ? declared : ['id'];
  return (item) => {
    if (!isObject(item)) return undefined;
    const parts = names.map((name) => keyOf(item[name]));
    if (parts.some(isNil)) return undefined;
    return declared.length > 0 ? contentKey(parts) : parts[0];
  };
}

/** The old items, then the new ones that are not among them: by primary key or `id`, or else by content. */
export function unite(old: readonly unknown[], added: readonly unknown[]): unknown[] {
  const identify = identifierFor(old.find(isObject) ?? added.find(isObject));
  const ids = new Set<unknown>();
  const byContent = new Map<string, unknown[]>();
  const isNew = (item: unknown): boolean => {
    const id = identify(item);
    if (!isNil(id)) return ids.size < ids.add(id).size;
    const alike = remember(byContent, contentKey(item), () => []);
    return !alike.some((other) => haveSameContent(other, item)) && alike.push(item) > 0;
  };
  for (const item of old) isNew(item);
  return [...old, ...added.filter(isNew)];
}
