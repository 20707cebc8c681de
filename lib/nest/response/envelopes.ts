import { MappingError } from '../../core/issues/errors.js';
import { expected } from '../../core/issues/problem.js';
import { type Fields, isObject } from '../../core/values/kinds.js';
import { formatPath, type Path } from '../../core/values/path.js';
import { readKey, writeKey } from '../../core/values/properties.js';

/** Gives the mapped value, or a promise of it. */
export type MapValue = (value: unknown) => unknown;

const MISSING_PATH = expected(
  'the response to have this path, which `at` names',
  'Correct `at`, or what the handler returns.',
  'response_shape',
);

function withPart(envelope: Fields, key: Path[number], part: unknown): Fields {
  // A copy, since the handler may keep or cache what it returned.
  const copy = Array.isArray(envelope)
    ? [...envelope]
    : Object.assign(Object.create(Object.getPrototypeOf(envelope)), { ...envelope });
  if (key in copy && !Object.hasOwn(copy, key))
    Object.defineProperty(copy, key, { value: part, enumerable: true });
  else writeKey(copy, key, part);
  return copy;
}

/** Maps one path of an envelope and leaves the rest. */
export function mapInside(envelope: unknown, path: Path, map: MapValue, step = 0): unknown {
  if (step === path.length || (step > 0 && envelope === null)) return map(envelope);
  const part = readKey(envelope, path[step]);
  if (!isObject(envelope) || part === undefined)
    throw new MappingError([MISSING_PATH.at(formatPath(path))]);
  const mapped = mapInside(part, path, map, step + 1);
  return mapped instanceof Promise
    ? mapped.then((ready) => withPart(envelope, path[step], ready))
    : withPart(envelope, path[step], mapped);
}

const SSE_KEYS = new Set(['data', 'id', 'type', 'retry', 'comment']);

/** A server-sent event, or a gateway's `{ event, data }`: the transport's own envelope. */
export function isMessageEnvelope(value: Fields, transport: 'sse' | 'ws'): boolean {
  if (transport === 'ws') return typeof value.event === 'string' && 'data' in value;
  return 'data' in value || Object.keys(value).every((key) => SSE_KEYS.has(key));
}
