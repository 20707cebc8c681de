import { isModelClass } from '../../declarations/target-kinds.js';
import { type Class, classOf, instantiate } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { watching } from '../probing.js';

// Mapped types such as `PickType` keep no link to their originals. But to take over initial values,
// the constructor of each builds its originals and filters their property names by the keys that it
// keeps. That holds in every bundle, and whatever decorators the originals have.

/** A class that a mapped type was made from. */
export interface Origin {
  readonly type: Class;
  readonly keeps: (name: string) => boolean;
  /** The keys of a new instance that hold no function. */
  readonly instanceKeys: readonly string[];
}

type NameFunction = (name: string) => unknown;

interface Listing {
  readonly object: object;
  readonly filters: NameFunction[];
  copy?: NameFunction;
}

/** The names as they are, noting each function that they are handed to. */
function noting(names: string[], listing: Listing): string[] {
  const { filter, forEach } = Array.prototype;
  return Object.defineProperties(names, {
    filter: {
      value: (test: NameFunction) => {
        listing.filters.push(test);
        return noting(filter.call(names, test) as string[], listing);
      },
    },
    forEach: { value: (copy: NameFunction) => forEach.call(names, (listing.copy = copy)) },
  });
}

/** Only saves work: a class whose constructor hands `this` to nothing would show no original. */
export function mayCopyIntoItself(type: Class): boolean {
  if (type.length > 0 || Object.getPrototypeOf(type) !== Function.prototype) return false;
  const text = Function.prototype.toString.call(type);
  if (text.startsWith('class') && !/\(\s*this\s*,/.test(text)) return false;
  return Object.getOwnPropertyNames(type.prototype).length === 1;
}

/** An intersection goes through the list of its originals, and so shows those that cannot be built too. */
export function intersectedClasses(type: Class): readonly Class[] {
  if (!/\.forEach\(/.test(Function.prototype.toString.call(type))) return NONE;
  const lists: unknown[][] = [];
  try {
    watching(
      Array.prototype,
      'forEach',
      // Doing nothing keeps the originals' own constructors out of it.
      () =>
        function (this: unknown[]) {
          lists.push(this);
        },
      () => instantiate(type),
    );
  } catch {
    return NONE;
  }
  const outermost = lists.at(0);
  return outermost?.every(isModelClass) ? outermost : NONE;
}

/** Empty for any other class, and short of each original whose constructor throws without arguments. */
export function watchedOrigins(type: Class): readonly Origin[] {
  const listings: Listing[] = [];
  try {
    const instance = watching(
      Object,
      'getOwnPropertyNames',
      (list) => (object: object) =>
        noting(list(object), listings[listings.push({ object, filters: [] }) - 1]),
      () => instantiate(type),
    );
    return listings.flatMap(({ object, filters, copy }, index): Origin | [] => {
      if (filters.length !== 2 || copy === undefined) return [];
      // An original may be a mapped type too, whose own originals are copied into another object.
      const mark = `mark ${index}`;
      copy(mark);
      if (!Object.hasOwn(instance, mark)) return [];
      const instanceKeys = Object.entries(object).flatMap(([key, value]) =>
        typeof value === 'function' || key.startsWith('mark ') ? [] : key,
      );
      return { type: classOf(object), keeps: (name) => Boolean(filters[1](name)), instanceKeys };
    });
  } catch {
    // A mapped type's constructor never throws.
    return NONE;
  }
}
