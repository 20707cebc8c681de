import { type Fields, hasFields, readKey, writeKey } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { hideMissingKeys } from './raw-data.js';

// A parameter takes a whole part of the request, or one key of it.

/** The property of a request that holds each part. */
export const PROPERTIES = {
  body: 'body',
  query: 'query',
  param: 'params',
  headers: 'headers',
} as const;

/** Whether the target is read field by field, so that no value at all counts as an empty object. */
export function needsFields(node: ValueNode): boolean {
  return node.kind === 'union' || (node.kind === 'object' && node.converters.length === 0);
}

export function valueFor({ key }: RequestMapping, data: unknown): unknown {
  if (key === undefined) return data;
  return hasFields(data) ? readKey(data, key) : undefined;
}

/** The part with another value for the parameter. Keys that were hidden from the pipes stay so. */
export function withValue({ key }: RequestMapping, data: unknown, value: unknown): unknown {
  if (!hasFields(data)) return key === undefined ? value : data;
  let result = value;
  if (key !== undefined) {
    if (value === undefined) return data;
    writeKey((result = { ...data }) as Fields, key, value);
  }
  return hasFields(result) ? keepHidden(result, data) : result;
}

export function withoutValue({ key }: RequestMapping, data: unknown): unknown {
  if (key === undefined || !hasFields(data)) return data;
  const { [key]: _dropped, ...rest } = data;
  return keepHidden(rest, data);
}

function keepHidden(copy: Fields, original: Fields): Fields {
  const wasHidden = (name: string): boolean =>
    !Object.prototype.propertyIsEnumerable.call(original, name);
  return hideMissingKeys(copy, original, wasHidden);
}
