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

/** How a rule that a mapped type has from its original meets a source. */
export interface Absence {
  /** The original's fields. */
  readonly fields: readonly string[];
  /** The one of them that the rule fills, if any. */
  readonly own: string | undefined;
  /** Whether a rule that reads none of them still gives its value. */
  readonly keepsConstant: boolean;
}

/** Leaves the field alone if the source lacks what the function reads: else a PATCH with no password would store the hash of nothing. */
export function skippingAbsent(
  compute: ValueFunction,
  { fields, own, keepsConstant }: Absence,
): ValueFunction {
  return (source, context) => {
    if (own !== undefined && (source as Fields)[own] !== undefined) return compute(source, context);
    const read = new Map<unknown, boolean>();
    const watched = new Proxy(source as Fields, {
      get(target, key) {
        const value: unknown = Reflect.get(target, key);
        if (fields.includes(key as string)) read.set(key, value !== undefined);
        return value;
      },
    });
    const counts = (): boolean =>
      read.size === 0 ? keepsConstant : !read.has(own) && [...read.values()].includes(true);
    const unlessSkipped = (error: unknown): undefined => {
      if (counts()) throw error;
    };
    try {
      const result = compute(watched, context);
      if (!isThenable(result)) return counts() ? (result === watched ? source : result) : undefined;
      // An async function may read its source only after it has waited.
      if (read.size === 0 || counts())
        return Promise.resolve(result).then(
          (value) => (counts() ? value : undefined),
          unlessSkipped,
        );
      abandon(result);
    } catch (error) {
      unlessSkipped(error);
    }
    return undefined;
  };
}
