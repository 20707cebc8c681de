import type { ScalarType } from '../../../core/door/declarations.js';
import {
  type Class,
  classOf,
  extendsClass,
  isObject,
  isPlainObject,
  NONE,
} from '../../../core/door/helpers.js';
import type { ObjectNode, ScalarNode, ValueNode } from '../../../core/door/plan-reader.js';
import type { Settings } from '../../../core/door/route-runner.js';
import { isBlank } from '../text/field-text.js';

// Which values a target takes under `validate`. These are the types that OpenAPI shows.

const SCALAR_NAMES: Readonly<Record<ScalarType, string>> = {
  string: 'a string',
  number: 'a number',
  boolean: 'a boolean value',
  bigint: 'an integer in a string',
  date: 'a date in a string',
  'date-only': 'a date in a string',
  'object-id': 'an ObjectId in a string',
};

const CLASSES_OF_PRIMITIVES: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
};

export function wantedBy(node: ValueNode): string {
  if (node.kind === 'scalar') return SCALAR_NAMES[node.type];
  if (node.kind === 'enum')
    return `one of the following values: ${node.members.map(([, member]) => member).join(', ')}`;
  if (node.kind === 'either') return [...new Set(node.members.map(wantedBy))].join(' or ');
  if (node.kind === 'untyped') return 'a plain value';
  return node.kind === 'list' || node.kind === 'set' ? 'an array' : 'an object';
}

/** Whether blank text is a value of the target. For any other, it is how a form leaves one out. */
export function takesBlank(node: ValueNode): boolean {
  if (node.kind === 'scalar') return node.type === 'string';
  if (node.kind === 'enum') return node.members.some(([, member]) => member === '');
  if (node.kind === 'either') return node.members.some(takesBlank);
  return (
    node.kind === 'untyped' || node.kind === 'json' || node.kind === 'list' || node.kind === 'set'
  );
}

export function hasConverterFor({ converters }: ScalarNode | ObjectNode, value: unknown): boolean {
  return converters.some(({ from }) =>
    isObject(value)
      ? extendsClass(classOf(value), from as Class)
      : from === CLASSES_OF_PRIMITIVES[typeof value],
  );
}

/** JSON has strings, numbers and booleans of its own, so only text and what JSON cannot carry is converted. */
export function mayConvert(
  node: ScalarNode,
  value: unknown,
  isText: boolean,
  { dateFormat }: Settings,
): boolean {
  const { type } = node;
  if (typeof value === type || hasConverterFor(node, value)) return true;
  if (type === 'string' || type === 'number' || type === 'boolean')
    return isText && typeof value === 'string';
  if (typeof value === 'number')
    return type !== 'bigint' && type !== 'object-id' && dateFormat?.startsWith('epoch-') === true;
  // An instance is the work of a `@Transform`.
  return typeof value === 'string'
    ? !isBlank(value)
    : isObject(value) && !isPlainObject(value) && !Array.isArray(value);
}

export type ReadyTest = (value: unknown) => boolean;

const isString: ReadyTest = (value) => typeof value === 'string';
const isNumber: ReadyTest = (value) => typeof value === 'number' && value - value === 0;
const isBoolean: ReadyTest = (value) => typeof value === 'boolean';
const isPrimitive: ReadyTest = (value) => isString(value) || isNumber(value) || isBoolean(value);

/** A test for the values that the target takes as they are, under these settings. */
export function readyTestOf(
  node: ValueNode,
  { trimStrings, mapEmptyString }: Settings,
): ReadyTest | undefined {
  const keepsText = !trimStrings && mapEmptyString;
  if (node.kind === 'enum') {
    const members = new Set<unknown>(keepsText ? node.members.map(([, member]) => member) : NONE);
    return (value) => members.has(value);
  }
  if ((node.kind !== 'scalar' && node.kind !== 'untyped') || node.converters.length > 0)
    return undefined;
  if (node.kind === 'untyped') return keepsText ? isPrimitive : undefined;
  if (node.type === 'string') return keepsText ? isString : undefined;
  return node.type === 'number' ? isNumber : node.type === 'boolean' ? isBoolean : undefined;
}
