import { isObject } from './kinds.js';

/** Any class, also an abstract one or one with a private constructor. */
export type Class<T = object> = Function & { readonly prototype: T };

/** The class itself, then its base classes, nearest first. */
export function ancestry(type: Class): Class[] {
  const chain: Class[] = [];
  for (let link = type; link?.prototype !== undefined; link = Object.getPrototypeOf(link)) {
    chain.push(link);
  }
  return chain;
}

export function extendsClass(type: Class, base: Class): boolean {
  return type === base || (base !== Object && type.prototype instanceof base);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || isRootPrototype(prototype as object) || isBareTemplate(prototype);
}

/** `Object.prototype` of any realm: Jest and `vm` each have their own. */
export function isRootPrototype(prototype: object): boolean {
  return (
    prototype === Object.prototype ||
    (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf'))
  );
}

/** Query-string parsers build their results on an empty, prototype-less template. */
function isBareTemplate(prototype: unknown): boolean {
  return (
    Object.getPrototypeOf(prototype) === null && !Object.hasOwn(prototype as object, 'constructor')
  );
}

/** Asks the prototype, since data can have a `constructor` key. Plain data gives `Object`. */
export function classOf(value: object): Class {
  if (isPlainObject(value)) return Object;
  const type: unknown = (Object.getPrototypeOf(value) as object).constructor;
  return typeof type === 'function' && !isRootPrototype(type.prototype as object) ? type : Object;
}

export function nameOf(type: Class): string {
  return type.name || 'an anonymous class';
}

export function instantiate(type: Class): Record<string, unknown> {
  return new (type as new () => Record<string, unknown>)();
}

/** Whether the value, or an item of its lists, is an object that is not plain. */
export function holdsInstance(value: unknown): boolean {
  return Array.isArray(value)
    ? value.some(holdsInstance)
    : isObject(value) && !isPlainObject(value);
}
