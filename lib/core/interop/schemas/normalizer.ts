import { isNil, isObject } from '../../values/kinds.js';
import type { MarkedFunction } from './json-schema.js';
import type { SchemaShape } from './shapes.js';

/** The step may be a mask, so a value that it cannot take must not go past it. */
function textOf(value: unknown): string {
  const json = isObject(value) && typeof value.toJSON === 'function' ? value.toJSON() : value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof json)) return String(json);
  throw new TypeError('Expected text, which the schema then rewrites');
}

/** What `stepOf` finds for a value, or for each item of a list that is all that may come. */
function throughLists(
  shape: SchemaShape,
  stepOf: (shape: SchemaShape) => MarkedFunction | undefined,
  outer: readonly SchemaShape[] = [],
): MarkedFunction | undefined {
  const { variants } = shape;
  const own = stepOf(shape);
  const item = variants.length === 1 && variants[0].type === 'array' ? variants[0].item : undefined;
  if (own !== undefined || item === undefined || outer.includes(shape)) return own;
  const ofItem = throughLists(item, stepOf, [...outer, shape]);
  return (
    ofItem &&
    ((list) =>
      isObject(list) && Symbol.iterator in list
        ? Array.from(list as Iterable<unknown>, (value) => (isNil(value) ? value : ofItem(value)))
        : list)
  );
}

/** Does to a source's text what the schema's `trim` or `overwrite` does. */
export function normalizerOf(shape: SchemaShape): MarkedFunction | undefined {
  return throughLists(shape, ({ normalize }) => normalize && ((value) => normalize(textOf(value))));
}

/** Runs a codec backwards. */
export function encoderOf(shape: SchemaShape): MarkedFunction | undefined {
  return throughLists(shape, ({ encode }) => encode);
}
