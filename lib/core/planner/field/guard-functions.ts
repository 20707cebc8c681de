import { lacksPath } from '../../access/lacks-path.js';
import { Problem } from '../../issues/problem.js';
import type { ValueFunction } from '../../profile/declared-mapping.js';
import { abandon, type Fields, isThenable, NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { parsePath, type Path } from '../../values/path.js';

// A user's function is written for a source that has all that it reads. These keep it from running on one that has not.

const guardedWhens = new WeakMap<object, Map<string, ValueFunction>>();

/** A missing key would make `row.id === viewerId` true for a caller with no id. The same arguments give the same function. */
export function guardedWhen(ask: ValueFunction, needs: readonly string[]): ValueFunction {
  return remember(
    remember(guardedWhens, ask, () => new Map()),
    JSON.stringify(needs),
    (): ValueFunction => {
      const paths = parsedNeeds(needs);
      return (source, context) =>
        paths.every((path) => !lacksPath(source, path, true)) && ask(source, context);
    },
  );
}

export function parsedNeeds(needs: readonly string[] | undefined): readonly Path[] {
  return Array.isArray(needs)
    ? needs.map(parsePath).filter((path): path is Path => !(path instanceof Problem))
    : NONE;
}

/**
 * For a rule that a mapped type has from its original. If the source has none of the original's fields
 * that the function reads, the field is left alone: else a PATCH with no password would store the hash of nothing.
 */
export function skippingAbsent(compute: ValueFunction, fields: readonly string[]): ValueFunction {
  return (source, context) => {
    let [hasRead, hasFound] = [false, false];
    const watched = new Proxy(source as Fields, {
      get(target, key) {
        const value: unknown = Reflect.get(target, key);
        if (fields.includes(key as string))
          [hasRead, hasFound] = [true, hasFound || value !== undefined];
        return value;
      },
    });
    try {
      const result = compute(watched, context);
      if (hasFound || !hasRead) return result === watched ? source : result;
      if (isThenable(result)) abandon(result);
    } catch (error) {
      if (hasFound || !hasRead) throw error;
    }
    return undefined;
  };
}
