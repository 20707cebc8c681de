import type { SchemaShape, Variant } from '../../core/door/declarations.js';
import { ANY, anyOf, narrow, orNull, SCALARS, type Schema, withItems } from './schema.js';
import { matching } from './validator-limits.js';

const REMARKS = ['title', 'description', 'deprecated', 'example'];

/** OpenAPI 3.0 and 3.1 spell an exclusive limit differently, and each refuses the other's spelling. */
function boundsOf({ type, keywords }: Variant): Schema {
  const { exclusiveMinimum: above, exclusiveMaximum: below } = keywords;
  const isInteger = type === 'integer';
  const least = typeof above === 'number' && (isInteger ? Math.floor(above) + 1 : above);
  const most = typeof below === 'number' && (isInteger ? Math.ceil(below) - 1 : below);
  // zod gives every integer the limits of a safe one, which say nothing to a reader.
  const unlessSafe = (limit: unknown): unknown =>
    Math.abs(limit as number) === Number.MAX_SAFE_INTEGER ? undefined : limit;
  return {
    minimum: least === false ? unlessSafe(keywords.minimum) : least,
    maximum: most === false ? unlessSafe(keywords.maximum) : most,
  };
}

function limitsOf(variant: Variant): Schema {
  const { type, keywords, values } = variant;
  const { pattern } = typeof keywords.pattern === 'string' ? matching(keywords.pattern) : ANY;
  return { ...keywords, ...boundsOf(variant), pattern, type, enum: values } as Schema;
}

function describeVariant(variant: Variant, outer: readonly Variant[]): Schema {
  const { type, item, properties, keywords } = variant;
  if (type === 'any' || type === 'opaque' || outer.includes(variant)) return ANY;
  if (type === 'date' || type === 'bigint') return SCALARS[type];
  const inner = (shape: SchemaShape): Schema =>
    nullableAs(shape, describeShape(shape, [...outer, variant]));
  if (properties !== undefined) {
    const described = [...properties].map(([name, shape]) => [name, inner(shape)]);
    const required = keywords.required?.length ? { required: keywords.required } : {};
    return { type: 'object', properties: Object.fromEntries(described), ...required };
  }
  const own = narrow(ANY, limitsOf(variant));
  if (item === undefined) return own;
  return { ...own, [type === 'array' ? 'items' : 'additionalProperties']: inner(item) };
}

function nullableAs({ nullable }: SchemaShape, schema: Schema): Schema {
  return nullable ? orNull(schema) : schema;
}

/** A place in a schema that has no node to go by, written out in full. Null is left to the caller. */
export function describeShape(shape: SchemaShape, outer: readonly Variant[] = []): Schema {
  return anyOf(shape.variants.map((variant) => describeVariant(variant, outer)));
}

/** Adds what a schema says beyond the field's target: integers, formats, limits and null items. */
export function withShapeLimits(schema: Schema, shape: SchemaShape): Schema {
  if (schema === ANY) return describeShape(shape);
  const [variant, ...others] = shape.variants;
  if (variant === undefined || others.length > 0 || variant.properties) return schema;
  const { item } = variant;
  return withItems(narrow(schema, limitsOf(variant)), (items) =>
    item ? nullableAs(item, withShapeLimits(items, item)) : items,
  );
}

/** Only the kinds of value that the shape allows. What is inside an object keeps its limits. */
export function withoutLimits(shape: SchemaShape, outer: readonly Variant[] = []): SchemaShape {
  const loosen = (variant: Variant): Variant => {
    if (variant.properties !== undefined) return variant;
    const type = variant.type === 'integer' ? 'number' : variant.type;
    const item = variant.item && withoutLimits(variant.item, [...outer, variant]);
    return { type, item, keywords: {}, id: undefined, values: undefined };
  };
  const isRecursive = shape.variants.some((variant) => outer.includes(variant));
  return { ...shape, variants: isRecursive ? [] : shape.variants.map(loosen) };
}

export function remarksOf({ keywords, variants }: SchemaShape): Schema {
  // An object's own description belongs to its schema, not to each field that holds it.
  const inner = variants.length === 1 && !variants[0].properties ? variants[0].keywords : {};
  const all = { ...inner, ...keywords };
  const example: unknown = Array.isArray(all.examples) ? all.examples[0] : undefined;
  const remarks = Object.entries({ example, ...all });
  return Object.fromEntries(
    remarks.filter(([keyword, value]) => REMARKS.includes(keyword) && value !== undefined),
  );
}
