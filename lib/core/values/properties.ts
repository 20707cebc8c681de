import { isPlainObject, isRootPrototype } from './class.js';
import type { Fields } from './kinds.js';
import { remember } from './memo.js';
import type { Segment } from './path.js';

/** Finds a property on an object or its prototypes, but never on `Object.prototype`. */
export function findProperty(holder: object, key: Segment): PropertyDescriptor | undefined {
  for (
    let link = holder;
    link !== null && !isRootPrototype(link);
    link = Object.getPrototypeOf(link)
  ) {
    const descriptor = Object.getOwnPropertyDescriptor(link, key);
    if (descriptor !== undefined) return descriptor;
  }
  return undefined;
}

export interface Accessor {
  readonly readable: boolean;
  readonly writable: boolean;
}

const accessorsByPrototype = new WeakMap<object, ReadonlyMap<string, Accessor>>();
export const NO_ACCESSORS: ReadonlyMap<string, Accessor> = new Map();

export function accessorsOf(prototype: object | null): ReadonlyMap<string, Accessor> {
  if (prototype === null || isRootPrototype(prototype)) return NO_ACCESSORS;
  return remember(accessorsByPrototype, prototype, () => {
    const accessors = new Map(accessorsOf(Object.getPrototypeOf(prototype)));
    for (const name of Object.getOwnPropertyNames(prototype)) {
      const found = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
      if ('value' in found) accessors.delete(name);
      else
        accessors.set(name, {
          readable: found.get !== undefined,
          writable: found.set !== undefined,
        });
    }
    return accessors;
  });
}

export function gettersOf(prototype: object | null): string[] {
  return [...accessorsOf(prototype)].filter(([, { readable }]) => readable).map(([name]) => name);
}

/** Writes a key that came from input: assigning `__proto__` would change the prototype. */
export function writeKey(holder: Fields, key: Segment, value: unknown): void {
  if (key !== '__proto__') holder[key] = value;
  else
    Object.defineProperty(holder, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
}

/** Copies lists and plain objects at every depth. Any other value is shared. */
export function copyData(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(copyData);
  if (!isPlainObject(data)) return data;
  const copy: Fields = {};
  for (const [key, value] of Object.entries(data)) writeKey(copy, key, copyData(value));
  return copy;
}
