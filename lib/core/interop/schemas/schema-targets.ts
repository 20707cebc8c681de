import {
  AnyScalar,
  DateOnly,
  enumOf,
  type EnumValue,
  Json,
  oneOf,
  recordOf,
  type Target,
} from '../../declarations/targets.js';
import { Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import { isRequiredIn, type SchemaShape, type Variant } from './shapes.js';

/** A place in a schema, before and after validation. */
export interface Sides<T> {
  readonly input: T | undefined;
  readonly output: T;
}

/** Gives the class for an object of the schema. `suffix` tells the classes of a union apart. */
export type ClassFor = (object: Sides<Variant>, suffix: string) => Class;

/** Undefined stands for scalars of several types. A `Problem` says why no target fits. */
type Found = Target | Problem | undefined;

export const OPAQUE = new Problem(
  'unsupported_type',
  'JSON Schema cannot describe the type that the schema gives this field. Declare it again in the class, with its target: @MapField(() => SomeDto) declare field: SomeDto.',
);
const AMBIGUOUS = new Problem(
  'unsupported_type',
  'The schema allows values of several shapes here, and no tag tells them apart, so the fields to send are not known. Use a discriminated union, or declare the field again in the class with @MapField(() => SomeDto).',
);

const SCALARS = new Map<string, Target>([
  ['string', String],
  ['number', Number],
  ['integer', Number],
  ['boolean', Boolean],
  ['date', Date],
  ['bigint', BigInt],
]);

function enumTarget(variants: readonly Variant[]): Target | undefined {
  const values = variants.flatMap((variant) => variant.values ?? [undefined]);
  const isMember = (value: unknown): value is EnumValue =>
    typeof value === 'number' || (typeof value === 'string' && value.trim() !== '');
  if (!values.every(isMember)) return undefined;
  // An enum's entry `1: 1` reads as TypeScript's reverse entry, so a number's name gets a space.
  const nameOf = (value: EnumValue): string => (typeof value === 'number' ? ` ${value}` : value);
  return enumOf(Object.fromEntries(values.map((value) => [nameOf(value), value])));
}

function scalarTarget(variants: readonly Variant[]): Target | undefined {
  const targets = new Set(
    variants.map(({ type, keywords }) =>
      type === 'string' && keywords.format === 'date' ? DateOnly : SCALARS.get(type),
    ),
  );
  return enumTarget(variants) ?? (targets.size === 1 ? [...targets][0] : undefined);
}

function tagsOf(object: Variant, name: string): string[] {
  const variants = (isRequiredIn(object, name) && object.properties?.get(name)?.variants) || [];
  return variants.every(({ values }) => values)
    ? variants.flatMap(({ values }) => (values ?? []).map(String))
    : [];
}

function unionTarget(objects: readonly Sides<Variant>[], classFor: ClassFor): Found {
  const tag = [...(objects[0].output.properties?.keys() ?? [])].find((name) => {
    const tags = objects.map(({ output }) => tagsOf(output, name));
    return tags.every((own) => own.length > 0) && new Set(tags.flat()).size === tags.flat().length;
  });
  if (tag === undefined) return AMBIGUOUS;
  const classes = objects.flatMap((object) => {
    const tags = tagsOf(object.output, tag);
    return tags.map((value) => [value, classFor(object, tags[0])] as const);
  });
  return oneOf(tag, Object.fromEntries(classes));
}

/** Whether it holds itself with no object of known keys on the way, as `z.json()` does. */
function isFreeForm({ variants }: SchemaShape): boolean {
  return variants.some(
    (variant) => variant.type === 'any' || variant.item?.variants.includes(variant),
  );
}

function holdsScalarsOnly(shape: SchemaShape, seen = new Set<SchemaShape>()): boolean {
  if (seen.has(shape)) return true;
  return shape.variants.every(({ type, item }) =>
    type === 'array' && item ? holdsScalarsOnly(item, seen.add(shape)) : SCALARS.has(type),
  );
}

/** Whether some object in it has known keys, beyond which `Json` would send more. */
function holdsKnownKeys(shape: SchemaShape, seen = new Set<SchemaShape>()): boolean {
  if (seen.has(shape)) return false;
  return shape.variants.some(
    ({ properties, item }) => properties ?? (item && holdsKnownKeys(item, seen.add(shape))),
  );
}

function containerTarget(container: Sides<Variant>, classFor: ClassFor, seen: Variant[]): Found {
  const { input, output } = container;
  if (seen.includes(output)) return AMBIGUOUS;
  const sides = { input: input?.item, output: output.item as SchemaShape };
  const item = targetFor(sides, classFor, [...seen, output]);
  if (item instanceof Problem) return item;
  if (output.type === 'array') return item && [item];
  return recordOf(item ?? AnyScalar);
}

export function targetFor(
  shape: Sides<SchemaShape>,
  classFor: ClassFor,
  seen: Variant[] = [],
): Found {
  const { variants } = shape.output;
  if (variants.length === 0) return undefined;
  if (variants.some(({ type }) => type === 'opaque')) return OPAQUE;
  if (variants.every(({ type }) => SCALARS.has(type))) return scalarTarget(variants);

  const inputs = shape.input?.variants.length === variants.length ? shape.input.variants : [];
  const pairs = variants.map((output, index) => ({ input: inputs.at(index), output }));
  if (variants.every(({ properties }) => properties))
    return pairs.length === 1 ? classFor(pairs[0], '') : unionTarget(pairs, classFor);
  if (holdsScalarsOnly(shape.output) && variants.length > 1) return undefined;
  if (isFreeForm(shape.output) && !holdsKnownKeys(shape.output)) return Json;
  return pairs.length === 1 ? containerTarget(pairs[0], classFor, seen) : AMBIGUOUS;
}

/** The target of a scalar or a list of scalars. */
export function scalarsTargetFor({ variants }: SchemaShape): Target | undefined {
  const item = variants.length === 1 && variants[0].type === 'array' ? variants[0].item : undefined;
  const scalars = (item ?? { variants }).variants;
  if (scalars.length === 0 || !scalars.every(({ type }) => SCALARS.has(type))) return undefined;
  const target = scalarTarget(scalars);
  return target && item ? [target] : target;
}
