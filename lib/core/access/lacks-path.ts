import { isUnloaded } from '../interop/orm/orm-wrappers.js';
import { isList, isThenable } from '../values/kinds.js';
import type { Path } from '../values/path.js';
import { readKey } from './read-key.js';

/**
 * Whether the source has nothing at the path, or one item of a list on the way has not. What is still to
 * be awaited is taken to have it. A null on the way has no keys, but counts only if `nullLacks`.
 */
export function lacksPath(
  source: unknown,
  path: Path,
  nullLacks: boolean,
  step: number = 0,
): boolean {
  if (source === undefined || isUnloaded(source)) return true;
  if (step === path.length || isThenable(source)) return false;
  if (source === null) return nullLacks;
  const key = path[step];
  if (!isList(source) || typeof key === 'number' || key === 'length')
    return lacksPath(readKey(source, key), path, nullLacks, step + 1);
  for (const item of source) if (lacksPath(item, path, nullLacks, step)) return true;
  return false;
}
