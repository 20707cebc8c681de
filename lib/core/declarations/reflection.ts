import type { Class } from '../values/class.js';

/** reflect-metadata is optional in core. */
interface MetadataApi {
  getMetadata?(key: string, target: object, property?: string): unknown;
  getOwnMetadata?(key: string, target: object): unknown;
  hasOwnMetadata?(key: string, target: object, property: string): boolean;
  defineMetadata?(key: string, value: unknown, target: object, property?: string): void;
}

export function readMetadata(key: string, target: object, property?: string): unknown {
  return (Reflect as MetadataApi).getMetadata?.(key, target, property);
}

export function reflectedType(type: Class, name: string): unknown {
  return readMetadata('design:type', type.prototype, name);
}

/** Whether this very class decorates the field. */
export function hasOwnReflectedType({ prototype }: Class, name: string): boolean {
  return (Reflect as MetadataApi).hasOwnMetadata?.('design:type', prototype, name) === true;
}

export function readOwnMetadata(key: string, target: object): unknown {
  return (Reflect as MetadataApi).getOwnMetadata?.(key, target);
}

export function writeMetadata(
  key: string,
  value: unknown,
  target: object,
  property?: string,
): void {
  (Reflect as MetadataApi).defineMetadata?.(key, value, target, property);
}
