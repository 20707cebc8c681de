import { type FindModel, LastResort } from '../../declarations/claim.js';
import { isModelClass, itemOf, scalarTypeOf } from '../../declarations/target-kinds.js';
import {
  AnyScalar,
  Either,
  Json,
  mapOf,
  oneOf,
  recordOf,
  type Target,
} from '../../declarations/targets.js';
import { type Class, isPlainObject } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { OneOrMany } from '../class-transformer/transformer-types.js';
import { describedClass } from './described-classes.js';

/** A property as Swagger stores it, or a schema inside one. */
export interface Property {
  type?: unknown;
  format?: string;
  enum?: unknown;
  isArray?: boolean;
  items?: Property;
  properties?: Record<string, Property>;
  required?: unknown;
  additionalProperties?: unknown;
  $ref?: string;
  oneOf?: Property[];
  anyOf?: Property[];
  allOf?: Property[];
  discriminator?: { propertyName: string; mapping?: Record<string, string> };
}

/** Where a schema stands. */
export interface SchemaSite {
  /** For a class that is made of it. */
  readonly name: string;
  readonly reflected?: unknown;
  readonly findModel: FindModel;
}

const TYPES_BY_NAME = new Map<unknown, unknown>([
  ['string', String],
  ['number', Number],
  ['integer', Number],
  ['boolean', Boolean],
]);

/** The type behind any functions that Swagger takes for classes that are not ready yet. */
export function withoutThunks(type: unknown): unknown {
  return typeof type === 'function' && type.prototype === undefined ? withoutThunks(type()) : type;
}

export function namedTarget(given: unknown): unknown {
  const type = withoutThunks(given);
  if (Array.isArray(type)) {
    const item = namedTarget(type[0]);
    return item && [item];
  }
  return isModelClass(type) || scalarTypeOf(type) ? type : TYPES_BY_NAME.get(type);
}

/** JSON Schema writes a union as a list of names, where Swagger means a list by `['string']`. */
export function isUnionOfNames(type: unknown): type is string[] {
  return Array.isArray(type) && type.length > 1 && type.every((name) => typeof name === 'string');
}

/** Wraps what `make` gives for a part as that part is wrapped, so that a list of last resorts is one. */
function around(part: unknown, make: (target: Target) => unknown): unknown {
  if (part instanceof LastResort)
    return new LastResort(make(part.target as Target), part.holdsForAnyClass);
  return part && make(part as Target);
}

function partOf(property: Property, site: SchemaSite): unknown {
  const target = schemaTarget(property, { ...site, reflected: undefined });
  return target instanceof LastResort ? target.target : target;
}

function unionTarget({ oneOf: one, anyOf, discriminator }: Property, site: SchemaSite): unknown {
  const { propertyName, mapping = {} } = discriminator ?? {};
  const tagged = Object.entries(mapping).map(
    ([tag, $ref]) => [tag, partOf({ $ref }, site)] as const,
  );
  if (propertyName && tagged.length > 0 && tagged.every(([, type]) => isModelClass(type)))
    return oneOf(propertyName, Object.fromEntries(tagged) as Record<string, Class>);
  const members = (one ?? anyOf ?? [])
    .filter(({ type }) => type !== 'null')
    .map((member) => partOf({ ...member, format: undefined }, site));
  // Scalars need no target, and get none that could convert them.
  if (
    members.includes(undefined) ||
    members.every((member) => scalarTypeOf(itemOf(member) ?? member))
  )
    return undefined;
  const kinds = new Set(members.map((member) => (scalarTypeOf(member) ? AnyScalar : member)));
  return kinds.size === 1 ? members[0] : new Either([...kinds]);
}

function intersectionTarget(parts: readonly Property[], site: SchemaSite): unknown {
  if (parts.length === 1) return partOf(parts[0], site);
  const classes = parts.filter(({ $ref }) => $ref !== undefined).map((part) => partOf(part, site));
  return classes.every(isModelClass) ? describedClass(parts, site, classes, parts) : undefined;
}

/** An object that Swagger describes with no class of its own. */
function describedTarget(property: Property, site: SchemaSite): unknown {
  const { $ref, allOf, properties } = property;
  if ($ref !== undefined) return site.findModel($ref.slice($ref.lastIndexOf('/') + 1));
  if (property.oneOf ?? property.anyOf) return unionTarget(property, site);
  if (allOf !== undefined) return intersectionTarget(allOf, site);
  if (properties !== undefined) return describedClass(properties, site, [], [property]);
  // The CLI plugin gives an inline type as a function that returns its properties.
  const inline = typeof property.type === 'function' && withoutThunks(property.type);
  const fields: unknown = Array.isArray(inline) ? inline[0] : inline;
  if (!isPlainObject(fields)) return undefined;
  const type = describedClass(
    property.type as object,
    site,
    [],
    [{ properties: fields as Property['properties'] }],
  );
  return Array.isArray(inline) ? [type] : type;
}

function dictionaryTarget({ additionalProperties: rest }: Property, site: SchemaSite): unknown {
  if (!isObject(rest)) return undefined;
  const item =
    Object.keys(rest).length === 0
      ? Json
      : schemaTarget({ ...rest, format: undefined }, { ...site, reflected: undefined });
  return around(item, site.reflected === Map ? mapOf : recordOf);
}

function namesClass(property: Property): boolean {
  const { $ref, type, items, properties = {}, oneOf: one = [], anyOf = [], allOf = [] } = property;
  const parts = [
    ...(items ? [items] : []),
    ...Object.values(properties),
    ...one,
    ...anyOf,
    ...allOf,
  ];
  return (
    $ref !== undefined || [withoutThunks(type)].flat().some(isModelClass) || parts.some(namesClass)
  );
}

function ownTarget(property: Property, site: SchemaSite): unknown {
  const { type, additionalProperties, properties } = property;
  const isObjectType = type === 'object' || type === Object || type === Map;
  // As free-form data, a part that has a class would escape that class.
  if (isObjectType && additionalProperties === true && !namesClass(property))
    return new LastResort(Json, type === 'object');
  const named = isObjectType
    ? properties
      ? undefined
      : dictionaryTarget(property, site)
    : namedTarget(type);
  if (named !== undefined) return named;
  const described = describedTarget(property, site);
  if (described !== undefined) return new LastResort(described);
  return type === 'object' && !describesParts(property) ? new LastResort(Json) : undefined;
}

export function describesParts(property: Property): boolean {
  const { $ref, oneOf: one, anyOf, allOf, properties, additionalProperties } = property;
  return ($ref ?? one ?? anyOf ?? allOf ?? properties ?? additionalProperties) !== undefined;
}

/** Swagger derives a type from `enum`, and gets it wrong for a list of several enums. */
function hasNestedEnum({ enum: members }: Property): boolean {
  return Array.isArray(members) && members.some(isObject);
}

export function schemaTarget(property: Property, site: SchemaSite): unknown {
  const { reflected } = site;
  if (hasNestedEnum(property)) return undefined;
  if (isUnionOfNames(property.type)) {
    const [type, ...others] = property.type.filter((name) => name !== 'null');
    return others.length === 0 ? schemaTarget({ ...property, type }, site) : undefined;
  }
  if (property.type === 'array' || (property.items && namedTarget(property.type) === undefined)) {
    const item = property.items && schemaTarget(property.items, { ...site, reflected: undefined });
    return around(item, (target) => [target]);
  }
  const type = ownTarget(property, site);
  // The schema describes the JSON, in which dates, bytes and bigints are all text.
  const describesJson = property.format !== undefined && type === String;
  if (describesJson || ((reflected === Date || reflected === BigInt) && !property.isArray))
    return undefined;
  if (property.isArray && Array.isArray(property.type) && Array.isArray(type)) {
    // Swagger stores `[[Dto]]` and the common slip `{ type: [Dto], isArray: true }` alike.
    return [Array.isArray(type[0]) ? type : new OneOrMany(type[0])];
  }
  const isList = property.isArray || reflected === Array;
  return isList
    ? around(type, (target) => (Array.isArray(target) || holdsLists(target) ? target : [target]))
    : type;
}

function holdsLists(target: unknown): boolean {
  return target instanceof Either && target.members.some(Array.isArray);
}
