import { types } from 'node:util';

export type Fields = Record<string | number, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

export function isNil(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && Symbol.iterator in value;
}

// `instanceof` fails for values from another realm, such as Node's own under Jest. The duck test
// comes first because the native one is slow.
export function isDate(value: unknown): value is Date {
  return value instanceof Date || (isObject(value) && 'getTime' in value && types.isDate(value));
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || (isIterable(value) && 'get' in value && types.isMap(value));
}

export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || (isIterable(value) && 'add' in value && types.isSet(value));
}

export function isBinary(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return (
    ArrayBuffer.isView(value) ||
    (isObject(value) && 'byteLength' in value && types.isAnyArrayBuffer(value))
  );
}

/** Something to be read item by item: not text, bytes or a Map. */
export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || (isIterable(value) && !isMap(value) && !isBinary(value));
}

/** Marks a promise that nobody will await as handled. Lazy thenables are left unstarted. */
export function abandon(promise: PromiseLike<unknown>): void {
  if (types.isPromise(promise)) promise.catch(() => undefined);
}

/** Shared by all empty lists of a plan. Not frozen: V8 takes its slow paths for a frozen array. */
export const NONE: readonly never[] = [];

/** Waits only for a promise, so that work with nothing async stays synchronous. */
export function whenResolved<Value>(result: unknown, use: (value: Value) => unknown): unknown {
  return result instanceof Promise ? result.then(use) : use(result as Value);
}
