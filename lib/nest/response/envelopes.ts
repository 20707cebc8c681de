import {
  expected,
  type Fields,
  formatPath,
  isMap,
  isObject,
  isPlainObject,
  type Path,
  readKey,
  type Segment,
  writeKey,
} from '../../core/door/helpers.js';
import { MappingError } from '../../core/index.js';

/** Gives the mapped value, or a promise of it. */
export type MapValue = (value: unknown) => unknown;

const MISSING_PATH = expected(
  'the response to have this path, which `at` names',
  'Correct `at`, or what the handler returns.',
  'response_shape',
);

/** An envelope as it will be sent. A `toJSON` left for later could reach the unmapped data. */
function asSent(envelope: unknown): unknown {
  if (isMap(envelope)) return Object.fromEntries(envelope as Map<string, unknown>);
  return isObject(envelope) && typeof envelope.toJSON === 'function' ? envelope.toJSON() : envelope;
}

/** A copy, since the handler may keep or cache what it returned. */
function withPart(envelope: Fields, key: Segment, part: unknown, mapped: unknown): Fields {
  const copy: Fields = Array.isArray(envelope)
    ? []
    : Object.create(Object.getPrototypeOf(envelope));
  const define = (name: Segment, value: unknown): unknown =>
    Object.defineProperty(copy, name, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  const isGetter = !Object.hasOwn(envelope, key);
  for (const [name, value] of Object.entries(envelope)) {
    // A getter's backing field, or a second name for the data, would send it unmapped.
    const isSameData = (isObject(part) && value === part) || (isGetter && name === `_${key}`);
    define(name, isSameData ? mapped : value);
  }
  define(key, mapped);
  return copy;
}

/** Maps one path of an envelope and leaves the rest. */
export function mapInside(value: unknown, path: Path, map: MapValue, step = 0): unknown {
  if (step === path.length || (step > 0 && value === null)) return map(value);
  const envelope = asSent(value);
  const part = readKey(envelope, path[step]);
  if (!isObject(envelope) || part === undefined)
    throw new MappingError([MISSING_PATH.at(formatPath(path))]);
  const mapped = mapInside(part, path, map, step + 1);
  return mapped instanceof Promise
    ? mapped.then((ready) => withPart(envelope, path[step], part, ready))
    : withPart(envelope, path[step], part, mapped);
}

const MESSAGE_KEYS = {
  sse: ['data', 'id', 'type', 'retry', 'comment'],
  ws: ['event', 'data'],
};

export type MessageKind = keyof typeof MESSAGE_KEYS;

/**
 * A server-sent event or a gateway's `{ event, data }`, with the transport's own keys only.
 * Undefined for other data, such as an entity that has columns of those names.
 */
export function messageEnvelope(value: Fields, kind: MessageKind): Fields | undefined {
  if (kind === 'ws' && typeof value.event !== 'string') return undefined;
  const keys = MESSAGE_KEYS[kind];
  const isEnvelope =
    Object.keys(value).every((key) => keys.includes(key)) ||
    (isPlainObject(value) && isObject(value.data));
  if (!isEnvelope) return undefined;
  const envelope: Fields = {};
  for (const key of keys) if (value[key] !== undefined) writeKey(envelope, key, value[key]);
  return envelope;
}
