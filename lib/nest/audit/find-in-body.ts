import { type Fields, isObject, type Path } from '../../core/door/helpers.js';
import { ownValue } from './comparison.js';

// An interceptor, a middleware or a hook may have put the data into an envelope. It cannot be run
// again to see where, so the data is known by its likeness to the handler's result.

const DEEPEST_ENVELOPE = 4;
const MOST_CANDIDATES = 100;
const DEEPEST_LOOK = 2;

/** The handler's result, and what the mapper made of it. */
export interface Sought {
  readonly result: unknown;
  readonly mapped: unknown;
}

function likenessOfObjects(part: Fields, { result, mapped }: Sought, depth: number): number {
  const keys = Object.keys(part);
  if (keys.length === 0) return Object.keys(mapped as Fields).length === 0 ? 1 : 0;
  let sum = 0;
  for (const key of keys) {
    const inner = { result: ownValue(result, key), mapped: ownValue(mapped, key) };
    if (inner.mapped === undefined && !(isObject(result) && key in result)) continue;
    const isEqual = part[key] === inner.mapped || part[key] === inner.result;
    sum += 2 + (isEqual ? 4 : depth < DEEPEST_LOOK ? likeness(part[key], inner, depth + 1) : 0);
  }
  return sum;
}

/** Zero for a part that has nothing in common with the data. */
function likeness(part: unknown, sought: Sought, depth = 0): number {
  const { result, mapped } = sought;
  if (!isObject(part) || !isObject(mapped) || Array.isArray(part) !== Array.isArray(mapped))
    return 0;
  if (!Array.isArray(part)) return likenessOfObjects(part, sought, depth);
  const first = { result: ownValue(result, 0), mapped: mapped[0] };
  return (part.length === mapped.length ? 2 : 1) + likeness(part[0], first, depth);
}

/** The part of a body that is most like the data, and of two alike the outer one. Undefined if none is like it. */
export function mostAlike(body: unknown, sought: Sought): unknown {
  let [best, bestLikeness]: [unknown, number] = [undefined, 0];
  let level = [body];
  for (let depth = 0; depth <= DEEPEST_ENVELOPE; depth++) {
    for (const part of level) {
      const found = likeness(part, sought);
      if (found > bestLikeness) [best, bestLikeness] = [part, found];
    }
    level = level
      .flatMap((part) =>
        isObject(part) && !(Array.isArray(part) && part.length > 1) ? Object.values(part) : [],
      )
      .filter(isObject)
      .slice(0, MOST_CANDIDATES);
  }
  return best;
}

/** The data inside a body. Unless the route `mayBeWrapped`, it is looked for at its usual path first. */
export function findInBody(
  body: unknown,
  usualPath: Path,
  sought: Sought,
  mayBeWrapped: boolean,
): unknown {
  const usual = usualPath.reduce(ownValue, body);
  if (!mayBeWrapped && likeness(usual, sought) > 0) return usual;
  return mostAlike(body, sought) ?? (mayBeWrapped ? undefined : usual);
}
