import { isNil, isObject } from '../../values/kinds.js';
import type { MarkedFunction } from './json-schema.js';
import type { SchemaShape } from './shapes.js';

/** The step may be a mask, so a value that it cannot take must not go past it. */
function textOf(value: unknown): string {
  const json = isObject(value) && typeof value.toJSON === 'function' ? value.toJSON() : value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof json)) return String(json);
  throw new TypeError('Expected text, which the schema then rewrites');
}

/** Does to a source's text, or to each text in a list, what the schema's `trim` or `overwrite` does. */
export function normalizerOf(
  shape: SchemaShape,
  outer: readonly SchemaShape[] = [],
): MarkedFunction | undefined {
  const { normalize, variants } = shape;
  if (normalize !== undefined) return (value) => normalize(textOf(value));
  const item = variants.length === 1 && variants[0].type === 'array' ? variants[0].item : undefined;
  if (item === undefined || outer.includes(shape)) return undefined;
  const ofItem = normalizerOf(item, [...outer, shape]);
  return (
    ofItem &&
    ((list) =>
      isObject(list) && Symbol.iterator in list
        ? Array.from(list as Iterable<unknown>, (value) => (isNil(value) ? value : ofItem(value)))
        : list)
  );
}
