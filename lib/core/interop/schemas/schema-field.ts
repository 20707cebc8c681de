import type { Claim } from '../../declarations/claim.js';
import { Json, type Target } from '../../declarations/targets.js';
import { Problem } from '../../issues/problem.js';
import type { MarkedFunction } from './json-schema.js';
import { encoderOf, normalizerOf } from './normalizer.js';
import {
  type ClassFor,
  OPAQUE,
  scalarsTargetFor,
  type Sides,
  targetFor,
} from './schema-targets.js';
import { isRequiredIn, type SchemaShape, type Variant } from './shapes.js';

/** A field as its schema describes it. */
export interface SchemaField extends Claim {
  readonly shape: Sides<SchemaShape>;
  /** Whether the schema replaces the value that it is given with another. */
  readonly transforms: boolean;
  readonly optionalInInput: boolean;
  /** For a field that is transformed: what text must become before the schema sees it, if scalars. */
  readonly inputTarget: Target | undefined;
  readonly fallback: MarkedFunction | undefined;
  /** What the schema does to the value, outside requests and updates. */
  readonly convert: MarkedFunction | undefined;
  /** For a codec: makes what a client sees of the value that the application has. */
  readonly encode: MarkedFunction | undefined;
  readonly writeOnly: boolean;
}

const TRANSFORMS = new Problem(
  'skipped_transform',
  "The schema transforms this field, and a response does not run the schema. Make the response's DTO from a schema without the transform, or declare the field again in the class: @MapField(() => String, { convert }) declare field: string.",
);

function typesIn({ variants }: SchemaShape): string {
  const types = variants.map(({ type }) => (type === 'integer' ? 'number' : type));
  return [...new Set(types)].sort().join();
}

/** Looks into lists and dictionaries. The fields of an object answer for themselves. */
function differs({ input, output }: Sides<SchemaShape>, seen = new Set<SchemaShape>()): boolean {
  if (input === undefined || input.transforms || output.transforms) return true;
  if (seen.has(output)) return false;
  // An input of any type is being coerced, which the mapper does too.
  if (typesIn(input) !== typesIn(output)) return typesIn(input) !== 'any';
  return output.variants.some(({ type, item }) => {
    // A response normalizes the items of a list, but only where a list is all that may come.
    if (item && normalizerOf(item) && !normalizerOf(output)) return true;
    const before = input.variants.find((variant) => variant.type === type && variant.item)?.item;
    return item && before && differs({ input: before, output: item }, seen.add(output));
  });
}

function defaultOf({ input, output }: Sides<SchemaShape>): MarkedFunction | undefined {
  const written = output.keywords.default ?? input?.keywords.default;
  return output.makeDefault ?? (written === undefined ? undefined : () => written);
}

export function schemaField(object: Sides<Variant>, name: string, classFor: ClassFor): SchemaField {
  const output = object.output.properties?.get(name) as SchemaShape;
  const shape = { input: object.input?.properties?.get(name), output };
  const transforms = differs(shape);
  const encode = transforms ? encoderOf(output) : undefined;
  const found = targetFor(shape, classFor);
  const isOpaque = found === OPAQUE;
  const refusal = found instanceof Problem && !isOpaque ? found : undefined;
  // A refused field is still read from requests, where the schema has already filtered it.
  const target = isOpaque ? undefined : transforms || refusal ? Json : found;
  return {
    name,
    shape,
    transforms,
    type: () => target,
    optional: !isRequiredIn(object.output, name),
    optionalInInput:
      object.input === undefined ||
      !isRequiredIn(object.input, name) ||
      shape.input?.keywords['x-catches'] === true,
    convert: transforms ? undefined : normalizerOf(output),
    // Not `readOnly`, which zod also writes for a value that is merely frozen.
    writeOnly: output.keywords.writeOnly === true,
    neverSet: output.variants.length === 0 && !output.nullable,
    inputTarget: transforms && shape.input ? scalarsTargetFor(shape.input) : undefined,
    nullable: output.nullable,
    fallback: defaultOf(shape),
    unknownType: isOpaque ? OPAQUE : undefined,
    encode,
    refusal: transforms ? (encode ? undefined : TRANSFORMS) : refusal,
  };
}
