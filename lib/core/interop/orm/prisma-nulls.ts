import { isObject } from '../../values/kinds.js';

const NULL_MARKER = Symbol.for('prisma.objectEnumValue');

/** `Prisma.DbNull` or `Prisma.JsonNull`. JSON input cannot fake the symbol that marks them. */
export function isNullMarker(value: unknown): boolean {
  return isObject(value) && (value as Record<symbol, unknown>)[NULL_MARKER] === true;
}
