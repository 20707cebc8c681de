import { type Fields, isObject, writeKey } from '../../../core/door/helpers.js';

/** A part leads back to the body that holds it, which no client's data can. */
function isPart(value: unknown, body: Fields): value is Fields {
  return isObject(value) && value.fields === body;
}

/** With `attachFieldsToBody: true`, @fastify/multipart wraps each value. This gives the values, less the files. */
export function unwrapParts(body: Fields): Fields {
  const result: Fields = {};
  for (const [key, given] of Object.entries(body)) {
    const parts: unknown[] = Array.isArray(given) ? Object.values(given) : [given];
    if (parts.length === 0 || !parts.every((part) => isPart(part, body))) {
      writeKey(result, key, given);
      continue;
    }
    const values = parts.filter(({ file }) => file === undefined).map(({ value }) => value);
    if (values.length > 0) writeKey(result, key, Array.isArray(given) ? values : values[0]);
  }
  return result;
}
