import type { Class } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { isObjectIdClass } from '../values/value-objects.js';
import type { EnumLike, EnumValue, BuiltInTarget } from './targets.js';

export type ScalarType =
  'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'date-only' | 'object-id';

const SCALARS = new Map<unknown, ScalarType>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Date, 'date'],
]);

const NOT_MODELS = new Set<unknown>([
  Object,
  Array,
  Map,
  Set,
  Promise,
  Function,
  Symbol,
  RegExp,
  URL,
]);
const BUILT_IN_KINDS = new Set<unknown>([
  'date-only',
  'json',
  'enum',
  'set',
  'map',
  'record',
  'union',
]);

export function asBuiltIn(target: unknown): BuiltInTarget | undefined {
  return isObject(target) && BUILT_IN_KINDS.has(target.kind)
    ? (target as BuiltInTarget)
    : undefined;
}

export function scalarTypeOf(target: unknown): ScalarType | undefined {
  const type = SCALARS.get(target);
  if (type !== undefined) return type;
  if (isObjectIdClass(target)) return 'object-id';
  return asBuiltIn(target)?.kind === 'date-only' ? 'date-only' : undefined;
}

/** A class with fields to map, as opposed to a built-in one. */
export function isModelClass(target: unknown): target is Class {
  return (
    typeof target === 'function' &&
    target.prototype !== undefined &&
    !SCALARS.has(target) &&
    !NOT_MODELS.has(target) &&
    !('BYTES_PER_ELEMENT' in target) &&
    !isObjectIdClass(target)
  );
}

/** The target of each element of a list, Set or dictionary. */
export function itemOf(target: unknown): unknown {
  if (Array.isArray(target)) return target[0];
  const builtIn = asBuiltIn(target);
  return builtIn !== undefined && 'item' in builtIn ? builtIn.item : undefined;
}

/** Names and values, without the entries that TypeScript adds to look up a number's name. */
export function enumMembers(members: EnumLike): [string, EnumValue][] {
  return Object.entries(members).filter(
    ([name, value]) => typeof members[value] !== 'number' || String(members[value]) !== name,
  );
}

/** Whether it is `Json`, or a list or a dictionary of that. */
export function holdsJson(target: unknown): boolean {
  return target !== undefined && (asBuiltIn(target)?.kind === 'json' || holdsJson(itemOf(target)));
}
