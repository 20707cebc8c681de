import { ClassSerializerInterceptor } from '@nestjs/common';
import {
  type Fields,
  isObject,
  isPlainObject,
  type Path,
  writeKey,
} from '../../core/door/helpers.js';
import type { Serializer, SerializerOptions } from '../routes/serializers.js';

// Plain output has had its DTO's decorators applied. A serializer that applied them too would run
// each transform twice, lose renamed fields, or under `excludeAll` send nothing. Nest has no way to
// exempt a route from an interceptor, so the serializer's `transformToPlain` is wrapped. The wrapper
// changes nothing for values that no mapped route has marked.

type Transform = (this: unknown, value: unknown, options: SerializerOptions) => unknown;

/** Mapped values, with whether the serializer must still drop keys by `excludePrefixes`. */
const finished = new WeakMap<object, boolean>();
/** What a serializer inside a mapped route made each of its results from. */
const inputs = new WeakMap<object, unknown>();
const wrapped = new WeakSet<object>();
const watched = new WeakSet<object>();

const NEST_TRANSFORM: unknown = Reflect.get(
  ClassSerializerInterceptor.prototype,
  'transformToPlain',
);

/** Walks a serializer's output beside its input, and puts in whatever `replace` gives for a part. */
function restore(input: unknown, output: unknown, replace: (input: Fields) => unknown): unknown {
  if (!isObject(input) || !isObject(output) || input === output) return output;
  const replacement = replace(input);
  if (replacement !== undefined) return replacement;
  for (const [key, part] of Object.entries(output)) {
    if (!isObject(part)) continue;
    const original: unknown = Object.getOwnPropertyDescriptor(input, key)?.value;
    const restored = restore(original, part, replace);
    if (restored !== part) writeKey(output, key, restored);
  }
  return output;
}

function wrap(holder: object, around: (transform: Transform) => Transform): void {
  const value = around(Reflect.get(holder, 'transformToPlain') as Transform);
  Object.defineProperty(holder, 'transformToPlain', { value, writable: true, configurable: true });
}

/** Makes a serializer outside a route leave what `markFinished` was given as it is. */
export function spareFinished({ holder, type }: Serializer): void {
  if (wrapped.has(holder)) return;
  wrapped.add(holder);
  const hasOwnWork = Reflect.get(type.prototype, 'transformToPlain') !== NEST_TRANSFORM;
  wrap(
    holder,
    (transform) =>
      function (value, options) {
        const spare = (part: object): unknown => {
          const dropsPrefixes = finished.get(part);
          if (dropsPrefixes === undefined) return undefined;
          const excludePrefixes = dropsPrefixes ? options.excludePrefixes : undefined;
          return hasOwnWork || excludePrefixes
            ? transform.call(this, part, { excludePrefixes })
            : part;
        };
        // An envelope around mapped data is still the serializer's to filter.
        return (
          (isObject(value) ? spare(value) : undefined) ??
          restore(value, transform.call(this, value, options), spare)
        );
      },
  );
}

export function markFinished(mapped: unknown, dropsPrefixes: boolean): unknown {
  // The serializer takes a list item by item.
  if (Array.isArray(mapped)) for (const item of mapped) markFinished(item, dropsPrefixes);
  else if (isObject(mapped)) finished.set(mapped, dropsPrefixes);
  return mapped;
}

/** Makes a serializer inside a route remember its inputs, for `unserialized`. */
export function rememberInputs({ holder }: Serializer): void {
  if (watched.has(holder)) return;
  watched.add(holder);
  wrap(
    holder,
    (transform) =>
      function (value, options) {
        const output = transform.call(this, value, options);
        if (isObject(output) && output !== value) inputs.set(output, value);
        return output;
      },
  );
}

/** Lets `unserialized` find the input of the data inside a serialized envelope. */
export function followPath(envelope: unknown, path: Path): void {
  let output = envelope;
  for (const key of path) {
    if (!isObject(output)) return;
    const input = inputs.get(output);
    output = Object.getOwnPropertyDescriptor(output, key)?.value;
    if (isObject(input) && isObject(output) && isObject(input[key])) inputs.set(output, input[key]);
  }
}

/** Calls `visit` for the data, or for each of its items, together with what a serializer made it from. */
export function withInputs(data: unknown, visit: (input: unknown, output: unknown) => void): void {
  if (!isObject(data)) return;
  if (inputs.has(data)) visit(inputs.get(data), data);
  else if (Array.isArray(data)) for (const item of data) withInputs(item, visit);
}

/** A copy that `unserialized` may write to, where the data itself has been sent and may lie in a cache. */
export function copyOfSerialized(data: unknown): unknown {
  if (!Array.isArray(data) && !isPlainObject(data)) return data;
  const copy: object = Array.isArray(data)
    ? data.map(copyOfSerialized)
    : Object.fromEntries(Object.entries(data).map(([key, part]) => [key, copyOfSerialized(part)]));
  if (inputs.has(data)) inputs.set(copy, inputs.get(data));
  return copy;
}

/** Serialized data, with the original back in each place where `isWanted` accepts it. */
export function unserialized(data: unknown, isWanted: (input: object) => boolean): unknown {
  if (!isObject(data)) return data;
  if (Array.isArray(data) && !inputs.has(data))
    return data.map((item) => unserialized(item, isWanted));
  return restore(inputs.get(data), data, (input) => (isWanted(input) ? input : undefined));
}
