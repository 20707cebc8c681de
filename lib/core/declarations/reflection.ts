import type { Class } from '../values/class.js';

/** reflect-metadata is optional in core. */
export function readMetadata(key: string, target: object, property?: string): unknown {
  const reflect = Reflect as {
    getMetadata?(key: string, target: object, property?: string): unknown;
  };
  return reflect.getMetadata?.(key, target, property);
}

export function reflectedType(type: Class, name: string): unknown {
  return readMetadata('design:type', type.prototype, name);
}
