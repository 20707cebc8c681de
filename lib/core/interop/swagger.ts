import type { Claim } from '../declarations/claim.js';
import { readMetadata, reflectedType } from '../declarations/reflection.js';
import { isModelClass, scalarTypeOf } from '../declarations/target-kinds.js';
import { Json, mapOf, recordOf, type Target } from '../declarations/targets.js';
import { hasRecordedTarget } from '../fields/recorded/recorded-fields.js';
import { ancestry, type Class } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { OneOrMany } from './class-transformer/transformer-types.js';
import { isDescribedBySchema } from './schemas/schema-classes.js';

interface Property {
  type?: unknown;
  format?: string;
  enum?: unknown;
  isArray?: boolean;
  items?: Property;
  properties?: unknown;
  additionalProperties?: unknown;
}

/** The options of `@ApiProperty`, as Swagger stores them. */
export type PropertyOptions = Readonly<Record<string, unknown>>;

/** Tells apart what `documentMappings` wrote and what the user had written there. */
export interface Provenance {
  readonly prototype: object;
  readonly written: PropertyOptions;
  readonly original: PropertyOptions | undefined;
  /** What was listed under `GIVEN_OPTIONS_KEY`. */
  readonly given: readonly string[] | undefined;
}

/**
 * An option that holds `() => Provenance`. Being an option, it follows the rest into subclasses
 * and mapped types; being a symbol, it stays out of the served document.
 */
export const PROVENANCE: unique symbol = Symbol.for('nestjs-mapto:swagger');
export const PROPERTY_KEY = 'swagger/apiModelProperties';
export const PROPERTY_LIST_KEY = 'swagger/apiModelPropertiesArray';
/** From version 12 on, the names of the options that a decorator was given. */
export const GIVEN_OPTIONS_KEY = 'swagger/apiModelPropertyExplicitOptions';
const PLUGIN_FACTORY = '_OPENAPI_METADATA_FACTORY';

const TYPES_BY_NAME = new Map<unknown, unknown>([
  ['string', String],
  ['number', Number],
  ['integer', Number],
  ['boolean', Boolean],
]);

/** A class that Swagger only took from reflection, which is weaker than a declared one. */
export class ReflectedBySwagger {
  constructor(readonly type: Class) {}
}

function resolve(type: unknown): unknown {
  if (typeof type === 'function' && type.prototype === undefined) return resolve(type());
  if (Array.isArray(type)) {
    const item = resolve(type[0]);
    return item && [item];
  }
  return isModelClass(type) || scalarTypeOf(type) ? type : TYPES_BY_NAME.get(type);
}

/** JSON Schema writes a union as a list of names, where Swagger means a list by `['string']`. */
function isUnionOfNames(type: unknown): type is string[] {
  return Array.isArray(type) && type.length > 1 && type.every((name) => typeof name === 'string');
}

function dictionaryOf({ properties, additionalProperties }: Property, reflected: unknown): unknown {
  if (properties !== undefined || !isObject(additionalProperties)) return undefined;
  const item =
    Object.keys(additionalProperties).length === 0
      ? Json
      : (typeOf({ ...additionalProperties, format: undefined }, undefined) as Target | undefined);
  return item && (reflected === Map ? mapOf(item) : recordOf(item));
}

function ownTypeOf(property: Property, reflected: unknown): unknown {
  const { type, additionalProperties } = property;
  if (type === 'object' && additionalProperties === true) return Json;
  return type === 'object' || type === Object || type === Map
    ? dictionaryOf(property, reflected)
    : resolve(type);
}

function typeOf(property: Property, reflected: unknown): unknown {
  if (isUnionOfNames(property.type)) {
    const [type, ...others] = property.type.filter((name) => name !== 'null');
    return others.length === 0 ? typeOf({ ...property, type }, reflected) : undefined;
  }
  if (property.type === 'array') {
    const item = property.items && typeOf(property.items, undefined);
    return item && [item];
  }
  const type = ownTypeOf(property, reflected);
  // The schema describes the JSON, in which dates, bytes and bigints are all text.
  const describesJson = property.format !== undefined && type === String;
  if (describesJson || ((reflected === Date || reflected === BigInt) && !property.isArray))
    return undefined;
  if (property.isArray && Array.isArray(property.type) && Array.isArray(type)) {
    // Swagger stores `[[Dto]]` and the common slip `{ type: [Dto], isArray: true }` alike.
    return [Array.isArray(type[0]) ? type : new OneOrMany(type[0])];
  }
  const isList = property.isArray || reflected === Array;
  return type && isList && !Array.isArray(type) ? [type] : type;
}

/** Whether a subclass decorates the field anew. A mapped type's copy has no reflected type. */
function isDecoratedBelow(owner: Class, name: string, above: object): boolean {
  const reflect = Reflect as unknown as { hasOwnMetadata(...keys: unknown[]): boolean };
  const links = ancestry(owner).map((link) => link.prototype as object);
  return links
    .slice(0, Math.max(links.indexOf(above), 0))
    .some((link) =>
      [PROPERTY_KEY, 'design:type'].every((key) => reflect.hasOwnMetadata(key, link, name)),
    );
}

/** Swagger copies what nestjs-zod generates onto the class. A written decorator leaves a reflected type. */
function isCopiedFromSchema(owner: Class, name: string): boolean {
  return reflectedType(owner, name) === undefined && isDescribedBySchema(owner);
}

type StoredOptions = PropertyOptions & { [PROVENANCE]?: () => Provenance };

function storedOptions(owner: Class, name: string): StoredOptions | undefined {
  return readMetadata(PROPERTY_KEY, owner.prototype, name) as StoredOptions | undefined;
}

/** What the user's decorators say. Documenting a class must not change how it is mapped. */
export function decoratedOptions(owner: Class, name: string): PropertyOptions | undefined {
  const stored = storedOptions(owner, name);
  if (stored?.[PROVENANCE] === undefined)
    return stored && isCopiedFromSchema(owner, name) ? undefined : stored;
  const { prototype, written, original } = stored[PROVENANCE]();
  if (!isDecoratedBelow(owner, name, prototype)) return original;
  const added = Object.entries(stored).filter(([key, value]) => written[key] !== value);
  return { type: reflectedType(owner, name), ...original, ...Object.fromEntries(added) };
}

export function decoratedNames(owner: Class): string[] {
  const keys = readMetadata(PROPERTY_LIST_KEY, owner.prototype) as string[] | undefined;
  return (keys ?? [])
    .map((key) => key.slice(1))
    .filter((name) => decoratedOptions(owner, name) !== undefined);
}

/** What the CLI plugin found in this very class, without its bases. nestjs-zod uses the same hook, but its schema says more. */
export function pluginOptions(owner: Class): Record<string, PropertyOptions> {
  if (!Object.hasOwn(owner, PLUGIN_FACTORY)) return {};
  if (Object.hasOwn(owner, 'isZodDto') && isDescribedBySchema(owner)) return {};
  const factory = owner as unknown as { [PLUGIN_FACTORY](): Record<string, PropertyOptions> };
  return factory[PLUGIN_FACTORY]();
}

function generatedOptions(owner: Class, name: string): Property[] {
  return ancestry(owner).flatMap(
    (link) => (pluginOptions(link)[name] as Property | undefined) ?? [],
  );
}

export function givenOptions(owner: Class, name: string): readonly string[] | undefined {
  const listed = readMetadata(GIVEN_OPTIONS_KEY, owner.prototype, name) as string[] | undefined;
  const earlier = storedOptions(owner, name)?.[PROVENANCE]?.().given ?? [];
  return listed && [...new Set([...earlier, ...listed])];
}

/** Whether a decorator was given the type, which Swagger otherwise takes from reflection. */
export function wasTypeGiven(owner: Class, name: string, { type }: Property): boolean {
  return givenOptions(owner, name)?.includes('type') ?? type !== reflectedType(owner, name);
}

function decoratedType(owner: Class, name: string): unknown {
  // Swagger copies generated options into a decorator's, and takes a union for a list as it does so.
  const stored = decoratedOptions(owner, name) as Property;
  const generated =
    stored?.isArray && typeof stored.type === 'string' ? generatedOptions(owner, name) : [];
  const property = generated.find((options) => isUnionOfNames(options.type)) ?? stored;
  const type = typeOf(property ?? {}, reflectedType(owner, name));
  return isModelClass(type) && type === property.type && !wasTypeGiven(owner, name, property)
    ? new ReflectedBySwagger(type)
    : type;
}

/** Whether the user chose the type. Swagger also derives one from `enum`, and copies its plugin's. */
function isWrittenType(owner: Class, name: string): boolean {
  const stored: Property = decoratedOptions(owner, name) ?? {};
  const innermost = ({ type }: Property): unknown => [resolve(type)].flat(Infinity)[0];
  const isCopied = generatedOptions(owner, name).some(
    (options) => options.type !== undefined && innermost(options) === innermost(stored),
  );
  return (
    wasTypeGiven(owner, name, stored) && (stored.items ?? stored).enum === undefined && !isCopied
  );
}

function documentedField(
  name: string,
  options: PropertyOptions | undefined,
  type: Claim['type'],
): Claim {
  const [readOnly, writeOnly] = [options?.readOnly === true, options?.writeOnly === true];
  return { name, documented: true, readOnly, writeOnly, type };
}

/**
 * `owner` is `type` or one of its bases. What Swagger found out by itself gives way to a recorded
 * type, which knows enums, Sets and type arguments.
 */
export function* swaggerFields(owner: Class, type: Class): Iterable<Claim> {
  for (const [name, options] of Object.entries(pluginOptions(owner))) {
    yield documentedField(name, options, (isDto) =>
      hasRecordedTarget(type, name, isDto)
        ? undefined
        : typeOf(options, reflectedType(owner, name)),
    );
  }
  for (const name of decoratedNames(owner)) {
    yield documentedField(name, decoratedOptions(owner, name), (isDto) =>
      hasRecordedTarget(type, name, isDto) && !isWrittenType(owner, name)
        ? undefined
        : decoratedType(owner, name),
    );
  }
}
